"""An estate, whole, to and from one file. Results are left out, and worked out afresh."""

from sqlalchemy import insert, select

from app.db.tables import Adoption, Edit, Estate, Json, Scenario
from app.files.writing.download import Download
from app.services import calibrations, estates, log, log_totals, records, scenarios, transects
from app.services.estate_format import (
    Adopted,
    EstateFile,
    KeptSurvey,
    Log,
    PastEdit,
    SavedPlan,
    entries_in,
    parse,
)
from app.services.inputs import records_of
from app.services.season import Stalking
from app.services.store import Store
from simcore import Plan
from simcore.plans import FromEstimate, FromScenario
from simcore.records.log import Carcass, LogEntry, Outing


def write(db: Store, estate: Estate) -> Download:
    adoption = db.get(Adoption, estate.id)
    edits = db.scalars(select(Edit).filter_by(estate_id=estate.id).order_by(Edit.id))
    file = EstateFile(
        settings=estates.settings_of(estate),
        prices=estate.prices,
        habitat=estate.habitat,
        file_habits=estate.file_habits,
        edits=[PastEdit.model_validate(edit, from_attributes=True) for edit in edits],
        records=records_of(db, estate),
        count_prices=estate.count_prices,
        stalking=Stalking.model_validate(estate, from_attributes=True)
        if estate.open_seasons or estate.weighed
        else None,
        carcasses=_log_of(db, estate, Carcass),
        outings=_log_of(db, estate, Outing),
        transect_surveys=[
            KeptSurvey.model_validate(row, from_attributes=True)
            for row in reversed(transects.listed(db, estate)[0])
        ],
        scenarios=[
            SavedPlan.model_validate(row, from_attributes=True)
            for row in scenarios.listed(db, estate)[0]
        ],
        adoption=adoption
        and Adopted(
            scenario_id=adoption.scenario_id, created_at=adoption.created_at, **adoption.expected
        ),
    )
    content = file.model_dump_json(exclude={"records": {"through"}})
    return Download(estate.name, "estate", "json", content.encode())


def _log_of(db: Store, estate: Estate, kind: type[LogEntry]) -> Log | None:
    table, names = log.TABLES[kind], sorted(kind.model_fields, key=lambda n: n in ("place", "who"))
    query = select(*(getattr(table, name) for name in names)).where(log_totals.kept(table, estate))
    rows = [list(row) for row in db.execute(query.order_by(table.id))]
    for row in rows:
        while row[-1] is None:
            row.pop()
    return Log.model_construct(columns=names, rows=rows) if rows else None


def _add_log(db: Store, estate: Estate, file: EstateFile) -> None:
    stalking = (file.stalking or Stalking()).model_dump()
    estate.open_seasons, estate.weighed = stalking["open_seasons"], stalking["weighed"]
    for kind, kept in ((Carcass, file.carcasses), (Outing, file.outings)):
        if rows := [log.columns_of(e) | {"estate_id": estate.id} for e in entries_in(kept, kind)]:
            db.execute(insert(log.TABLES[kind]).execution_options(render_nulls=True), rows)
    log_totals.learn_weights(db, estate)


def open_as_new(db: Store, content: bytes) -> Estate:
    """All of it in one transaction. The history is the file's own, with nothing added."""
    file = parse(content)
    try:
        estate = estates.add(db, file.settings)
        estate.prices = file.prices.model_dump(mode="json") if file.prices else None
        estate.habitat = file.habitat.model_dump(mode="json") if file.habitat else None
        estate.file_habits = file.file_habits
        records.store(db, estate, records.differences({}, records.keyed(file.records)))
        for edit in file.edits:
            columns = edit.model_dump(mode="json") | {"created_at": edit.created_at}
            db.add(Edit(estate_id=estate.id, **columns))
        _add_plans(db, estate, file)
        _add_log(db, estate, file)
        estate.count_prices = file.count_prices.model_dump() if file.count_prices else None
        db.add_all(transects.new_row(estate, kept, kept.survey) for kept in file.transect_surveys)
        db.commit()
    except BaseException:
        db.rollback()
        raise
    if not file.records.lack:
        calibrations.refresh(db, estate)
    return estate


def _add_plans(db: Store, estate: Estate, file: EstateFile) -> None:
    """A plan may start from a later one, so all are given their ids before any is filled in."""
    rows = {
        saved.id: Scenario(estate_id=estate.id, created_at=saved.created_at, plan={})
        for saved in file.scenarios
    }
    db.add_all(rows.values())
    db.flush()

    def stored(plan: Plan) -> Json:
        if isinstance(plan.start, FromScenario):
            # The copy kept with an adoption may name a plan that has been deleted since.
            row = rows.get(plan.start.id)
            start = FromScenario(id=row.id) if row else FromEstimate()
            plan = plan.model_copy(update={"start": start})
        return plan.model_dump(mode="json")

    for saved in file.scenarios:
        rows[saved.id].plan = stored(saved.plan)
        rows[saved.id].goal = saved.goal.model_dump(mode="json") if saved.goal else None
    if adopted := file.adoption:
        db.add(
            Adoption(
                estate_id=estate.id,
                scenario_id=rows[adopted.scenario_id].id,
                created_at=adopted.created_at,
                expected=adopted.model_dump(include={"hinds", "stags"})
                | {"plan": stored(adopted.plan)},
            )
        )
