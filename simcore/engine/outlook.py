"""The hill under a plan, summarised year by year."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.summary import Groups, Summary, summarise_groups
from simcore.engine.coupling import MEASURES
from simcore.engine.simulation import Futures
from simcore.errors import Notice, notice
from simcore.habitat.grazing import habitat_warnings
from simcore.habitat.inputs import NAMES
from simcore.habitat.months import HEATHS

# A heath has lost ground when it is this much smaller.
_NOTICEABLE = 0.05


class HabitatYear(BaseModel):
    """Indicative. The areas in spring, and the grazing and weights of the year that follows."""

    vegetation_ha: Groups
    heather_ha: Summary = Field(description="Dry and wet heath together")
    heather_use: Summary
    hind_kg: Summary
    stag_kg: Summary


def by_year(futures: Futures) -> list[HabitatYear | None]:
    if not futures.end.habitat:
        return [None] * len(futures.herd)
    years: list[HabitatYear | None] = []
    for rows in futures.hill:
        with_heather = np.vstack([rows, rows[HEATHS].sum(axis=0)])
        found = summarise_groups((*MEASURES, "heather_ha"), with_heather)
        years.append(HabitatYear(vegetation_ha={kind: found.pop(kind) for kind in NAMES}, **found))
    return years


def warnings(futures: Futures) -> list[Notice]:
    if not (habitat := futures.end.habitat):
        return []
    lightest_kg = np.median(futures.hill[:, MEASURES.index("hind_kg")], axis=1).min()
    notices = habitat_warnings(habitat, futures.end.model.setup.area_km2, float(lightest_kg))
    heaths = futures.hill[:, HEATHS]
    risks = (heaths[-1] < (1 - _NOTICEABLE) * heaths[0]).mean(axis=1)
    if (risk := float(risks.max())) >= 0.25:
        name = list(NAMES.values())[HEATHS][int(risks.argmax())]
        notices.append(notice("heather_lost", heath=name, share=_NOTICEABLE, chance=risk))
    return notices
