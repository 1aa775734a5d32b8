"""Names from files, made safe to show."""

import unicodedata

# Controls, invisible formatting (which can reverse the text around it), lone surrogates,
# unassigned code points and line breaks.
_HIDDEN = frozenset({"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"})

# Zero-width joiners are part of ordinary spelling in Persian and the Indic scripts.
_JOINERS = "\u200c\u200d"


def printable(name: str) -> str:
    """Spell out, as Python escapes, each character that would act on a terminal or hide itself."""
    if name.isprintable():
        return name
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _HIDDEN and character not in _JOINERS
        else character
        for character in name
    )


def shortened(name: str, width: int) -> str:
    """Make a name printable, and cut its middle out if it is longer than `width`."""
    shown = printable(name)
    if len(shown) <= width:
        return shown
    tail = (width - 1) // 3
    return f"{shown[: width - 1 - tail]}…{shown[len(shown) - tail :]}"
