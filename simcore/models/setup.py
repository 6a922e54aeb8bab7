"""What a model is built from: its name, its ground, and any tables of the user's own."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals, AreaKm2, Input, Name, Roster, Share
from simcore.base.limits import MAX_AGE, MAX_ANIMALS, MAX_COLONIES
from simcore.errors import InputError, quoted
from simcore.plans import check_size

Kilograms = Annotated[float, Field(ge=5, le=500), NUMERIC]
Young = Annotated[float, Field(ge=0, le=10), NUMERIC]


class LarderWeights(Input):
    """An estate's own larder weights in kg: yeld hinds aged 1 to 13+, and milk hinds 2 to 13+."""

    yeld_hinds: tuple[Kilograms, ...] = Field(min_length=13, max_length=13)
    milk_hinds: tuple[Kilograms, ...] = Field(min_length=12, max_length=12)


class Colony(Input):
    name: Name
    start: Animals = Field(description="Females at the start")
    capacity: Annotated[int, Field(ge=1, le=MAX_ANIMALS), NUMERIC]
    neighbours: tuple[Name, ...] = Field(
        (), max_length=MAX_COLONIES, description="The colonies that its migrants go to, by name"
    )


class AgeRates(Input):
    """One age's row of a life table."""

    births: Young = Field(
        description="Young a year for each female, of the sexes that are modelled"
    )
    survival: Share = Field(description="To the next age. Nobody survives the last")
    male_survival: Share | None = Field(None, description="If it differs from the females'")
    outbreak_deaths: Share | None = Field(None, description="Among those that are not immune")


class HerdSetup(Input):
    """What an estate says of its deer."""

    model: str = "hill"
    area_km2: AreaKm2 | None = None
    preset: Name | None = Field(None, description="The species, for the general model")
    larder_kg: LarderWeights | None = None


class Tables(Roster):
    """The user's own, in place of a paper's."""

    life_table: tuple[AgeRates, ...] | None = Field(
        None, min_length=2, max_length=MAX_AGE, description="From the youngest age up"
    )
    colonies: tuple[Colony, ...] | None = Field(None, min_length=1, max_length=MAX_COLONIES)

    @model_validator(mode="after")
    def _colonies_fit_together(self) -> Self:
        colonies = self.colonies or ()
        names = [colony.name for colony in colonies]
        for at, colony in enumerate(colonies):
            if colony.name in ("total", *names[:at]):
                raise InputError(f"The name {quoted(colony.name)} is taken", f"colonies.{at}.name")
        for at, colony in enumerate(colonies):
            for other in colony.neighbours:
                if other == colony.name or other not in names:
                    raise InputError(
                        f"{quoted(other)} is not another colony", f"colonies.{at}.neighbours"
                    )
        check_size(sum(max(colony.start, colony.capacity) for colony in colonies))
        return self


class Setup(Tables, HerdSetup):
    """Which model, on what ground, with what tables."""

    def tables_in_place_of(self, usual: Tables) -> Tables:
        """Refuses a table of a kind that the model does not have."""
        own = {name: table for name in Tables.model_fields if (table := getattr(self, name))}
        for name in own:
            if getattr(usual, name) is None:
                raise InputError(f"The {self.model} model has no {name.replace('_', ' ')}", name)
        return usual.model_copy(update=own)
