"""Numbers and lists that are meant to be heard."""

import math
from collections.abc import Iterable


def spoken(value: float, digits: int = 3) -> str:
    """A number with no raised digits, which voices drop. A probability keeps its nines.

    >>> [spoken(value) for value in (0.81089, 0.999979, 12345.6, 2.5e-7, math.inf)]
    ['0.811', '0.999979', '12,346', '2.5 times 10 to the minus 7', 'infinity']
    """
    if not math.isfinite(value):
        return "unknown" if math.isnan(value) else "minus " * int(value < 0) + "infinity"
    if 0.99 < value < 1 - 1e-12:
        digits = max(digits, int(-math.log10(1 - value)) + 2)
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:,.0f}"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10 to the {'minus ' * (int(exponent) < 0)}{abs(int(exponent))}"
    return power if mantissa == "1" else f"{mantissa} times {power}"


def listed(parts: Iterable[str]) -> str:
    """
    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *first, last = [*parts] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (int(count) != 1)}"
