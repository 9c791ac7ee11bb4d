"""Units as people write them in headers and cells. A year is 8,760 hours."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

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
_SCALES |= {"k": 10**3, "000": 10**3, "billion": 10**9}
_SCALES |= {f"{word}sof": _SCALES[word] for word in ("thousand", "million")}
_EVENTS = r"(?:1|f|r|occ|occurrences?|failures?|faults?|outages?|repairs?|events?|times|no)?"
_NAMED_RATES = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6, "pmh": 10**6}  # Hours.
_SMALL = re.compile(r"[×x*·]? ?(?:10\^?|1?e)-(\d\d?)(?!\d)|%")
SCALE = re.compile(  # As in 'λ (×10⁻³) (1/h)'.
    r"(in )?([x×*]? ?(10|1?e-?\d).{0,6}|'?000s?|%|‰|thousands?|millions?)", re.I
)
CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£¥\u20a0-\u20c0]|(?i:usd|eur(?:os?)?|gbp|chf|jpy|cny|rmb|inr|[ca][au]d|nzd"
    r"|[sn][eo]k|dkk|pln|czk|huf|ron|rub|brl|mxn|zar|krw|kr\.?|zł|kč|fr\.|rs\.?|dollars?))"
)
_OUTPUT = re.compile(r"[kmg]?(?:w|va|wh)[et]?|%|pu|kg|t|tons?|tonnes?|l|m3|[kmg]bps|gpm|hp|mld|mgd")


def time_unit(text: str) -> str | None:
    """The unit of time that `text` names, if it names one.

    >>> time_unit("Hrs"), time_unit("MW")
    ('hour', None)
    """
    return _SPELLINGS.get(_folded(text))


@lru_cache(256)
def rate_unit(text: str) -> tuple[int, str] | None:
    """How many of which unit of time a rate is counted over.

    >>> rate_unit("year⁻¹"), rate_unit("failures per million hours")
    ((1, 'year'), (1000000, 'hour'))
    >>> rate_unit("10⁻⁶/h"), rate_unit("%/1000 h")
    ((1000000, 'hour'), (100000, 'hour'))
    """
    text = _normal(text)
    small = _SMALL.search(text)
    if small and re.search(r"(/|per) ?$", text[: small.start()]):
        return None
    share = 10 ** int(small[1] or 2) if small else 1
    text = _folded(_SMALL.sub("", text, count=1))
    if text in _NAMED_RATES:
        return share * _NAMED_RATES[text], "hour"
    found = re.fullmatch(rf"{_EVENTS}(?:/|per)(.+)|(.+?)\^?-1", text)
    if not found:
        return None
    period = re.sub(r"^[x×']|(unit|operating|service|running)-?", "", found[1] or found[2])
    for scale, count in _SCALES.items():
        unit = period[len(scale) :]
        if period.startswith(scale) and unit:
            if unit in _SPELLINGS:
                return share * count, _SPELLINGS[unit]
            if unit.removesuffix("s") in ("cycle", "km", "mile", "demand", "start"):
                return share * count, unit.removesuffix("s")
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


def measure(unit: str) -> str:
    """Whether a unit is one of "rate", "time", "share" or "level". Any other text gives ""."""
    if rate_unit(unit):
        return "rate"
    if rate_unit(f"per {unit}"):
        return "time"
    if _folded(unit) in ("%", "percent"):
        return "share"
    return "level" if is_unit(unit) else ""


def _normal(text: str) -> str:
    text = re.sub("(?<=10)(?=[³⁶⁹])", "^", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    return re.sub(r"</?sup>|[{}$]", "", text)


@lru_cache(256)
def _folded(text: str) -> str:
    return re.sub(r"[\s_.,]", "", _normal(text))
