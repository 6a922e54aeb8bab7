"""Released paths and names that have moved. Each still works, with a DeprecationWarning."""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from simcore.models.base import Learner
from simcore.models.papers.base import Published

# Each module that has moved or been split, with the modules that now hold its names.
_SIMCORE = {
    **{name: f"base.{name}" for name in ("fields", "limits", "parameters", "summary", "version")},
    **{name: f"engine.{name}" for name in ("ensemble", "schedule", "simulation", "year")},
    **{
        f"models.{name}": f"models.papers.{name}"
        for name in ("logistic", "migration", "norway", "park", "seal", "seal_study")
    },
    "calibration.lessons": "calibration.prior_posterior",
    "calibration.observation": "observations.count_error",
    "calibration.oddities": "calibration.diagnostics",
    "calibration.particles": "calibration.smc",
    "calibration.reading": "observations.pieces",
    "decisions.course": "decisions.tracking",
    "decisions.finder_words": "text.goals",
    "decisions.fresh_blood": "decisions.inbreeding",
    "decisions.nudges": "decisions.one_at_a_time",
    "decisions.stag_yield": "decisions.goals.stag_yield",
    "decisions.targets": "decisions.goals.reduction",
    "habitat.coupling": "engine.coupling",
    "habitat.outlook": "engine.outlook",
    "habitat.verdict": "text.habitat habitat.carrying",
    "happenings": "engine.events",
    "kernels": "base.kernels base.threads",
    "merging": "records.merging",
    "models.published": "models.papers.base",
    "pooling": "records.pooling",
    "stocking": "models.papers.stocking",
    "surroundings": "models.environment models.movement",
    "surveys.doubts": "surveys.diagnostics",
    "surveys.words": "text.transects",
    "trend": "calibration.direction",
    "usual_cull": "decisions.usual_cull",
    "wording": "text.numbers base.words",
    # These are still there, and have lost some names.
    "calibration.resampling": "calibration.resampling",
    "decisions.goals": "decisions.goals decisions.finder decisions.goals.base "
    "decisions.goals.target",
    "habitat.ground": "habitat.ground",
    "models.life": "models.life",
    "models.setup": "models.setup",
    "records": "records classes observations.base",
    "surveys.costs": "surveys.costs",
    "surveys.density": "surveys.density",
}
_FILES = {
    **{name: f"cells.{name}" for name in ("numbers", "sheets", "vocabulary", "workbook", "years")},
    **{name: f"tables.{name}" for name in ("flat", "heading_rows")},
    **{name: f"columns.{name}" for name in ("headings", "roles")},
    **{name: f"records.{name}" for name in ("dating", "larder", "tallies")},
    **{name: f"formats.{name}" for name in ("blocks", "sightings", "tidy")},
    "choosing": "records.estates records.species",
    "download": "writing.download",
    "figures": "records.numbers",
    "ledger": "records.assemble",
    "tables": "tables.finding",
    "tables_out": "writing.results",
    "turning": "tables.transpose",
    "writer": "writing.spreadsheets",
}
MOVED = {
    f"{package}.{old}": [f"{package}.{new}" for new in homes.split()]
    for package, table in (("simcore", _SIMCORE), ("app.files", _FILES))
    for old, homes in table.items()
}
RENAMED = {
    "calibration.lessons": {"lessons": "prior_against_posterior"},
    "calibration.resampling": {
        "smoothed": "liu_west_move",
        "effective_size": "effective_sample_size",
    },
    "decisions.fresh_blood": {"fresh_blood": "inbreeding", "FreshBlood": "Inbreeding"},
    "decisions.nudges": {"nudged": "one_at_a_time", "NUDGE": "STEP"},
    "habitat.ground": {"Ground": "Pasture"},
    "happenings": {"Happenings": "SeasonEvents", "happenings_in": "events_in"},
    "models.life": {"overwinter": "thin", "in_winter": "scale_odds"},
    "models.setup": {"Ground": "HerdSetup"},
    "surveys.costs": {"Ground": "CountedArea"},
    "surveys.density": {"Ground": "Stratum"},
}


def forwarder(old: str) -> Callable[[str], Any]:
    """A `__getattr__` for the module at an old path."""

    def look_up(name: str) -> Any:
        new = RENAMED.get(old.removeprefix("simcore."), {}).get(name, name)
        for path in () if name.startswith("__") else MOVED[old]:
            if new in vars(module := import_module(path)):
                _warn(f"{old}.{name} is now {path}.{new}")
                return getattr(module, new)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return look_up


def _warn(message: str) -> None:
    warnings.warn(message, DeprecationWarning, stacklevel=3)


class _OldPaths(MetaPathFinder, Loader):
    """Asked last, and so only for a module that no longer has a file."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        _warn(f"{module.__name__} has moved to {MOVED[module.__name__][0]}")
        vars(module)["__getattr__"] = forwarder(module.__name__)


def install() -> None:
    sys.meta_path.append(_OldPaths())
    for old, homes in MOVED.items():
        if homes[0] == old:
            vars(import_module(old))["__getattr__"] = forwarder(old)
    # Every model was released with the members of both kinds.
    for name in ("aiming_at", "floors", "start_for", "steady_herd", "tables", "crowded"):
        setattr(Learner, name, vars(Published)[name])
    for name in ("chances", "count_cv", "crowding_factor", "fertility_per_kg", "litter", "priors"):
        setattr(Published, name, vars(Learner)[name])
