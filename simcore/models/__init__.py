"""The models by name. Nothing outside this package asks which one it has."""

from simcore.errors import InputError, quoted
from simcore.models.base import Learner, Model
from simcore.models.general import General
from simcore.models.hill import Hill
from simcore.models.papers.base import Published
from simcore.models.papers.logistic import Logistic
from simcore.models.papers.norway import Norway
from simcore.models.papers.park import Park
from simcore.models.papers.seal import Seal
from simcore.models.setup import HerdSetup, Setup
from simcore.models.species import SPECIES, species_named

PUBLISHED: dict[str, type[Published]] = {
    "norway": Norway,
    "logistic": Logistic,
    "park": Park,
    "seal": Seal,
}
MODELS: dict[str, type[Model]] = {"hill": Hill, "general": General, **PUBLISHED}


# What an estate can be of, in the words that a manager would look for.
HERDS: dict[str, Setup] = {"Red deer on the open hill": Setup(model="hill")} | {
    name.capitalize() + " in woodland" * (name == "red deer"): Setup(model="general", preset=name)
    for name in SPECIES
}


def herd_of(setup: HerdSetup) -> str:
    """The key in `HERDS` that describes `setup`."""
    preset = species_named(setup.preset or "red deer")
    return next(
        k for k, s in HERDS.items() if s.model == setup.model and s.preset in (None, preset)
    )


def build(setup: Setup) -> Model:
    if setup.model not in MODELS:
        raise InputError(
            f"There is no model {quoted(setup.model)}. Choose from {', '.join(MODELS)}", "model"
        )
    return MODELS[setup.model](setup)


def check_learns(model: Model) -> Learner:
    if not isinstance(model, Learner):
        raise InputError(
            f"The {model.setup.model} model has a study's fixed rates, and cannot learn from "
            "records. Project it without any, or choose hill or general",
            "model",
        )
    return model


def grazes(model: Model) -> bool:
    return isinstance(model, Learner) and bool(model.fertility_per_kg)


def check_grazes(model: Model) -> None:
    if not grazes(model):
        raise InputError(
            "The habitat is that of red deer on the open hill, so it goes only with the hill "
            "model, or the general model for red deer",
            "habitat",
        )


__all__ = [
    "HERDS",
    "MODELS",
    "PUBLISHED",
    "Learner",
    "Model",
    "Setup",
    "build",
    "check_grazes",
    "check_learns",
    "grazes",
    "herd_of",
]
