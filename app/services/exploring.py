"""Questions for a published model, which needs no estate and no records."""

from collections.abc import Sequence
from functools import lru_cache

from pydantic import Field

from app.files.writing import results
from app.files.writing.download import Download
from app.services.errors import NotFound
from app.services.exports import Suffix, spreadsheet
from simcore import InputError, Plan, Projection, Records, Setup
from simcore.base.fields import Seed, Simulations
from simcore.decisions.aims import Aims, Yardstick, yardstick
from simcore.decisions.inbreeding import Inbreeding, inbreeding
from simcore.decisions.lasting_yield import LastingYield, lasting_yield
from simcore.decisions.money import Prices
from simcore.decisions.on_target import OnTarget, on_target
from simcore.decisions.one_at_a_time import one_at_a_time
from simcore.decisions.risk import Comparison, outcome, shared_seasons
from simcore.decisions.sensitivity import Sensitivity
from simcore.decisions.yield_surface import Hunt, Surface, yield_surface
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import check_plan
from simcore.engine.simulation import Futures, opening, simulate
from simcore.errors import quoted
from simcore.models import PUBLISHED
from simcore.models.papers.base import Published
from simcore.models.papers.stocking import Target
from simcore.models.setup import Tables
from simcore.plans import FromScenario
from simcore.projection import summarise_futures

# Work is classes × years × simulations. The usual amount takes about a tenth of a second.
_USUAL_WORK, _MOST_WORK = 4_000_000, 100_000_000
_FEWEST, _MOST = 100, 1000


class Trial(Tables):
    """A plan for a published model, with any tables of the user's own."""

    plan: Plan
    target: Target | None = Field(None, description="The herd that is wanted, by age and sex")
    simulations: Simulations | None = Field(None, description="From 100 to 1,000, by default")
    seed: Seed = 0


def model_named(name: str, tables: Tables | None = None) -> Published:
    if name not in PUBLISHED:
        raise NotFound(f"There is no published model {quoted(name)}: try {', '.join(PUBLISHED)}")
    own = {field: getattr(tables, field, None) for field in Tables.model_fields}
    return _built(Setup(model=name, **own))


@lru_cache(maxsize=16)
def _built(setup: Setup) -> Published:
    return PUBLISHED[setup.model](setup)


class Explorer:
    """One trial, checked and ready to be asked about."""

    def __init__(self, name: str, trial: Trial) -> None:
        self.model, self.trial, self.seed = model_named(name, trial), trial, trial.seed
        self.plan = self._checked(trial.plan)
        work = len(self.model.classes) * self.plan.years
        size = trial.simulations or min(max(_USUAL_WORK // work, _FEWEST), _MOST)
        if self.model.random and size * work > _MOST_WORK:
            raise InputError(
                f"For this model and this many years, the limit is {_MOST_WORK // work:,} "
                "simulations. The command `hindsight project` can run more",
                "simulations",
            )
        self.start = Ensemble.unobserved(self.model, size, self.seed)

    def _checked(self, plan: Plan) -> Plan:
        if isinstance(plan.start, FromScenario):
            raise InputError("Only an estate's plan can start where another ends", "start")
        check_plan(self.model, plan)
        return plan

    def futures(self, plan: Plan | None = None) -> Futures:
        return simulate(self._checked(plan) if plan else self.plan, self.start, self.seed)

    def projection(self) -> Projection:
        return summarise_futures(self.futures())

    def spreadsheet(self, suffix: Suffix) -> Download:
        name = self.plan.name or self.model.title
        table = results.projection(self.projection(), [("Model", self.model.title), ("Plan", name)])
        return spreadsheet(name, "projection", suffix, table)

    def _yardstick(self, aims: Aims, seasons: range) -> Yardstick:
        today = opening(self.plan, self.start, self.seed)
        return yardstick(aims, today, seasons, Records(), {"by": seasons.stop})

    def compare(self, others: Sequence[Plan], aims: Aims) -> Comparison:
        plans = (self.plan, *others)
        seasons = shared_seasons([range(plan.years) for plan in plans])
        settled = self._yardstick(aims, seasons)
        shortened = (plan.model_copy(update={"years": len(seasons)}) for plan in plans)
        return Comparison(
            aims=settled, outcomes=[outcome(self.futures(plan), settled) for plan in shortened]
        )

    def sensitivity(self, aims: Aims) -> Sensitivity:
        settled = self._yardstick(aims, range(self.plan.years))
        return one_at_a_time(self.plan, self.start, settled, self.seed)

    def lasting_yield(self) -> LastingYield:
        if "stags" not in self.model.groups:
            raise InputError("This model has one sex. Ask for its yield surface", "model")
        return lasting_yield(opening(self.plan, self.start, self.seed), Prices(), self.seed)

    def surface(self, hunt: Hunt) -> Surface:
        bare = Plan(years=1, start=self.plan.start, parameters=self.plan.parameters)
        return _surface(self.model, bare.model_dump_json(), hunt)

    def on_target(self) -> OnTarget:
        """With no cull in the plan, the cull is worked out from the target."""
        if not (target := self.trial.target or self.model.paper.target):
            raise InputError("Give the herd that is wanted, by age and sex", "target")
        plan = self.plan if self.plan.cull else self.model.aiming_at(target, self.plan)
        return on_target(self.futures(plan), target)

    def fresh_blood(self, level: float) -> Inbreeding:
        return inbreeding(self.plan, self.start, level, self.seed)


@lru_cache(maxsize=16)
def _surface(model: Published, plan: str, hunt: Hunt) -> Surface:
    """Kept, because the cull's sliders do not change it."""
    start = opening(Plan.model_validate_json(plan), Ensemble.unobserved(model, 1, 0), 0)
    return yield_surface(start, hunt)
