"""The rates, colonies and scenarios of Rzeczycki et al. (2023)."""

from simcore.models.papers.base import Paper
from simcore.models.setup import AgeRates, Colony, Tables
from simcore.plans import AgeRange, Event, Fertility, Outbreaks, Plan, Rule

# Table 2, by age from 1.
_BIRTHS = [0] * 3 + [0.17, 0.33] + [0.47] * 21 + [0.35] * 12
_SURVIVAL = [0.75] + [0.89] * 3 + [0.95] * 33 + [0]
# Table 4, in thousandths.
_OUTBREAK_DEATHS = (
    *(1000, 268, 388, 437, 475, 507, 536, 561, 585, 607, 627, 647, 665, 683, 700, 716, 732, 747),
    *(762, 776, 790, 804, 817, 830, 843, 855, 867, 879, 891, 902, 913, 924, 935, 946, 956, 966),
    *(977, 987),
)
# Table 3: females in 2019, capacity, and neighbours by their place in this list.
_COLONIES = (
    ("Koster", 1608, 2380, (1, 2)),
    ("Väderöarna", 925, 1370, (0, 2, 3)),
    ("Lysekil", 780, 1155, (0, 1, 3, 4)),
    ("Marstrand", 1489, 2204, (1, 2, 4, 5, 7)),
    ("Onsala", 1695, 2509, (2, 3, 5, 7)),
    ("Varberg", 921, 1363, (3, 4, 6, 7, 9)),
    ("Hallands Väderö", 891, 1319, (5, 8, 9, 10)),
    ("Läsö", 604, 894, (3, 4, 5, 9, 10)),
    ("Hesselö", 1111, 1645, (6, 9, 10)),
    ("Anholt", 611, 905, (5, 6, 7, 8, 10)),
    ("South-west Kattegat", 717, 1062, (6, 7, 8, 9)),
)
TABLES = Tables(
    life_table=tuple(
        AgeRates(births=births, survival=survival, outbreak_deaths=deaths / 1000)
        for births, survival, deaths in zip(_BIRTHS, _SURVIVAL, _OUTBREAK_DEATHS, strict=True)
    ),
    colonies=tuple(
        Colony(name=name, start=start, capacity=most, neighbours=tuple(_COLONIES[n][0] for n in by))
        for name, start, most, by in _COLONIES
    ),
)

YOUNG, ADULTS = (1, 5), (6, None)


def scenario(
    name: str, hunt: float, ages: AgeRange | None = None, fertility: float = 1, outbreaks: float = 0
) -> Plan:
    """A row of Table 1. Its hundred years are 99 steps."""
    events: list[Event] = [Fertility(kind="fertility", factor=fertility)] * (fertility != 1)
    events += [Outbreaks(kind="outbreaks", chance=outbreaks)] * bool(outbreaks)
    rule = Rule(of="all", ages=ages, share_of_herd=hunt)
    return Plan(name=name, years=99, cull=(rule,), events=tuple(events))


PAPER = Paper(
    source="Rzeczycki et al. (2023)",
    asked="Can eleven colonies bear a yearly hunt, together with outbreaks of distemper and "
    "fertility lowered by pollution?",
    found="A hunt of 3% with both stresses left about 5,000 females, a third of capacity, and "
    "hunting adults did much more harm than hunting the young.",
    stand_ins="Only females are modelled. Pups are aged 1.",
    scenarios=(
        scenario("All three stresses (A)", 0.03, None, 0.9, 0.05),
        scenario("Adults hunted (B)", 0.03, ADULTS, 0.9, 0.05),
        scenario("Young hunted (C)", 0.03, YOUNG, 0.9, 0.05),
        scenario("A light hunt (D)", 0.01, None, 0.9, 0.07),
        scenario("A heavy hunt (E)", 0.05, None, 0.9, 0.07),
        scenario("A hunt of 10% (F)", 0.1, None, 0.9, 0.07),
        scenario("A hunt alone", 0.05),
        scenario("Outbreaks alone", 0, outbreaks=0.07),
        scenario("Low fertility alone", 0, fertility=0.7),
        scenario("Left alone", 0),
    ),
    pictures=("places",),
)
