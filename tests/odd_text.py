"""Text that is hard to store or show, and checks that a reply has survived it."""

import io
import json
import re
import zipfile
from xml.etree import ElementTree

import pytest
import vl_convert
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

UNFIT = ["\0", "\x1b", "\x0b", "\x7f", "\x85", "\ud800", "\udfff", "\ufffe", "\uffff", "\U0010ffff"]
CODE = ["=1+1", "<r>&</r>", '#panic("x")', "]]><!--", "{{7*7}}", "__proto__", '"', "\\", "%00"]
AWKWARD = ["\r\n", "\t", "\u2028", "\u202e", "\u0301", "²", "🦌", "9" * 5000, "W" * 190, "Glen"]
PIECES = UNFIT + CODE + AWKWARD
ODD = st.lists(st.sampled_from(PIECES) | st.characters(), min_size=1, max_size=3).map("".join)

# The production "Char" of XML 1.0.
NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def fuzzed(examples):
    """Shrinking is left out, since each example leaves its rows in the database."""
    phases = [Phase.explicit, Phase.generate]
    return settings(max_examples=examples, phases=phases, suppress_health_check=list(HealthCheck))


def raw(text):
    return text.encode(errors="surrogatepass")


def sound(reply):
    """The reply, provided that it is no fault of the server's and whatever reads it can."""
    assert reply.status_code < 500, reply.request.url
    assert all(value.isascii() and value.isprintable() for value in reply.headers.values())
    kind = reply.headers.get("content-type", "")
    if kind.startswith(("text/html", "text/csv", "application/problem")):
        assert not NOT_XML.search(reply.content.decode()), reply.request.url
    if kind.endswith(".sheet"):
        with zipfile.ZipFile(io.BytesIO(reply.content)) as book:
            for name in book.namelist():
                if name.endswith(".xml"):
                    ElementTree.fromstring(book.read(name))
    return reply


@pytest.fixture
def safe_renderer(monkeypatch):
    """Fails the test where the renderer would abort the process that runs it."""
    draw = vl_convert.vegalite_to_svg

    def checked(spec, **options):
        assert not NOT_XML.search(json.dumps(json.loads(spec), ensure_ascii=False))
        return draw(spec, **options)

    monkeypatch.setattr(vl_convert, "vegalite_to_svg", checked)
