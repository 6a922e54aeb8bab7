"""Spreadsheets and the printed plan."""

from contextlib import suppress
from typing import Literal

from app import report
from app.db.tables import Estate, Scenario
from app.files.writing import results
from app.files.writing.download import Download
from app.files.writing.spreadsheets import Table, csv_text, workbook
from app.files.writing.sums import sums as sums_table
from app.services import (
    advising,
    calibrations,
    clock,
    finding,
    habitats,
    projections,
    returns,
    scenarios,
    shares,
    weighing,
)
from app.services.errors import Withheld
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import InputError, Plan, Projection
from simcore.decisions.aims import Aims
from simcore.decisions.finder import seasons_of
from simcore.decisions.risk import risks
from simcore.engine.simulation import simulate
from simcore.models import grazes
from simcore.projection import summarise_futures
from simcore.records.log import LogEntry

Suffix = Literal["csv", "xlsx"]
_SEASONS_SHARED = 3


def template(suffix: Suffix) -> Download:
    return spreadsheet("Hindsight", "template", suffix, results.template())


def records(db: Store, estate: Estate, suffix: Suffix) -> Download:
    return spreadsheet(estate.name, "records", suffix, results.records(records_of(db, estate)))


def log(db: Store, estate: Estate, kind: type[LogEntry], suffix: Suffix) -> Download:
    table = returns.log_table(db, estate, kind)
    return spreadsheet(estate.name, table.title.lower(), suffix, table)


def annual_return(db: Store, estate: Estate, year: int, suffix: Suffix) -> Download:
    table = returns.return_table(db, estate, year)
    return spreadsheet(estate.name, f"return {year}", suffix, table)


def estimates(db: Store, estate: Estate, suffix: Suffix) -> Download:
    calibration = calibrations.report_of(calibrations.finished(db, estate))
    table = results.estimates(calibration, [("Estate", estate.name)])
    return spreadsheet(estate.name, "estimates", suffix, table)


def projection(db: Store, estate: Estate, scenario: Scenario, suffix: Suffix) -> Download:
    name = scenario.plan["name"]
    projected = projections.run(db, estate, scenarios.plan_of(scenario))
    table = results.projection(projected, [("Estate", estate.name), ("Plan", name)])
    return spreadsheet(f"{estate.name} {name}", "projection", suffix, table)


def sums(db: Store, estate: Estate, scenario: Scenario) -> Download:
    name, words = scenario.plan["name"], model_of(estate).words
    projected = projections.run(db, estate, scenarios.plan_of(scenario))
    table = sums_table(projected, words, [("Estate", estate.name), ("Plan", name)])
    return spreadsheet(f"{estate.name} {name}", "sums", "xlsx", table)


def printed_plan(db: Store, estate: Estate, scenario: Scenario) -> Download:
    plan, goal = scenarios.plan_of(scenario), scenarios.goal_of(scenario)
    aims = weighing.settle(db, estate, [plan], Aims(), scenario.goal)
    futures = simulate(plan, *projections.starting_point(db, estate, plan))
    fitted = calibrations.finished(db, estate)
    inputs = calibrations.Inputs.model_validate(fitted.inputs)
    adopted = finding.adopted(db, estate) is scenario
    outlook = None
    with suppress(Withheld):
        outlook = advising.outlook(db, estate) if adopted else None
    due = outlook.advice.due if outlook and outlook.scenario else None
    projected, shared = summarise_futures(futures), []
    if estate.sharing:
        with suppress(InputError):  # The printed plan says so.
            culls = seasons_of(projected)[:_SEASONS_SHARED]
            culls = [due, *(cull for cull in culls if cull.year > due.year)] if due else culls
            shared = shares.share_out(db, estate, culls)
    facts = report.Facts(
        estate=estate.name,
        today=clock.today(),
        model=model_of(estate),
        seen=inputs.options.seen,
        records=records_of(db, estate),
        calibration=calibrations.report_of(fitted),
        plan=plan,
        earlier=scenarios.leading_up_to(db, estate, plan),
        goal=goal,
        adopted=adopted,
        course=(outlook.note or outlook.advice.message) if outlook else "",
        projection=projected,
        due=due,
        spreadsheet=projections.against_the_spreadsheet(db, estate, plan, projected),
        aims=aims,
        risks=risks(futures, aims),
        sharing=estate.sharing,
        shares=[[(share.name, share.cull) for share in season] for season in shared],
        hill=_hill(db, estate, plan, projected),
    )
    return Download(f"{estate.name} {plan.name}", "plan", "pdf", report.pdf(facts))


def _hill(db: Store, estate: Estate, plan: Plan, projected: Projection) -> report.Hill | None:
    """A plan that runs without the habitat is run again with it, for the habitat's page alone."""
    if not (habitat := habitats.of(estate)) or (habitat.is_open and not grazes(model_of(estate))):
        return None
    if habitat.is_open and not projected.heather:
        projected = projections.run(db, estate, plan.model_copy(update={"habitat": True}))
    habitat = habitats.with_its_herds(db, estate, habitat)
    today = habitats.grazing(db, estate, habitat.model_copy(update={"deer": None}))
    return report.Hill(today, projected, habitat)


def spreadsheet(owner: str, what: str, suffix: Suffix, table: Table) -> Download:
    content = csv_text(table.headings, table.rows).encode() if suffix == "csv" else workbook(table)
    return Download(owner, what, suffix, content)
