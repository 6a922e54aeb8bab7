"""A fenced herd with one recessive fault: Vorovo, Serbia (Kleanthous et al. 2016)."""

from functools import cached_property

import numpy as np

from simcore.base.kernels import Floats, Mask, herd_size
from simcore.base.parameters import Parameter, Values
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, branch, multinomial
from simcore.models.base import Season
from simcore.models.life import CALVING, CULL, SELECTION, WINTER, some_of, thin
from simcore.models.papers.base import RUNAWAY, Paper, Published, counting_error, grow_older, share
from simcore.models.papers.stocking import Target, rules_for
from simcore.plans import FromAges, FromEstimate, Imports, Plan, Rule

# The paper's deer live to 10. There is room for a keeper's to live longer.
_PAPERS_OLDEST, OLDEST = 10, 20
GENOTYPES = ("healthy", "carrier", "malformed")
_SHAPE = (2, len(GENOTYPES), OLDEST + 1, -1)  # hinds and then stags
_AGES = np.arange(OLDEST + 1.0)[:, None]
TROPHY_AGE = 7

# Figure 8.4, and the appendix's herd of 31 March 2014.
TARGET = Target(males=(ages := (15, 10, 8, 8, 8, 8, 7, 6, 5)), females=ages)
HERD = FromAges(males=(20, 22, 24, 8, 8, 10, 9, 8, 8), females=(20, 20, 20, 14, 14, 10, 12, 9, 10))
# Table 8.2: malformed hinds and stags that are shot, by age. From 7 on, all are.
_SELECTED = np.ones((2, OLDEST + 1, 1))
_SELECTED[:, :TROPHY_AGE, 0] = (
    (0.706, 0.765, 0.4, 0.524, 0.381, 0.286, 0.143),
    (0.706, 0.765, 0.4, 0.571, 0.2, 0.4, 0.2),
)
_TO_TARGET = rules_for(TARGET)
# Table 8.3 takes the trophy stags, and the ten-year plan holds the rest to their numbers.
_WITH_TROPHIES = (
    *(r for r in _TO_TARGET if r.of != "males" or (r.age_range or (0,))[0] < TROPHY_AGE),
    Rule(of="stags", ages=(TROPHY_AGE, TROPHY_AGE), rate=0.44),
    Rule(of="stags", ages=(TROPHY_AGE + 1, None), rate=1),
)


def _inbreeding(name: str, *events: Imports) -> Plan:
    return Plan(
        name=name,
        years=10,
        start=HERD,
        cull=_WITH_TROPHIES,
        events=events,
        parameters={"selection": 1},
    )


def _age(name: str, meaning: str, value: int) -> Parameter:
    return Parameter(name, meaning, value, low=1, high=OLDEST, unit="years")


def _price(name: str, meaning: str, value: int) -> Parameter:
    return Parameter(name, meaning, value, low=0, high=1e9, unit="any one currency")


class Park(Published):
    title = "A deer park in Serbia"
    paper = Paper(
        source="Kleanthous et al. (2016)",
        asked="What cull brings a fenced herd to a chosen number at each age, and how can an "
        "inherited fault be kept down?",
        found="Keeping a fixed share of each age reached the target within ten years, and "
        "importing three stags and three hinds a year held the fault back.",
        stand_ins="The share of carriers and the prices are not printed, and are assumed. The "
        "cull stands for all losses, as in the paper. In the inbreeding scenarios, the ten-year "
        "plan holds the herd's size.",
        scenarios=(
            Plan(
                name="The ten-year plan", years=10, start=HERD, cull=_TO_TARGET, deterministic=True
            ),
            _inbreeding("Inbreeding"),
            _inbreeding("Inbreeding, with imports", Imports(kind="imports", stags=3, hinds=3)),
        ),
        pictures=("target", "inbreeding"),
        target=TARGET,
    )
    classes = Classes(
        (
            Class(sex, age, genotype)
            for sex in ("female", "male")
            for genotype in GENOTYPES
            for age in range(OLDEST + 1)
        ),
        open_ended=False,
    )
    crowded = False
    parameters = (
        share("births", "Newborns of each sex", 21 / 150, "share of last year's herd"),
        share("carriers", "Sound deer that carry the fault, at the start", 0.3),
        share("malformed", "Deer that are malformed, at the start", 0.03),
        share(
            "selection", "Shooting of malformed deer, besides the cull", 0, "share of the study's"
        ),
        _age("stag_breeding_age", "The age from which stags breed", 5),
        _age("hind_breeding_age", "The age from which hinds breed", 2),
        _age("oldest_age", "The greatest age that a deer reaches", _PAPERS_OLDEST),
        _price("trophy_price", "Income from one trophy stag", 3000),
        _price("stag_price", "The cost of importing one stag", 1500),
        _price("hind_price", "The cost of importing one hind", 800),
        Parameter(
            "import_budget",
            "The most that is spent on imports",
            0.7,
            low=0,
            unit="share of the year's trophy income",
        ),
        counting_error(0),
    )

    @cached_property
    def groups(self) -> dict[str, Mask]:
        healthy, carriers, malformed = (
            np.array([each.status == genotype for each in self.classes]) for genotype in GENOTYPES
        )
        return super().groups | {
            "healthy": healthy,
            "carriers": carriers,
            "malformed": malformed,
            "malformed_calves": self.classes.named("malformed_calves"),
            "trophy_stags": self.classes.select("stags", (TROPHY_AGE, None)) & ~malformed,
        }

    @cached_property
    def printed_start(self) -> Floats:
        start = np.zeros(_SHAPE[:-1])
        start[:, 0, : len(HERD.males)] = HERD.females, HERD.males
        return start.ravel()

    def own_start(self, size: int, stream: Stream) -> Floats:
        usual = {each.name: np.full(size, each.centre) for each in self.parameters}
        return _with_genotypes(np.tile(self.printed_start[:, None], size), usual, stream)

    def start_for(self, plan: Plan, herd: Floats, values: Values, stream: Stream) -> Floats:
        if isinstance(plan.start, FromEstimate) and not {"carriers", "malformed"} & {
            *plan.parameters
        }:
            return herd
        return _with_genotypes(herd, values, stream._replace(random=not plan.deterministic))

    def aiming_at(self, target: Target, plan: Plan) -> Plan:
        """Unless the plan says otherwise, deer live until the hunt that ends the target's ages."""
        oldest = {"oldest_age": min(max(len(target.males), len(target.females)), OLDEST)}
        longer = oldest if oldest["oldest_age"] > _PAPERS_OLDEST else {}
        plan = super().aiming_at(target, plan)
        return plan.model_copy(update={"parameters": longer | plan.parameters})

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        """Age, calve, shoot the malformed, then take the plan's cull (section 8.7.2)."""
        deer, last_year = herd.reshape(_SHAPE), herd_size(herd)
        grow_older(deer)
        deer *= values["oldest_age"] >= _AGES
        _calve(deer, last_year, values, season, branch(stream, CALVING))
        selected = np.zeros_like(deer)
        for sex, chance in enumerate(_SELECTED):
            substream = branch(branch(stream, SELECTION), sex)
            selected[sex, -1] = some_of(deer[sex, -1], chance * values["selection"], substream)
        deer -= selected
        bag = cull(herd, orders, season.miscount, branch(stream, CULL))
        bag.shot[:] += selected.reshape(herd.shape)
        if season.severe:
            thin(herd, self.through_winter(np.ones_like(herd), season), branch(stream, WINTER))
        return bag

    def bring_in(self, herd: Floats, stags: int, hinds: int, values: Values, bag: Bag) -> None:
        """In a year when the trophies do not pay for them all, fewer of each sex are bought."""
        trophies = bag.shot[self.groups["trophy_stags"]].sum(axis=0)
        budget = values["import_budget"] * values["trophy_price"] * trophies
        cost = stags * values["stag_price"] + hinds * values["hind_price"]
        afforded = np.where(cost <= budget, 1, budget / cost.clip(1e-300))
        for sex, age, number in (("males", 5, stags), ("females", 2, hinds)):
            herd[self.arrivals(sex, age)] += np.floor(number * afforded)


def _with_genotypes(herd: Floats, values: Values, stream: Stream) -> Floats:
    """The same ages and sexes, each animal given a genotype by chance."""
    numbers = herd.reshape(_SHAPE).sum(axis=1, keepdims=True)
    rows = numbers.reshape(-1, herd.shape[1])
    malformed = some_of(rows, values["malformed"], branch(stream, 0))
    carriers = some_of(rows - malformed, values["carriers"], branch(stream, 1))
    parts = (rows - malformed - carriers, carriers, malformed)
    return np.concatenate([p.reshape(numbers.shape) for p in parts], axis=1).reshape(herd.shape)


def _calve(deer: Floats, last_year: Floats, values: Values, season: Season, stream: Stream) -> None:
    """Section 8.4 gives the number, and Mendel's rules under random mating give the genotypes."""
    faulty, can_breed = [], last_year < RUNAWAY
    for of_sex, age in zip(deer, ("hind_breeding_age", "stag_breeding_age"), strict=True):
        healthy, carriers, malformed = (of_sex * (values[age] <= _AGES)).sum(axis=1)
        parents = healthy + carriers + malformed
        faulty.append((carriers / 2 + malformed) / parents.clip(1e-300))
        can_breed &= parents > 0
    egg, sperm = faulty
    # The trace keeps a fault that has gone, or is in every deer, from dividing nothing by nothing.
    odds = np.array([(1 - egg) * (1 - sperm), egg + sperm - 2 * egg * sperm, egg * sperm]) + 1e-300
    chance = values["births"] * season.fertility * can_breed
    for sex, born in enumerate(some_of(np.tile(last_year, (2, 1)), chance, branch(stream, 2))):
        deer[sex, :, 0] = multinomial(born, odds, branch(stream, sex))
