"""What every observation is."""

from simcore.base.fields import Animals, Input, Year
from simcore.base.limits import MAX_ANIMALS
from simcore.errors import InputError


class Tally(Input):
    """One year's animals, by class where that is known."""

    year: Year
    stags: Animals | None = None
    hinds: Animals | None = None
    calves: Animals | None = None
    total: Animals | None = None

    @property
    def by_kind(self) -> tuple[int | None, int | None, int | None]:
        return self.stags, self.hinds, self.calves

    @property
    def classified(self) -> int:
        return sum(number or 0 for number in self.by_kind)

    def _check(self, animals: int, noun: str) -> None:
        if not animals and all(number is None for number in (*self.by_kind, self.total)):
            raise InputError(f"The {self.year} {noun} has no numbers in it")
        if animals > MAX_ANIMALS:
            raise InputError(
                f"The {self.year} {noun} comes to {animals:,} animals: the limit is {MAX_ANIMALS:,}"
            )
