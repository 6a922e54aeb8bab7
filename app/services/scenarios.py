"""Saved plans."""

from sqlalchemy import delete, select

from app.db.tables import Estate, Scenario, Study
from app.services import versions
from app.services.changes import changing
from app.services.errors import Conflict, NotFound
from app.services.inputs import model_of
from app.services.store import Store
from simcore import InputError, Plan
from simcore.base.limits import MAX_YEARS
from simcore.decisions.goals import GOAL, Goal
from simcore.engine.schedule import check_plan
from simcore.errors import quoted
from simcore.plans import FromScenario


def plan_of(scenario: Scenario) -> Plan:
    return Plan.model_validate(scenario.plan)


def listed(
    db: Store, estate: Estate, limit: int | None = None, offset: int = 0
) -> tuple[list[Scenario], int]:
    query = select(Scenario).filter_by(estate_id=estate.id).order_by(Scenario.id)
    return db.page(query, limit, offset)


def save(
    db: Store, estate: Estate, plan: Plan, scenario: Scenario | None = None, etag: str | None = None
) -> Scenario:
    """Store `plan` as a new scenario, or in place of `scenario` if that is still as `etag`."""
    with changing(db, estate):
        check_plan(model_of(estate), plan)
        leading_up_to(db, estate, plan, scenario)
        if scenario:
            versions.check(etag, plan_of(scenario), "This plan")
            # A study may have started from where this plan ended.
            db.execute(delete(Study).filter_by(estate_id=estate.id))
        scenario = scenario or Scenario(estate_id=estate.id, plan={})
        name = plan.name or scenario.plan.get("name") or f"Plan {listed(db, estate, 0)[1] + 1}"
        scenario.plan = plan.model_dump(mode="json") | {"name": name}
        db.add(scenario)
    return scenario


def goal_of(scenario: Scenario) -> Goal | None:
    return GOAL.validate_python(scenario.goal) if scenario.goal else None


def copy(db: Store, estate: Estate, plan: Plan) -> Scenario:
    name = plan.name and f"{plan.name[:190]} (copy)"
    return save(db, estate, plan.model_copy(update={"name": name}))


def remove(db: Store, estate: Estate, scenario: Scenario) -> None:
    with changing(db, estate):
        for other in map(plan_of, listed(db, estate)[0]):
            if other.start == FromScenario(id=scenario.id):
                raise Conflict(
                    f"{quoted(other.name)} starts where this plan ends. "
                    "Change or delete that one first"
                )
        db.delete(scenario)


def leading_up_to(
    db: Store, estate: Estate, plan: Plan, saved_as: Scenario | None = None
) -> list[Plan]:
    """The saved plans that run before `plan` starts, earliest first."""
    chain = [plan]
    while isinstance(start := chain[0].start, FromScenario):
        if saved_as and start.id == saved_as.id:
            raise InputError("A plan cannot start where it ends, even by way of others", "start")
        try:
            chain.insert(0, plan_of(db.find(Scenario, estate, start.id, "saved plan")))
        except NotFound as error:
            raise InputError(error.message, "start") from None
        if sum(each.years for each in chain) > MAX_YEARS:
            raise InputError(
                f"With the plans before it, this runs past the limit of {MAX_YEARS} years", "years"
            )
    return chain[:-1]
