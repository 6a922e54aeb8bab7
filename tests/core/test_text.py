import sys
import unicodedata

from simcore.base.plain_text import plain_text


def test_only_controls_surrogates_and_noncharacters_are_replaced():
    def unfit(character):
        point = ord(character)
        if point & 0xFFFE == 0xFFFE or 0xFDD0 <= point <= 0xFDEF:
            return True
        return unicodedata.category(character) in ("Cc", "Cs") and character not in "\t\n\r"

    every = "".join(map(chr, range(sys.maxunicode + 1)))
    same = plain_text(every) == "".join("\ufffd" if unfit(each) else each for each in every)
    assert same
