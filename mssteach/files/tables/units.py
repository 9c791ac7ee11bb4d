"""Units as people write them in headers and cells. A year is 8,760 hours."""

import re
import unicodedata
from fractions import Fraction

HOURS = {
    "second": Fraction(1, 3600),
    "minute": Fraction(1, 60),
    "hour": Fraction(1),
    "day": Fraction(24),
    "week": Fraction(168),
    "month": Fraction(730),
    "year": Fraction(8760),
}
_SHORT = {
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs",
    "day": "d",
    "week": "wk wks",
    "month": "mo mth mths",
    "year": "a y yr yrs annum",
}
_SPELLINGS = {word: unit for unit in HOURS for word in [unit, unit + "s", *_SHORT[unit].split()]}
_SCALES = {"": 1, "100": 100, "1000": 10**3, "thousand": 10**3, "million": 10**6}
_SCALES |= {form: 10**n for n in (3, 6, 9) for form in (f"10^{n}", f"1e{n}", str(10**n))}
_EVENTS = r"(?:1|f|r|occ|occurrences?|failures?|repairs?|events?|times)?"
_OUTPUT = re.compile(r"[kmg]?(?:w|va|wh)[et]?|%|pu|kg|t|tons?|tonnes?|l|m3|[kmg]bps|gpm|hp")


def time_unit(text: str) -> str | None:
    """The unit of time that `text` names, if it names one.

    >>> time_unit("Hrs"), time_unit("MW")
    ('hour', None)
    """
    return _SPELLINGS.get(_folded(text))


def rate_unit(text: str) -> tuple[int, str] | None:
    """How many of which unit of time a rate is counted over.

    >>> rate_unit("year⁻¹"), rate_unit("failures per million hours")
    ((1, 'year'), (1000000, 'hour'))
    """
    text = _folded(text)
    if text in ("fit", "fits"):
        return 10**9, "hour"
    found = re.fullmatch(rf"{_EVENTS}(?:/|per)(.+)|(.+?)\^?-1", text)
    if not found:
        return None
    period = found[1] or found[2]
    for scale, count in _SCALES.items():
        unit = period[len(scale) :]
        if period.startswith(scale) and unit:
            if unit in _SPELLINGS:
                return count, _SPELLINGS[unit]
            if unit.removesuffix("s") in ("cycle", "km", "mile", "demand", "start"):
                return count, unit.removesuffix("s")
    return None


def is_unit(text: str) -> bool:
    """Whether `text` is a unit of time, of rate or, among the common ones, of performance."""
    top, _, bottom = _folded(text).partition("/")
    return bool(time_unit(text) or rate_unit(text) or (_OUTPUT.fullmatch(top) and len(bottom) < 8))


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings mean one unit. Case matters only where it can: mW is not MW."""
    if time_unit(first) or time_unit(second):
        return time_unit(first) == time_unit(second)
    if rate_unit(first):
        return rate_unit(first) == rate_unit(second)
    return _folded(first) == _folded(second) and {first[:1], second[:1]} != {"m", "M"}


def _folded(text: str) -> str:
    text = re.sub("(?<=10)(?=[³⁶⁹])", "^", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    return re.sub(r"</?sup>|[\s_.,{}$]", "", text)
