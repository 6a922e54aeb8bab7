"""Female harbour seals in the colonies of the Skagerrak and Kattegat (Rzeczycki et al. 2023)."""

from functools import cached_property

import numpy as np

from simcore.base.kernels import Floats, Mask
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.base.words import Words
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, branch
from simcore.errors import InputError
from simcore.models.base import Season
from simcore.models.life import CALVING, CULL, MIGRATION, WINTER, some_of, thin
from simcore.models.papers import seal_study
from simcore.models.papers.base import (
    Published,
    counting_error,
    deaths_in_outbreak,
    grow_older,
    leading_eigenvalue,
    share,
)
from simcore.models.papers.migration import migrate
from simcore.models.setup import Setup
from simcore.plans import Fertility, Outbreaks, Plan


def _floor(name: str, meaning: str, value: int) -> Parameter:
    return Parameter(name, meaning, value, low=0, high=MAX_ANIMALS, unit="females")


class Seal(Published):
    title = "Harbour seals in the Skagerrak and Kattegat"
    paper = seal_study.PAPER
    tables = seal_study.TABLES
    words = Words("males", "older females", "pups", "male", "older female", "pup", "females")
    species = None
    shown = ("total",)
    breeders = "total"
    parameters = (
        share("migration", "Seals that move to a neighbouring colony", 0.03, "share a year"),
        _floor("colony_floor", "A colony is quasi-extinct under", 100),
        _floor("herd_floor", "The whole herd is quasi-extinct under", 1000),
        counting_error(),
    )

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        table, self._colonies = self.tables.life_table or (), self.tables.colonies or ()
        self.classes = Classes(
            (
                Class("female", age, place=place, first_age=1)
                for place in range(len(self._colonies))
                for age in range(1, len(table) + 1)
            ),
            open_ended=False,
        )
        self._births = np.array([row.births for row in table])
        self._survival = np.array([row.survival for row in table])
        self._litter = max(1, int(np.ceil(self._births.max())))
        self._capacity = np.array([[colony.capacity] for colony in self._colonies], dtype=float)
        self.outbreak_deaths = np.tile(deaths_in_outbreak(table), len(self._colonies))
        self._neighbours = np.array(
            [[to.name in colony.neighbours for to in self._colonies] for colony in self._colonies]
        )
        self.usual_growth = leading_eigenvalue(self._births, self._survival) - 1
        if self.usual_growth <= 1e-9:
            raise InputError(
                "With these births and survival a colony could never grow to its capacity. "
                "To lower fertility, keep the healthy rates and add that to the plan",
                "life_table",
            )

    @cached_property
    def groups(self) -> dict[str, Mask]:
        names = (colony.name for colony in self._colonies)
        return dict(zip(names, self.classes.places, strict=True)) | {
            "total": self.classes.named("all")
        }

    def label(self, group: str) -> str:
        return "All females" if group == "total" else group

    @cached_property
    def _stable_ages(self) -> Floats:
        alive = np.cumprod([1, *(self._survival[:-1] / (1 + self.usual_growth))])
        shares: Floats = alive / alive.sum()
        return shares

    @cached_property
    def printed_start(self) -> Floats:
        return np.outer([colony.start for colony in self._colonies], self._stable_ages).ravel()

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        """Births and deaths, the hunt, and migration. An outbreak is the same before or after."""
        seals = herd.reshape(len(self._colonies), len(self._births), -1)
        room = self._capacity / (self._capacity + self.usual_growth * seals.sum(axis=1))
        born = self._born(seals, room * season.fertility, branch(stream, CALVING))
        survival = (self._survival[:, None] * room[:, None]).reshape(herd.shape)
        thin(herd, self.through_winter(survival, season), branch(stream, WINTER))
        grow_older(seals)
        seals[:, 0] = born
        bag = cull(herd, orders, season.miscount, branch(stream, CULL))
        migrate(seals, self._neighbours, values["migration"], branch(stream, MIGRATION))
        return bag

    def _born(self, seals: Floats, factor: Floats, stream: Stream) -> Floats:
        """Colonies × simulations. Ages of one rate are drawn for together."""
        born = np.zeros_like(factor)
        for index, rate in enumerate(np.unique(self._births[self._births > 0])):
            places = self._litter * seals[:, self._births == rate].sum(axis=1)
            born += some_of(places, rate / self._litter * factor, branch(stream, index))
        return born

    def bring_in(self, herd: Floats, stags: int, hinds: int, values: Values, bag: Bag) -> None:
        """Adults of 6, shared evenly among the colonies."""
        rows = self.classes.of_age("females", min(5, len(self._births) - 1))
        herd[rows] += np.diff(np.arange(rows.sum() + 1) * hinds // rows.sum())[:, None]

    def floors(self, values: Values) -> dict[str, float]:
        return {
            group: float(values["herd_floor" if group == "total" else "colony_floor"][0])
            for group in self.groups
        }

    def steady_herd(self, plan: Plan) -> float | None:
        """K (λ (1 − ε̄ E)(1 − Q) − 1) / (λ − 1), from section 6.3. It leaves out immunity.

        It holds for an even hunt and steady stresses. Lowered fertility lowers the first λ.
        """
        spared, births = 1.0, self._births
        for rule in plan.cull:
            how, amount = rule.amount
            if rule.model_dump().keys() != {"of", how} or how not in ("rate", "share_of_herd"):
                return None
            if not self.classes.named(rule.of).all():
                return None
            spared *= 1 - amount
        for event in plan.events:
            if isinstance(event, Fertility) and not event.years:
                births = births * event.factor
            elif isinstance(event, Outbreaks) and not event.years:
                usual = float(self._stable_ages @ self.outbreak_deaths[: len(births)])
                spared *= 1 - event.chance * (usual if event.mortality is None else event.mortality)
            else:
                return None
        growth = leading_eigenvalue(births, self._survival) * spared - 1
        return round(max(0.0, float(self._capacity.sum()) * growth / self.usual_growth), 1)
