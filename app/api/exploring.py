"""The published models. Nothing here needs an estate."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Response
from pydantic import BaseModel, Field

from app.access.dependencies import Database, Id, Writable
from app.api.exports import gives, send
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.db.people import Exploration
from app.services import explorations
from app.services.exploring import Explorer, Trial, model_named
from app.services.exports import Suffix
from simcore import Plan, Projection
from simcore.decisions.aims import Aims
from simcore.decisions.inbreeding import Inbreeding, Level
from simcore.decisions.lasting_yield import LastingYield
from simcore.decisions.on_target import OnTarget
from simcore.decisions.risk import MOST_COMPARED, Comparison
from simcore.decisions.runs import Runs, runs
from simcore.decisions.sensitivity import Sensitivity
from simcore.decisions.yield_surface import Hunt, Surface
from simcore.models import PUBLISHED
from simcore.models.papers.stocking import Target
from simcore.models.setup import Tables

router = APIRouter(prefix="/models", tags=["Published models"])


def _known(model: Annotated[str, Path(examples=list(PUBLISHED))]) -> str:
    return model_named(model).setup.model


Named = Annotated[str, Depends(_known)]


class Setting(BaseModel):
    name: str
    meaning: str
    unit: str
    default: bool | float
    low: float
    high: float


class Described(Tables):
    name: str
    title: str
    source: str
    summary: str
    groups: list[str]
    parameters: list[Setting]
    target: Target | None
    scenarios: list[Plan]


class TrialToWeigh(Trial):
    aims: Aims = Aims()


class TrialToCompare(TrialToWeigh):
    others: tuple[Plan, ...] = Field((), max_length=MOST_COMPARED - 1)


class TrialToHunt(Trial, Hunt):
    plan: Plan = Field(Plan(years=1), description="Only its start and parameters are used")


class TrialToFreshen(Trial):
    level: Level = Field(
        description="The share of the last season's newborns that may be malformed"
    )


class SavedTrial(Trial):
    id: int
    created_at: datetime

    @classmethod
    def of(cls, row: Exploration) -> "SavedTrial":
        return cls(id=row.id, created_at=row.created_at, **row.trial)


@router.get("")
def list_models(window: Paging) -> Page[Described]:
    return window.slice([get_model(name) for name in PUBLISHED])


@router.get("/{model}")
def get_model(name: Named) -> Described:
    """Its parameters and tables, and the paper's scenarios, ready to be sent back."""
    model = model_named(name)
    settings = [
        Setting(
            **{field: getattr(each, field) for field in ("name", "meaning", "unit")},
            default=bool(each.centre) if each.switch else each.centre,
            low=0 if each.switch else each.low,
            high=1 if each.switch else each.high,
        )
        for each in model.parameters
    ]
    return Described(
        name=name,
        title=model.title,
        source=model.paper.source,
        summary=f"{model.paper.asked} {model.paper.found}",
        groups=list(model.groups),
        parameters=settings,
        target=model.paper.target,
        scenarios=list(model.paper.scenarios),
        **dict(model.tables),
    )


@router.post("/{model}/projections")
def project_model(name: Named, trial: Trial) -> Projection:
    return Explorer(name, trial).projection()


@router.post("/{model}/projection.{suffix}", **gives("csv", "xlsx"))
def export_model_projection(name: Named, suffix: Suffix, trial: Trial) -> Response:
    return send(Explorer(name, trial).spreadsheet(suffix))


@router.post("/{model}/runs")
def run_model(name: Named, trial: Trial) -> Runs:
    return runs(Explorer(name, trial).futures())


@router.post("/{model}/comparisons")
def compare_on_model(name: Named, asked: TrialToCompare) -> Comparison:
    return Explorer(name, asked).compare(asked.others, asked.aims)


@router.post("/{model}/sensitivities")
def nudge_model(name: Named, asked: TrialToWeigh) -> Sensitivity:
    """The mean outcome with each figure in turn a fifth lower and a fifth higher."""
    return Explorer(name, asked).sensitivity(asked.aims)


@router.post("/{model}/lasting-yields")
def model_lasting_yield(name: Named, trial: Trial) -> LastingYield:
    return Explorer(name, trial).lasting_yield()


@router.post("/{model}/yield-surfaces")
def model_yield_surface(name: Named, asked: TrialToHunt) -> Surface:
    return Explorer(name, asked).surface(Hunt(hunted=asked.hunted, old_from=asked.old_from))


@router.post("/{model}/target-culls")
def cull_for_target(name: Named, trial: Trial) -> OnTarget:
    """The herd and cull by age, sex and year. A plan with no cull is given the target's."""
    return Explorer(name, trial).on_target()


@router.post("/{model}/cheapest-imports")
def cheapest_imports(name: Named, asked: TrialToFreshen) -> Inbreeding:
    return Explorer(name, asked).fresh_blood(asked.level)


@router.get("/{model}/scenarios")
def list_explorations(name: Named, window: Paging, db: Database) -> Page[SavedTrial]:
    rows, total = explorations.listed(db, name, window.limit, window.offset)
    return window.page(map(SavedTrial.of, rows), total)


@router.post("/{model}/scenarios", status_code=201)
def add_exploration(db: Writable, name: Named, trial: Trial) -> SavedTrial:
    return SavedTrial.of(explorations.save(db, name, trial))


@router.get("/{model}/scenarios/{scenario_id}")
def get_exploration(name: Named, scenario_id: Id, db: Database, reply: Response) -> SavedTrial:
    saved = explorations.find(db, name, scenario_id)
    tagged(reply, explorations.trial_of(saved))
    return SavedTrial.of(saved)


@router.put("/{model}/scenarios/{scenario_id}")
def replace_exploration(
    db: Writable, name: Named, scenario_id: Id, trial: Trial, etag: IfMatch, reply: Response
) -> SavedTrial:
    saved = explorations.save(db, name, trial, explorations.find(db, name, scenario_id), etag)
    tagged(reply, explorations.trial_of(saved))
    return SavedTrial.of(saved)


@router.delete("/{model}/scenarios/{scenario_id}", status_code=204)
def delete_exploration(db: Writable, name: Named, scenario_id: Id) -> None:
    explorations.remove(db, explorations.find(db, name, scenario_id))
