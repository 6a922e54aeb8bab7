"""A plan's rules and events, in words."""

from simcore.base.words import Words
from simcore.plans import (
    AGE_BANDS,
    Change,
    Event,
    Fertility,
    GrazingChange,
    Imports,
    Outbreaks,
    Rule,
    SevereWinter,
)
from simcore.text.catalogue import sentence
from simcore.text.numbers import listed, season


@sentence
def seasons_of(part: Rule | Outbreaks | Fertility | Imports) -> str:
    match part.years:
        case (first, None):
            return f", from {season(first)}"
        case (first, int(last)) if first == last:
            return f", in {season(first)}"
        case (first, int(last)):
            return f", {f'{season(first)} to' if first else 'until'} {season(last)}"
    return ""


@sentence
def part_of_a_plan(part: Rule | Event, words: Words) -> str:
    match part:
        case Rule():
            return _animals(part, words) + part.when
        case SevereWinter():
            return (
                f"A severe winter at the end of {season(part.year)}, which kills "
                f"{part.calf_mortality:.0%} of {words.calves} and {part.adult_mortality:.0%} "
                "of adults"
            )
        case Outbreaks():
            return f"A {100 * part.chance:.3g}% chance of an outbreak each year{part.when}"
        case Fertility():
            return f"Fertility at {part.factor:.0%} of the usual{part.when}"
        case Imports():
            numbers = {"stags": part.stags, "hinds": part.hinds}
            animals = listed(f"{n:,} {words.of(kind, n)}" for kind, n in numbers.items())
            return f"Imports of {animals} a year{part.when}"
        case Change():
            values = listed(f"{name} to {value:g}" for name, value in part.parameters.items())
            return f"A change of {values}, from {season(part.year)}"
    return f"A change to {_stock(part)}, from {season(part.year)}"


def _animals(rule: Rule, words: Words) -> str:
    animals = words.of("total" if rule.of == "all" else rule.of)
    if not (ages := rule.age_range):
        return animals
    span = f"{ages[0]}+" if ages[1] is None else "–".join(map(str, dict.fromkeys(ages)))
    band = next((band for band in AGE_BANDS if AGE_BANDS[band] == ages), None)
    return f"{band} {animals}, {span}" if band else f"{animals} aged {span}"


def _stock(change: GrazingChange) -> str:
    most = max(change.sheep) if isinstance(change.sheep, tuple) else None
    phrases = {
        "sheep": "{:,} sheep" if most is None else f"up to {most:,} sheep",
        "rabbits": "{:,} rabbits",
        "feed_share": "winter feed for {:.0%} of the deer",
        "feed_kg_per_day": "{:g} kg of feed a day",
    }
    given = change.model_dump()
    return listed(phrase.format(given[name]) for name, phrase in phrases.items() if name in given)
