"""Hindsight's engine: numbers in, numbers out. The names in `__all__` are kept working for good."""

from simcore import forwards, text  # noqa: F401 - `text` supplies every sentence
from simcore.calibration import Calibration, Fit, Options, calibrate
from simcore.decisions.finder import Found, find
from simcore.decisions.goals import DensityTarget, HabitatTarget, HerdTarget, HindTarget, StagYield
from simcore.errors import InputError
from simcore.models import Setup, build
from simcore.plans import Plan
from simcore.projection import Projection, project
from simcore.records import Count, Cull, Records

forwards.install()

__all__ = [
    "Calibration",
    "Count",
    "Cull",
    "DensityTarget",
    "Fit",
    "Found",
    "HabitatTarget",
    "HerdTarget",
    "HindTarget",
    "InputError",
    "Options",
    "Plan",
    "Projection",
    "Records",
    "Setup",
    "StagYield",
    "build",
    "calibrate",
    "find",
    "project",
]
