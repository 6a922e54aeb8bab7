"""What a heading or a label means, from the words in vocabulary.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import get_args

from simcore.observations.methods import CountMethod

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_PLAIN = str.maketrans({"ø": "o", "æ": "ae", "%": " percent ", "#": " number "})
_PER = re.compile(
    r"[/:]\s*(?=km|ha\b|100\b|h(?:ou)?r)|(?<=[^\W\d]):(?=[^\W\d])"
    r"|(?:(?<=calves)|(?<=fawns)|(?<=kids)|(?<=stags)|(?<=bucks))\s*/\s*(?=(?:hind|doe|cow)\b)",
    re.I,
)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_PLURALS = {"hinds", "does", "cows"}
_LONGEST_PHRASE = 4
_LONGEST_LABEL = 200

CLASSES = frozenset({"stags", "hinds", "calves", "male", "female", "unclassified", "mixed"})
ANIMALS = CLASSES | {"milk", "yeld", "yearling"}
KINDS = frozenset({"count", "cull"})
TIMINGS = ("spring", "summer", "autumn")
METHODS: tuple[str, ...] = get_args(CountMethod)


def fold(text: str) -> str:
    """Words and figures alone, in lower case and without accents."""
    text = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[♂♀]", text))


def _spellings(listed: str) -> set[str]:
    spelt_out = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
    return {fold(word) for word in f"{listed},{listed.translate(spelt_out)}".split(",")}


_WORDS = {w: tags.split() for tags, listed in _DATA["words"].items() for w in _spellings(listed)}
_SPECIES = {w: name for name, listed in _DATA["species"].items() for w in _spellings(listed)}
CELLS = {name: _spellings(listed) for name, listed in _DATA["cells"].items()}
# These may be followed by a reason: "not counted (snow)".
_NOT_KNOWN_BECAUSE = {words for words in CELLS["not_known"] if " " in words and len(words) > 5}
SHORT = {w: name for name, listed in _DATA["short"].items() for w in _spellings(listed)}
MONTHS = {w: at for at, names in enumerate(_DATA["months"]["names"], 1) for w in _spellings(names)}


@dataclass(frozen=True)
class Meaning:
    """`rest` holds the words and figures that the vocabulary lacks."""

    tags: frozenset[str]
    species: str | None
    words: tuple[str, ...]
    rest: tuple[str, ...]

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    @property
    def strange(self) -> list[str]:
        return [word for word in self.rest if not word.isdecimal()]

    @property
    def kind(self) -> str | None:
        """count or cull, where it says one and not the other."""
        kinds = self.tags & KINDS
        return next(iter(kinds)) if len(kinds) == 1 else None

    @property
    def record(self) -> str | None:
        """As `kind`, or else deaths, losses, sample or index."""
        if self.has("dead") and not (self.has("cull") and self.has("with", "without")):
            return "losses" if self.has("lost") else "deaths"
        seen = (kind for kind in ("sample", "index") if self.has(kind) and not self.has("cull"))
        return next(seen, self.kind)

    @property
    def timing(self) -> str | None:
        return self._one_of(TIMINGS)

    @property
    def method(self) -> str | None:
        return self._one_of(METHODS)

    @property
    def is_planned(self) -> bool:
        return self.has("planned", "intended") and not self.has("actual")

    @property
    def is_hinds_and_calves(self) -> bool:
        together = self.has("mixed") or (self.has("calves") and self.has("hinds", "female"))
        return together and self.animals == "mixed" and not self.has("stags", "male", "per")

    def _one_of(self, tags: tuple[str, ...]) -> str | None:
        found = self.tags.intersection(tags)
        return next(iter(found)) if len(found) == 1 else None

    @property
    def animals(self) -> str | None:
        """The one class that it names. A stag calf is a calf, and "hinds and calves" is mixed."""
        stags, hinds = self.has("stags", "male"), self.has("hinds", "female", "milk", "yeld")
        if self.has("calves") and not self.has("without"):
            joined = (stags or hinds) and self.has("with", "per", "plurals")
            return "mixed" if joined or (stags and hinds) else "calves"
        if (stags and hinds) or self.has("mixed"):
            return "mixed"
        if stags or hinds:
            return "stags" if stags else "hinds"
        if self.has("yearling"):
            return "mixed"
        return "unclassified" if self.has("unclassified") else None


@lru_cache(maxsize=8192)
def meaning(text: str) -> Meaning:
    text = re.sub(r"(?<=[^\W\d])\s*[+&]\s*(?=[^\W\d])", " and ", text[:_LONGEST_LABEL])
    text = _PER.sub(" per ", text)
    words = fold(_CAMEL.sub(" ", text)).split()
    known: list[str] = []
    rest: list[str] = []
    at = 0
    while at < len(words):
        for size in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            if _is_known(phrase := " ".join(words[at : at + size])):
                known.append(phrase)
                break
        else:
            parts = _taken_apart(words[at])
            known += parts
            rest += [] if parts else [words[at]]
        at += size
    tags = {tag for word in known for tag in _WORDS.get(word, ())}
    if _PLURALS.intersection(known) and "calves" in tags:  # "Hinds/calves", and not "hind calves".
        tags |= set() if re.search(r"[(,:-]", text) else {"plurals"}
    if rest in (["m"], ["f"]) and tags <= {"calves", "grown", "yearling", *KINDS}:
        tags.add("male" if rest.pop() == "m" else "female")
    return Meaning(
        frozenset(tags),
        next((_SPECIES[word] for word in known if word in _SPECIES), None),
        tuple(words),
        tuple(rest),
    )


def _is_known(word: str) -> bool:
    return word in _WORDS or word in _SPECIES


def _taken_apart(word: str) -> list[str]:
    for cut in range(3, min(len(word) - 2, 20)):
        head, tail = word[:cut], word[cut:]
        for first in (head, head.removesuffix("s"), head.removesuffix("e")):
            if _is_known(first) and _is_known(tail):
                return [first, tail]
    return []


def is_not_known(text: str) -> bool:
    """Blank, a dash, or one of the ways to write "not counted"."""
    folded = fold(text.replace("#N/A", "na"))
    if not folded or folded in CELLS["not_known"]:
        return True
    return " ".join(folded.split()[:2]) in _NOT_KNOWN_BECAUSE


def is_summary(text: str) -> bool:
    """The label of a row or column of totals or averages."""
    return meaning(text).has("total", "average")
