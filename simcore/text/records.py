"""Observations in words: what each is called, and what the fit made of them."""

from collections.abc import Iterator, Mapping
from typing import Any

from simcore.base.words import Words
from simcore.calibration.result import Calibration, NextRecord, RecordFit
from simcore.observations import OBSERVATIONS
from simcore.observations.larder import Larder
from simcore.text.catalogue import sentence
from simcore.text.numbers import about

_SHOWN_LAST = ("timing", "method", "series")


def in_words(label: str, words: Words) -> str:
    """A title such as "{calves} per 100 {hinds}", for this species."""
    text = label.format(**words._asdict())
    return text[0].upper() + text[1:]


def source_name(kind: str, source: str) -> str:
    """As in "foot counts", or "spring samples"."""
    match kind:
        case "count" | "sample":
            return f"{source} {kind}s".strip()
        case "index":
            return f"“{source}”"
    return (OBSERVATIONS.get(kind, Larder).title + f" ({source})" * bool(source)).lower()


def figure(number: float) -> str:
    """An estimate of a number of deer, or of a rate that may be small."""
    return about(number) if abs(number) >= 10 else f"{float(f'{number:.2g}'):g}"


@sentence
def record_at_odds(fit: RecordFit, words: Words) -> str:
    return (
        f"Under {source_name(fit.kind, fit.source)}, the {fit.year} figure of "
        f"{fit.observed:,.4g} {words.of(fit.of)} is far from the {figure(fit.fitted.p50)} or so "
        "that the other records suggest. Is it a slip? It has been given little weight."
    )


@sentence
def records_disagree(fit: RecordFit, lean: float, slope: float, words: Words) -> str:
    if abs(slope) > abs(lean):
        how = f"{'rise' if slope > 0 else 'fall'} over the years by more"
    else:
        how = f"run {'higher' if lean > 0 else 'lower'}"
    return (
        f"Under {source_name(fit.kind, fit.source)}, the {words.of(fit.of)} {how} than the other "
        "records allow. The estimate is a compromise. Has the way of recording them changed?"
    )


def findings(calibration: Calibration, words: Words) -> Iterator[str]:
    """What was learned about the estate's ways of recording, and where its stags go."""
    for lesson in calibration.lessons:
        low, middle, high = (
            5 * round(20 * getattr(lesson.learned, q)) for q in ("p5", "p50", "p95")
        )
        spread = f" ({low}% to {high}%)" * (low != high)
        if lesson.name.startswith("seen"):
            counts = source_name("count", lesson.name.partition("_")[2])
            yield f"Your {counts} find about {middle}% of the {words.total}{spread}."
        elif lesson.name == "dead_found":
            yield f"You find about {middle}% of the {words.total} that die in winter{spread}."
        elif lesson.name == "stag_net_movement" and lesson.learned.p25 * lesson.learned.p75 > 0:
            net = round(lesson.learned.p50 * calibration.years[-1].estimate["stags"].p50)
            way = "arrive than leave" if net > 0 else "leave than arrive"
            if abs(net) > 1:
                yield f"About {about(abs(net))} more {words.stags} {way} each year."


def what_would_help(calibration: Calibration, words: Words) -> str:
    if not (useful := [each for each in calibration.next_records if each.narrows >= 0.05]):
        return ""
    best, *others = (_one_more(each) for each in useful[:3])
    then = f" Next best would be {' or '.join(others)}." if others else ""
    return (
        f"To be surer of the {words.hinds}, get {best}. It would narrow the range by about "
        f"{useful[0].narrows:.0%}.{then}"
    )


def _one_more(record: NextRecord) -> str:
    if record.kind == "count" and not record.source:
        return "another count like your last"
    if record.kind in ("count", "sample"):
        name = f"{record.source} {record.kind}".strip()
        return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
    return f"another season of {source_name(record.kind, record.source)}"


def described(fields: Mapping[str, Any], words: Words) -> str:
    """A count, a cull or an observation in a line, from its fields."""
    parts = []
    for name, value in sorted(fields.items(), key=lambda each: each[0] in _SHOWN_LAST):
        usual = (name, value) in (("unclassified", 0), ("timing", "spring"), ("complete", True))
        if value is not None and name not in ("kind", "year") and not usual:
            parts.append(_part(name, value, words))
    return ", ".join(filter(None, parts))


def _part(name: str, value: Any, words: Words) -> str:
    match name:
        case "ages":
            aged = sum(sum(by_age.values()) for by_age in value.values())
            return f"{aged:,} aged" if aged else ""
        case "complete":
            return "so far"
        case "unclassified_are":
            return f"the unclassified being {'of any class' if value == 'any' else words.of(value)}"
    forms = {
        "total": "{:,} in all",
        "timing": "in {}",
        "cv": "CV {:g}",
        "method": "by {}",
        "series": "“{}”",
        "effort": "for an effort of {:,.10g}",
    }
    if name in forms:
        return forms[name].format(value)
    return (
        f"{words.of(name)}: {value}"
        if isinstance(value, str)
        else f"{value:,.10g} {words.of(name, value)}"
    )
