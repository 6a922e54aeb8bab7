"""Every coefficient of the habitat model, with its source. docs/habitat.md prints this table.

Figures by kind run in the order of `inputs.NAMES`, and figures by month from January.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.base.kernels import Floats

ASSUMED = "assumed"


class Coefficient(NamedTuple):
    """`doubt` is the standard deviation of its logarithm, where the ranges allow for it."""

    meaning: str
    value: Floats
    source: str
    doubt: float


TABLE: list[Coefficient] = []


def _row(meaning: str, value: Any, source: str = ASSUMED, doubt: float = 0) -> Coefficient:
    TABLE.append(Coefficient(meaning, np.array(value, dtype=float), source, doubt))
    return TABLE[-1]


GROWTH_KG = _row(
    "Yearly growth by kind, kg of dry matter a hectare",
    (3500, 3000, 1950, 2450, 2800, 2000),
    "assumed. Scottish Forestry gives 3,000–6,000 for bent and fescue, 3,000–5,000 for acid grass "
    "and 1,000–3,000 for heath",
    doubt=0.25,
)
HALF_GROWTH_C = _row("Temperature at which growth is half its best, °C", 7)
GROWTH_SPREAD_C = _row("Warming that adds 1 to the log odds of full growth, °C", 2)
DROUGHT_MM = _row("Monthly rain so low that growth is halved, mm", 20)
WATERLOGGING_MM = _row("Monthly rain so high that growth is halved, mm", 450)
RAIN_BY_MONTH = _row(
    "Share of the year's rain, by month, %", (12, 9, 9, 6, 5, 5, 6, 7, 8, 11, 11, 11)
)
WARMTH_BY_MONTH = _row(
    "Temperature above the year's mean, by month, °C",
    (-5, -5, -3.5, -1.5, 1.5, 4, 6, 6, 3.5, 0.5, -2, -4.5),
)
SUMMER_DIE_BACK = _row(
    "Share of the uneaten crop that dies in a summer month, by kind",
    (0.15, 0.15, 0.1, 0.01, 0.04, 0.05),
)
WINTER_DIE_BACK = _row("The same, from October to March", (0.25, 0.25, 0.6, 0.04, 0.1, 0.12))
UNHARMED_USE = _row(
    "Share of growth that can be eaten without lessening the next year's", 0.4, "Grant et al. 1978"
)
HALVING_USE = _row(
    "Share eaten that halves the next year's growth",
    0.8,
    "Grant et al. 1978, for heather; assumed for the rest",
)

JULY_DIGESTIBILITY = _row("Digestibility in July, by kind", (0.72, 0.6, 0.65, 0.56, 0.58, 0.58))
MARCH_DIGESTIBILITY = _row("Digestibility in March, by kind", (0.55, 0.42, 0.35, 0.42, 0.42, 0.44))
FRESHNESS = _row(
    "Digestibility by month, from March's at 0 to July's at 1",
    (0.1, 0.05, 0, 0.6, 1, 1, 1, 0.85, 0.65, 0.45, 0.3, 0.2),
)
DIGESTED_MJ = _row("Metabolisable energy in a kg of digested dry matter, MJ", 15)
LIKING = _row(
    "Liking for each kind, which is multiplied by its digestibility",
    (1, 0.25, 0.4, 0.55, 0.35, 0.3),
    "assumed. Sheep and deer ate like shares of grass and heather (Hester et al. 1999)",
    doubt=0.25,
)
HALF_FILL_MJ = _row("Liked energy on offer at which a grazer half fills itself, MJ a hectare", 200)

FRAME_KG = _row(
    "Live weight that sets the appetite of a stag, a hind and a calf, kg", (125, 80, 45)
)
APPETITE_MJ = _row(
    "A deer's appetite by month, MJ a day for each kg^0.75",
    (0.6, 0.6, 0.75, 1, 1.1, 1.1, 1.1, 1.1, 1, 0.85, 0.7, 0.6),
    "assumed, at a level that gives hinds of about the hill model's weights on mixed ground",
)
RUT_APPETITE = _row("Share of his appetite that a stag keeps in October", 0.4)
UPKEEP_MJ = _row(
    "A deer's upkeep, MJ a day for each kg^0.75",
    0.57,
    "assumed. A review gives 0.39 MJ of net energy, which is this at an efficiency of 68%",
)
COMFORT_C = _row("Felt temperature below which a deer spends more, °C", 5)
WIND_CHILL_C = _row("Cooling by each m/s of wind, °C", 0.7)
COLD_COST = _row("Cost of each degree of cold, as a share of upkeep", 0.025)
PREGNANCY_COST = _row(
    "Cost of pregnancy to the average hind, by month, as a share of upkeep",
    (0.02, 0.04, 0.08, 0.15, 0.25, 0, 0, 0, 0, 0, 0, 0.01),
)
MILK_COST = _row("The same for milk", (0, 0, 0, 0, 0, 0.45, 0.5, 0.4, 0.3, 0.15, 0.1, 0.05))
RUT_COST = _row(
    "The same for a stag's antlers and rut", (0, 0, 0, 0, 0.1, 0.1, 0.1, 0.1, 0.2, 0.8, 0.2, 0)
)
BODY_MJ = _row("Energy in a kg of live weight gained or lost, MJ", 35)
LARDER_SHARE = _row("Larder weight as a share of live weight", 0.6)
STARVING_KG = _row("Larder weight of a mature hind below which the herd is said to starve, kg", 35)
LIGHTEST_SHARE = _row(
    "On grass alone: the share of her ungrazed weight that a hind must keep", 0.85
)
FEED_MJ = _row("Energy in a kg of winter feed, MJ", 9)
FEED_IN_PLACE = _row("Share of feed that takes the place of grazing", 0.5)
SHEEP_MJ = _row(
    "Appetite of a ewe and any lamb, by month, MJ a day",
    (9, 9, 10, 12, 16, 16, 16, 14, 11, 10, 9, 9),
)
RABBIT_MJ = _row("A rabbit's appetite, MJ a day", 1)
COW_MJ = _row("The same for a cow and any calf", 80)
HARE_MJ = _row("The same for a hare", 2)

SAFE_USE = _row(
    "Share of growth that evenly grazed ground can spare, by kind",
    (0.6, 0.5, 0.4, 0.4, 0.32, 0.15),
    "dry heath: Grant et al. 1978; wet heath: assumed to be four fifths of that; bog: the lightest "
    "stocking of Grant et al. 1976; grasses: assumed",
    doubt=0.5,
)
UNEVENNESS = _row(
    "Grazing on the favoured ground, as a multiple of the hill's average",
    2,
    "it turns the paddocks' 40% into the 16–24% that Palmer found in the field",
    doubt=0.25,
)
LOSS_RATE = _row(
    "Yearly share of heath that is lost, for each multiple of its limit over the first",
    0.03,
    "Welch 1984: 9% in four years under 5 sheep a hectare, and none under 2.7",
    doubt=0.4,
)
RETURN_RATE = _row("Yearly share of ungrazed coarse grass that returns to heath", 0.01, doubt=0.4)
ALL_EDGE = _row(
    "Share of grass at which all heath is within reach of it",
    0.3,
    "assumed. Heather is eaten most beside grass (Clarke et al. 1995)",
)
LEAST_EDGE = _row("Share of the heath that is favoured where there is no grass", 0.15)

BOG_UNITS = _row(
    "Livestock units a hectare that bog can bear",
    0.02,
    "NatureScot's Peatland ACTION, for restored bog",
    doubt=0.5,
)
STOCK_UNITS = _row("A ewe, a rabbit, a cow and a hare, in livestock units", (0.15, 0, 1, 0))
WOODLAND = _row("A factor on the density that woodland can bear", 1, doubt=0.6)
AT_THE_LIMIT = _row(
    "At the limit: the share of plots that are high, and that are trampled",
    (0.1, 0.2),
    "assumed. The usual aim is nine plots in ten at low or medium",
    doubt=0.35,
)
CLASS_GAPS = _row(
    "Log odds between medium or worse and high: each is as likely, until plots say which",
    (1, 1.5, 2.2, 3, 3.8),
    "assumed. The least is what classes a doubling apart would give",
)
PLOT_SLOPE = _row("Log odds of a worse class, for each unit of log pressure", 1.5, doubt=0.4)
SURVEY = _row("A factor on the pressure that one survey finds", 1, doubt=0.3)
STALING = _row("The same, for each year by which it is older than the latest", 1, doubt=0.08)
ALIKE = _row("Share of what plots show of one kind of open ground that holds for another", 0.5)
