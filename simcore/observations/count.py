"""A count: the deer found on the whole ground."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals
from simcore.observations.base import Tally


class Count(Tally):
    """The deer seen in spring, or in summer after calving and before the cull."""

    unclassified: Animals = 0
    timing: Literal["spring", "summer"] = "spring"
    cv: Annotated[float, Field(gt=0, le=2), NUMERIC] | None = Field(
        None, description="This count's own coefficient of variation, such as 0.15"
    )

    @property
    def whole(self) -> int | None:
        """Every animal seen, or None where part of the herd was not counted."""
        if self.total is None and not self.unclassified and None in self.by_kind:
            return None
        return max(self.total or 0, self.classified + self.unclassified)

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        self._check(self.classified + self.unclassified, "count")
        return self
