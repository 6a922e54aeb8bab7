"""What one release offers, in a form that shows what a later one has taken away."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

# A thing, such as a route or a function, and one fact about it. A later release may offer more
# of it, and may require less of its caller.
Fact = tuple[str, Literal["offers", "requires"], str]
Surface = dict[str, dict[str, list[str]]]


def gathered(facts: Iterable[Fact]) -> Surface:
    found: Surface = {}
    for thing, kind, fact in sorted(set(facts)):
        found.setdefault(thing, {}).setdefault(kind, []).append(fact)
    return found


def broken(released: Surface, now: Surface) -> Iterator[str]:
    for thing, was in released.items():
        if thing not in now:
            yield f"{thing} is gone"
            continue
        for fact in sorted({*was.get("offers", ())} - {*now[thing].get("offers", ())}):
            yield f"{thing} has lost {fact}"
        for fact in sorted({*now[thing].get("requires", ())} - {*was.get("requires", ())}):
            yield f"{thing} now requires {fact}"


def lost(was: Any, now: Any, at: str = "") -> Iterator[str]:
    """Where JSON has lost or changed a value. Objects may gain keys, but lists keep their items."""
    if isinstance(was, dict) and isinstance(now, dict):
        for key, value in was.items():
            if key in now:
                yield from lost(value, now[key], f"{at}.{key}")
            else:
                yield f"{at}.{key} is gone"
    elif isinstance(was, list) and isinstance(now, list):
        if len(was) != len(now):
            yield f"{at} had {len(was)} items, and has {len(now)}"
        for index, (old, new) in enumerate(zip(was, now, strict=False)):
            yield from lost(old, new, f"{at}[{index}]")
    elif was != now:
        yield f"{at} was {was!r:.80}, and is {now!r:.80}"
