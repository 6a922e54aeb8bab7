"""Questions that take seconds: asked once, answered by the queue, and remembered."""

import hashlib
from abc import abstractmethod
from typing import Any, ClassVar, Generic, TypeVar, get_type_hints

from pydantic import BaseModel
from sqlalchemy import delete, select

from app.db.tables import CANCELLED, Estate, Study
from app.services import calibrations, work
from app.services.errors import Conflict
from app.services.inputs import records_of
from app.services.store import Store
from simcore.base.fields import Input
from simcore.calibration.result import Progress

A = TypeVar("A", bound=BaseModel)

_KEPT = 40


class Question(Input, Generic[A]):
    """Its fields must hold all that the answer depends on, besides the current calibration."""

    # Whether it also depends on what has been shot this season.
    starts_from_so_far: ClassVar[bool] = True
    kinds: ClassVar[dict[str, type["Question[Any]"]]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        Question.kinds[cls.__name__] = cls

    def calibration_id(self, db: Store, estate: Estate) -> int:
        """The answer is kept for as long as this calibration is."""
        return calibrations.current(db, estate).id

    @abstractmethod
    def work_out(self, db: Store, estate: Estate, progress: Progress) -> A: ...


def ask(db: Store, estate: Estate, question: Question[Any], *, queue: bool = True) -> Study:
    """The study of this question on today's calibration, started now if there is none."""
    calibration_id, kind = question.calibration_id(db, estate), type(question).__name__
    so_far = records_of(db, estate).so_far if question.starts_from_so_far else None
    fingerprint = hashlib.sha256(f"{question.model_dump_json()}{so_far or ''}".encode()).hexdigest()
    same = {
        "estate_id": estate.id,
        "calibration_id": calibration_id,
        "kind": kind,
        "fingerprint": fingerprint,
    }
    wanted = Study.error.is_distinct_from(CANCELLED)
    known = select(Study).filter_by(**same).where(wanted).limit(1)
    if study := db.scalar(known):
        return study
    db.lock(f"studies {estate.id}")
    if study := db.scalar(known):  # Someone else asked at the same moment.
        db.commit()
        return study

    work.check_backlog(db, Study, estate.id)
    older = select(Study.id).filter_by(estate_id=estate.id).order_by(Study.id.desc()).offset(_KEPT)
    db.execute(delete(Study).where(Study.id.in_(older), Study.status.not_in(work.UNFINISHED)))
    study = Study(inputs=question.model_dump(mode="json"), **same)
    work.submit(db, study, queue=queue)
    return study


def listed(db: Store, estate: Estate, limit: int, offset: int = 0) -> tuple[list[Study], int]:
    """Newest first."""
    query = select(Study).filter_by(estate_id=estate.id)
    return db.page(query.order_by(Study.id.desc()), limit, offset)


def answer(db: Store, estate: Estate, question: Question[A]) -> A:
    """The answer, worked out here and now unless it is already known."""
    study_id = ask(db, estate, question, queue=False).id
    run(db, study_id, queued=False)
    if (study := db.scalar(select(Study).filter_by(id=study_id))) is None:
        raise Conflict("The estate changed while this was being worked out. Try again")
    return answer_in(db, study, question)


def answer_in(db: Store, study: Study, question: Question[A]) -> A:
    """A finished study's answer. A failure is raised and forgotten, so asking again tries again."""
    if study.cancelled:
        raise Conflict(CANCELLED)
    if error := study.error:
        db.delete(study)
        db.commit()
        work.raise_failure(error)

    def redo() -> None:
        work.reopen(db, study)
        run(db, study.id, queued=False)
        work.raise_failure(study.error)

    shape: type[A] = get_type_hints(question.work_out)["return"]
    return work.result_of(study, shape, redo)


def run(db: Store, study_id: int, *, queued: bool = True) -> None:
    def work_out(study: Study, progress: Progress) -> dict[str, Any]:
        question = Question.kinds[study.kind].model_validate(study.inputs)
        found = question.work_out(db, db.get_one(Estate, study.estate_id), progress)
        return {"result": found.model_dump(mode="json")}

    work.perform(db, Study, study_id, work_out, queued=queued)
