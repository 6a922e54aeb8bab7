"""What the user is told: a refusal stops the work, and a notice comes with its result.

Numerical code names a sentence and gives the facts. `simcore.text` supplies the words.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from simcore.base.plain_text import plain_text

_TAGS = ("kind", "from")


class InputError(ValueError):
    """Input that cannot be used. `field` is the dotted path of the part at fault, if one is."""

    def __init__(self, message: str, field: str = "") -> None:
        # Either may quote the input, and both are shown, logged and stored.
        self.message, self.field = plain_text(message), plain_text(field)
        super().__init__(self.message)


class InputErrors(InputError):
    """Several faults, found together so that they can be mended together."""

    def __init__(self, errors: list[InputError]) -> None:
        super().__init__("; ".join(error.message for error in errors), errors[0].field)
        self.errors = errors


class Notice(BaseModel):
    """A warning in plain words. Programs should match on `code`, since the wording may change."""

    code: str
    message: str


SENTENCES: dict[str, Callable[..., str]] = {}


def say(sentence: str, /, **facts: Any) -> str:
    return SENTENCES[sentence](**facts)


def notice(sentence: str, /, **facts: Any) -> Notice:
    """The code is the sentence's name, up to any dot."""
    return Notice(code=sentence.partition(".")[0], message=say(sentence, **facts))


def faults(error: ValidationError | InputError, document: Any = None) -> list[InputError]:
    """Each fault on its own, with pydantic's complaints put in plain words.

    Given the JSON `document` that was refused, each field is a path that can be followed in it.
    """
    if isinstance(error, ValidationError):
        return [fault(detail, document) for detail in error.errors()]
    return error.errors if isinstance(error, InputErrors) else [error]


def fault(detail: Mapping[str, Any], document: Any = None) -> InputError:
    if detail["type"] == "json_invalid":  # Its `loc` is a place in the text, and not a field.
        return InputError(f"This is not JSON: {detail['ctx']['error']}")
    path = list(_without_tags(detail["loc"], document))
    if detail["type"] in ("union_tag_invalid", "union_tag_not_found"):
        path.append(detail["ctx"]["discriminator"].split("'")[-2])
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.message, ".".join(filter(None, [*path, cause.field])))
    return InputError(_plainly(detail), ".".join(path))


def _without_tags(loc: Sequence[str | int], node: Any) -> Iterator[str]:
    """Pydantic puts a union's tag in the path, as in `events.0.fertility.factor`."""
    for part in loc:
        if isinstance(node, dict) and part not in node and part in map(node.get, _TAGS):
            continue
        yield str(part)
        try:
            node = node[part]
        except (LookupError, TypeError):
            node = None


def quoted(value: object) -> str:
    """A value as the user gave it, cut short if it would swamp the message."""
    text = str(value)
    return f'"{text if len(text) <= 40 else text[:40] + "…"}"'


def _plainly(detail: Mapping[str, Any]) -> str:
    given, context = detail.get("input"), detail.get("ctx", {})
    match detail["type"]:
        case "missing" | "union_tag_not_found":
            return "This is needed"
        case "extra_forbidden":
            return "There is no such field"
        case "model_attributes_type" if isinstance(given, bytes):
            return "Send JSON, with the header Content-Type: application/json"
        case "int_type" | "float_type" | "string_type" | "literal_error" if given is None:
            return "This cannot be null"
        case "int_parsing" | "int_type" | "int_from_float":
            return f"{quoted(given)} is not a {'whole ' if _is_number(given) else ''}number"
        case "float_parsing" | "float_type" | "finite_number":
            return f"{quoted(given)} is not a number"
        case "greater_than_equal" if context["ge"] == 0:
            return f"{quoted(given)} cannot be negative"
        case "greater_than_equal":
            return f"{quoted(given)} is too small: the least is {_bound(context['ge'])}"
        case "greater_than":
            return f"{quoted(given)} is too small: it must be more than {_bound(context['gt'])}"
        case "less_than_equal":
            return f"{quoted(given)} is too large: the limit is {_bound(context['le'])}"
        case "less_than":
            return f"{quoted(given)} is too large: it must be less than {_bound(context['lt'])}"
        case "literal_error":
            return f"{quoted(given)} is not one of {context['expected']}"
        case "union_tag_invalid":
            return f"{quoted(context['tag'])} is not one of {context['expected_tags']}"
        case "string_too_short":
            return "This cannot be blank"
        case "string_too_long":
            return f"This is too long: the limit is {context['max_length']} characters"
        case _:
            return str(detail["msg"]).removeprefix("Value error, ")


def _bound(number: float) -> str:
    return f"{number:,.0f}" if number >= 10_000 else f"{number:g}"


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
