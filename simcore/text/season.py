"""What is left to shoot, for the Overview and the log alike."""

from collections.abc import Mapping
from datetime import date

from simcore.base.words import Words
from simcore.decisions.finder import SeasonCull
from simcore.decisions.season import Knock, Pace
from simcore.records import Cull
from simcore.records.log import Carcass, Outing
from simcore.text.numbers import about, listed, season

_NOTICEABLE, _NOTICEABLE_SHARE = 3, 0.1
CAUSES = {"shot": "Shot", "found_dead": "Found dead", "road": "On the road", "other": "Other death"}
LANDS = {"open_range": "Open range", "woodland": "Woodland", "agriculture": "Agriculture"}
WEIGHED = {
    "larder": "Gralloched, with head and feet on",
    "dressed": "Dressed, with no head, feet or pluck",
}


def day(when: date, year: bool = False) -> str:
    return f"{when.day} {when:%B}" + f" {when.year}" * year


def what_is_left(remaining: SeasonCull, pace: Pace, words: Words) -> str:
    def more(kind: str) -> str:
        return f"{getattr(remaining, kind):,} more {words.of(kind, getattr(remaining, kind))}"

    if remaining.hinds and pace.days_left:
        weekly = pace.a_week or 0
        rate = f", about {about(weekly)} a week" if weekly >= 1 else ""
        return f"{more('hinds')} by {day(pace.closes)}{rate}"
    if remaining.hinds:
        short = f"{remaining.hinds:,} {words.of('hinds', remaining.hinds)}"
        return f"The {words.hind} season closed on {day(pace.closes)}, {short} short"
    if others := [more(kind) for kind in ("stags", "calves") if getattr(remaining, kind)]:
        return f"The {words.hinds} are done, with {listed(others)} to go"
    return f"The cull for {season(remaining.year)} is done"


def against_earlier(shot: SeasonCull, pace: Pace, words: Words) -> str:
    if pace.usual_by_now is None:
        return ""
    return (
        f"By this date in earlier seasons you had shot about {about(pace.usual_by_now)} "
        f"{words.hinds}. This season it is {shot.hinds:,}."
    )


def unlike_the_last(due: SeasonCull, last: Cull, going: Mapping[str, str], words: Words) -> str:
    """Why the advice for holding a steady herd may not be the cull that it has had."""
    kinds = [
        words.of(kind)
        for kind in ("hinds", "stags")
        if going[kind] == "steady" and (shot := getattr(last, kind)) is not None
        if abs(getattr(due, kind) - shot) > max(_NOTICEABLE, _NOTICEABLE_SHARE * shot)
    ]
    if not kinds:
        return ""
    return (
        f"The {listed(kinds)} look steady under your own cull too. Counts cannot show a slow "
        "drift, so this figure also rests on how fast such herds usually breed and die."
    )


def falling_short(pace: Pace, knock: Knock, words: Words) -> str:
    opening = "At this pace the cull will end" if pace.days_left else "The cull is"
    return (
        f"{opening} about {about(pace.short)} {words.hinds} short. That would leave about "
        f"{about(knock.likely - knock.planned)} more {words.hinds} next spring than the "
        f"{about(knock.planned)} planned. They will breed, so later culls would have to make up "
        "more than that."
    )


def entry(logged: Carcass | Outing, words: Words) -> str:
    if isinstance(logged, Outing):
        seen = f"{logged.seen:,} {words.total} seen" if logged.seen else "a blank day"
        parts = [f"Outing of {logged.hours:g} hour{'s' * (logged.hours != 1)}", seen]
    else:
        parts = [
            words.of(logged.animal).capitalize(),
            CAUSES[logged.cause].lower() * (logged.cause != "shot"),
            (logged.sex or "") * (logged.animal == "calf"),
            f"aged {logged.age}" * bool(logged.age),
            {True: "in milk", False: "yeld", None: ""}[
                logged.milk if logged.animal == "hind" else None
            ],
            "pregnant" * bool(logged.pregnant),
            f"{logged.weight_kg:g} kg" if logged.weight_kg else "",
            f"tag {logged.tag}" * bool(logged.tag),
        ]
    return ", ".join(filter(None, [*parts, logged.place, logged.who and f"by {logged.who}"]))
