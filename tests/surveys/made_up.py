"""Line transect surveys whose truth is known."""

import numpy as np

HEADINGS = "Region.Label,Area,Sample.Label,Effort,distance,size,stags,hinds"
# Region, area in km², groups to the km², and the share of groups that are of stags.
REGIONS = (("North", 300, 3.0, 0.4), ("South", 100, 1.0, 0.4))
STAG_GROUP, HIND_GROUP, WIDTH_M = 2, 7, 500


def survey_csv(seed=0, size_bias=0.0, classified=1.0, transects=12):
    """Half-normal detection, whose scale is 180 m times a group's size to the power `size_bias`."""
    rng, rows = np.random.default_rng(seed), [HEADINGS]
    for name, area, groups_per_km2, of_stags in REGIONS:
        for label in range(transects):
            length = round(rng.uniform(4, 12), 1)
            there = rng.poisson(groups_per_km2 * rng.gamma(8, 1 / 8) * length * 2 * WIDTH_M / 1000)
            rows.append(f"{name},{area},{label},{length},,,,")
            for distance in rng.uniform(0, WIDTH_M, there):
                stags = rng.random() < of_stags
                size = rng.geometric(1 / (STAG_GROUP if stags else HIND_GROUP))
                if rng.random() < np.exp(-((distance / (180 * (size / 4) ** size_bias)) ** 2) / 2):
                    known = f"{size * stags},{size * (not stags)}"
                    classes = known if rng.random() < classified else ","
                    rows.append(f"{name},{area},{label},{length},{distance:.0f},{size},{classes}")
    return "\n".join(rows)


def true_numbers():
    """Stags, and other deer."""
    stags = sum(area * groups * share * STAG_GROUP for _, area, groups, share in REGIONS)
    others = sum(area * groups * (1 - share) * HIND_GROUP for _, area, groups, share in REGIONS)
    return stags, others


def two_years_of_two_species():
    heading, *rows = survey_csv(transects=4).splitlines()
    marks = [f"{kind},{year}" for kind in ("Red", "Roe") for year in (2022, 2023)]
    return "\n".join([f"{heading},Species,Year", *(f"{r},{mark}" for mark in marks for r in rows)])
