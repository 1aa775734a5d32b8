"""Numbers written for the eye."""

from equikern.exact import Number, readable, text

GROUPED_DIGITS = 120
"""Longer numbers get no thousands separators: nobody counts the groups."""

SHORT_DIGITS = 9
"""The most digits that a label or a narrow column shows in full."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def full(value: Number) -> str:
    """Write a number exactly, with thousands separators."""
    written = readable(value)
    whole, point, decimals = written.removeprefix("-").partition(".")
    if "/" in written or len(whole) > GROUPED_DIGITS:
        return written
    return f"{'-' * (value < 0)}{int(whole):,}{point}{decimals}"


def short(value: Number, room: int = SHORT_DIGITS) -> str:
    """Write a number of more than `room` digits with three, after ``≈`` if that rounds it."""
    if sum(map(str.isdigit, readable(value))) <= room:
        return full(value)
    top, bottom = abs(value.numerator), value.denominator
    exponent = len(text(top)) - len(text(bottom)) - 1
    while True:
        scale = 10 ** abs(exponent - 2)
        above, below = (top, bottom * scale) if exponent > 2 else (top * scale, bottom)
        digits = (2 * above + below) // (2 * below)
        if digits < 1000:
            break
        exponent += 1
    sign = "≈" * (digits * below != above) + "-" * (value < 0)
    if -3 <= exponent < 3:
        return f"{sign}{digits * 10.0 ** (exponent - 2):.3g}"
    mantissa = "" if digits == 100 else f"{digits / 100:g}\N{MULTIPLICATION SIGN}"
    return f"{sign}{mantissa}10{str(exponent).translate(_RAISED)}"


def counted(count: int, noun: str) -> str:
    """Write ``1 row`` or ``1,200 rows``."""
    return f"{short(count)} {noun}{'s' * (count != 1)}"
