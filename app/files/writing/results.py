"""Records and results as tables. Headings are the same for every species."""

from collections.abc import Callable, Sequence

from app.files.formats import tidy
from app.files.writing.spreadsheets import Cell, Table
from simcore import Calibration, Projection, Records
from simcore.base.summary import Groups
from simcore.engine.outlook import HabitatYear
from simcore.errors import Notice

About = Sequence[tuple[str, str]]

_BLANK = "Leave it blank if it is not known: a blank is not a zero."
_TEMPLATE = {
    "year": "One row a year, such as 2024: that spring's count, and the cull that follows it, "
    "from 1 April to 31 March.",
    "count_stags": f"Males aged 1 or more. {_BLANK}",
    "count_hinds": f"Females aged 1 or more. {_BLANK}",
    "count_calves": f"The young of last summer. {_BLANK}",
    "count_unclassified": "Animals that were seen, and not told apart.",
    "count_total": "Needed only where the count was not split into classes.",
    "cull_stags": f"Males shot. {_BLANK}",
    "cull_hinds": f"Females shot. {_BLANK}",
    "cull_calves": f"Young shot. {_BLANK}",
    "cull_total": "Needed only where the cull was not split into classes.",
}
_QUANTILES = {"": "p50", "_low": "p5", "_high": "p95"}
_RANGES = (
    "Ranges",
    "Each figure is the middle estimate. There are 9 chances in 10 that the truth lies between "
    "its low and its high. A total is estimated as a whole, so its parts may not add up to it.",
)


def template() -> Table:
    return Table("Records", list(_TEMPLATE), [], hints=_TEMPLATE)


def records(records: Records) -> Table:
    if not (rows := tidy.rows_of(records)):
        return template()
    columns = tidy.used_columns(rows)
    return Table("Records", columns, [[row.get(column) for column in columns] for row in rows])


def estimates(calibration: Calibration, about: About) -> Table:
    rows = [{"year": year.year} | _cells("", year.estimate, round) for year in calibration.years]
    made = f"Method {calibration.method}, {_made_with(calibration)}"
    about = [*about, ("Years", "The herd in each spring."), _RANGES, ("Made with", made)]
    return _table("Estimates", rows, about, calibration.warnings)


def projection(projection: Projection, about: About) -> Table:
    # A cull is rounded down, as it is wherever a plan's seasons are listed.
    rows = [
        {"year": year.year}
        | _cells("herd_", year.herd, round)
        | _cells("cull_", year.cull or {}, int)
        | _cells("indicative_", _of_the_hill(year.habitat), round)
        for year in projection.years
    ]
    years = ("Years", "The herd in each spring, and the cull in the season that follows it.")
    about = [*about, years, _RANGES, ("Made with", _made_with(projection))]
    return _table("Projection", rows, about, projection.warnings)


def _of_the_hill(year: HabitatYear | None) -> Groups:
    return {name: getattr(year, name) for name in ("heather_ha", "hind_kg", "stag_kg") if year}


def _cells(prefix: str, groups: Groups, whole: Callable[[float], int]) -> dict[str, int]:
    return {
        prefix + group + suffix: whole(getattr(summary, quantile))
        for group, summary in groups.items()
        for suffix, quantile in _QUANTILES.items()
    }


def _made_with(result: Calibration | Projection) -> str:
    return f"{result.simulations:,} simulations, seed {result.seed}, engine {result.version}"


def _table(title: str, rows: list[dict[str, int]], about: About, warnings: list[Notice]) -> Table:
    cells: list[list[Cell]] = [[row.get(heading) for heading in rows[0]] for row in rows]
    about = [*about, *(("Warning", warning.message) for warning in warnings)]
    return Table(title, list(rows[0]), cells, about=about)
