"""From bytes to text, in a file that seldom says how it was encoded."""

import codecs
import re
from contextlib import suppress

from app.files.cells.vocabulary import meaning

_SAMPLE = 50_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding)=["']?([\w-]+)""", re.I)
# Programs that declare one of these write Windows' larger form of it.
_WIDER = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
}

_WESTERN = ("cp1252", "mac_roman", "cp850")
_ICELANDIC, _ESTONIAN = "áðéíóúýþæöø", "äõöüšž"
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",
    "äöüßé",
    "æøåäöéèêóòôü",
    "áéíñóúü",
    "áàâãçéêíóôõú",
    "àèéìíòóùúáçï",
)
_CENTRAL_ALPHABETS = (
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áäčďéíĺľňóôŕšťúýž",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
)
_OTHER_LATIN = {
    "cp1250": _CENTRAL_ALPHABETS,
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", _ESTONIAN),
    "iso8859-2": _CENTRAL_ALPHABETS,
}
# What their letters look like in Windows' Western code page, and Western words do not.
_MISREAD = re.compile(
    r"[a-z][£¥³¹¿±¶¼¾¯\ufffd]+[a-z]|[£¥¯][a-z]{3}|[a-z]{3}[³¹¿](?=[a-z ])"
    r"|[ýþð]|õ(?!e)|ç[b-df-np-tv-z]|ñ[b-df-np-tv-z]",
    re.I,
)
# For each other script, the bytes of its commonest characters: kana and the first level of kanji,
# the first levels of GB 2312 and Big5, Hangul, and the letters of the two alphabets.
_OTHER_SCRIPTS = {
    "cp1251": rb"[\xc0-\xff\xa8\xb8\xaa\xba\xaf\xbf\xb2\xb3\xb9]",
    "koi8-r": rb"[\xc0-\xff\xa3\xb3]",
    "cp866": rb"[\x80-\xaf\xe0-\xf1]",
    "cp1253": rb"[\xa2\xb8-\xba\xbc\xbe-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6].",
}
_ALPHABETIC = ("cp1251", "koi8-r", "cp866", "cp1253")


def decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:2000].rstrip(b"\0")
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or _declared(content) or _code_page(content), "replace")
    else:
        with suppress(UnicodeError):  # UTF-8 that was opened as Windows text, and saved again.
            text = text.lstrip("\ufeff").encode("cp1252").decode("utf-8")
    return text.rstrip("\0\x1a").lstrip("\ufeff")


def _declared(content: bytes) -> str | None:
    """The code page that a web page or an XML file names, unless it is plainly not in it."""
    if content[:_SAMPLE].lstrip().startswith(b"<") and (
        said := _DECLARED.search(content[:_SAMPLE])
    ):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(said[1].decode().lower().removeprefix("x-")).name
            if not name.startswith("utf") and b"<a>\\u".decode(name, "replace") == "<a>\\u":
                return _WIDER.get(name, name)
    return None


def _code_page(content: bytes) -> str:
    """A Western one, unless the words make no sense in it and do in another."""
    sample = content[:_SAMPLE]
    mostly = sample.decode("utf-8", "replace")
    sound = len(re.findall("[\xa0-\u017f]", mostly)), len(re.findall("[\u0180-\ufffc]", mostly)) / 5
    if max(sound) > mostly.count("\ufffd"):
        return "utf-8"
    western = max(_WESTERN, key=lambda encoding: _sense(sample.decode(encoding, "replace")))
    parts = dict.fromkeys(re.findall(rb"[@-~\x80-\xff]+", sample))
    words = [word for word in parts if not word.isascii()]
    if _in_another_script(words):
        return _other_script(words) or western
    if _sense(b" ".join(w for w in words if len(w) > 2).decode(western, "replace")):
        return western
    return _other_latin(b" ".join(words)) or western


def _sense(text: str) -> int:
    """How many known words, and marks between figures, come out of the bytes beyond ASCII."""
    # A symbol in the midst of letters is a misread one, and does not make two words of them.
    runs = re.findall(r"[^\s\0-@\[-`{-~–—‘’“”]{2,}", text)
    words = {word for word in runs if word.isalpha() and not word.isascii()}
    known = sum(not meaning(word).rest for word in words)
    return known + len(set(re.findall(r"\d\xa0\d|\d–\d|[,;\t][–—][,;\t]", text)))


def _in_another_script(words: list[bytes]) -> bool:
    """Accents are sprinkled through Latin words. Other scripts leave little ASCII in theirs."""
    beyond = [[byte for byte in word if byte > 127] for word in words]
    return any(len(set(each)) > 2 for each in beyond) and (
        sum(map(len, beyond)) > 0.6 * sum(map(len, words))
    )


def _other_script(words: list[bytes]) -> str | None:
    """Of the code pages in which these are common characters, the one most like a language.

    A spreadsheet has too few words for the library's statistics alone.
    """
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    shares = {encoding: _common_share(words, encoding) for encoding in _OTHER_SCRIPTS}
    if (most := max(shares.values())) < 0.6:
        return None
    likely = [encoding for encoding, share in shares.items() if share > most - 0.03]
    # Chinese would hardly keep to the part of its code that Korean uses.
    if "cp949" in likely and not set(likely) & set(_ALPHABETIC):
        return "cp949"
    best = from_bytes(sample, cp_isolation=likely, threshold=1, enable_fallback=False).best()
    return best.encoding if best else likely[0]


def _common_share(words: list[bytes], encoding: str) -> float:
    common, total = 0, 0
    for word in words:
        text = word.decode(encoding, "replace")
        letters = [letter for letter in text if not letter.isascii()]
        total += len(letters)
        if "\ufffd" not in text and (encoding not in _ALPHABETIC or _is_word(text)):
            pattern = _OTHER_SCRIPTS[encoding]
            common += sum(bool(re.fullmatch(pattern, c.encode(encoding), re.S)) for c in letters)
    return common / max(total, 1)


def _is_word(text: str) -> bool:
    """In one case or with a capital, in one script, and spelt as Greek or Cyrillic can be."""
    cased = text.islower() or text.isupper() or text.istitle()
    unlikely = (
        r"[a-z]|ς\w|^[ъыь]|^[^аеёиоуыэюяіїєъαεηιουωάέήίόύώ]{4}|[άέήίόύώΐΰ].*[άέήίόύώΐΰ]|[ΐΰϊϋ]"
    )
    unaccented = len(text) > 4 and not text.isupper() and re.fullmatch("[α-ω]+", text.lower())
    return cased and not unaccented and not re.search(unlikely, text.lower())


def _other_latin(words: bytes) -> str | None:
    """The code page in which every letter is of one language, if they look wrong as Western."""
    western = words.decode("cp1252", "replace")
    letters = _letters(western)
    icelandic = letters <= set(_ICELANDIC) and (letters & set("áéíóúæ") and letters & set("ðþ"))
    if icelandic or letters <= set(_ESTONIAN):
        return None
    # A Western file may hold several languages, but no one word of it does.
    mixed = any(
        not any(_letters(word) <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
        for word in re.findall(r"[^\W\d_ºª¹²³¼½¾µ]+", western)
    )
    if not (mixed or _MISREAD.search(western)):
        return None
    for encoding, alphabets in _OTHER_LATIN.items():
        own = _letters(words.decode(encoding, "replace"))
        if own != letters and any(own <= set(alphabet) for alphabet in alphabets):
            return encoding
    return None


def _letters(text: str) -> set[str]:
    """The characters beyond ASCII, in lower case, without the punctuation that all pages share."""
    return {c if c == "İ" else c.lower() for c in set(text) - set("\xa0–—‘’“”„…°€§") if c > "~"}
