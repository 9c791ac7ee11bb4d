"""Check each step of the project. A report names a likely cause, and never the right value."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from numbers import Real

from mssteach.analysis.estimation.fits import Fit
from mssteach.analysis.estimation.rates import estimate_rates
from mssteach.files.tables.report import ReadWarning
from mssteach.files.tables.units import HOURS
from mssteach.model.checks import ModelError, quoted
from mssteach.teaching.project.case import YEAR, Case
from mssteach.teaching.project.handed_out import COLUMNS, OBSERVED
from mssteach.teaching.tasks import Report

TOLERANCE = 0.01
AFRESH = "To start again, rename your file and run the cell with mss.project once more."


def checked_step(case: Case, step: str, answer: object) -> Report:
    """Whatever the answer is, this returns a report."""
    if not isinstance(step, str) or step not in _STEPS:
        raise ModelError(f"There is no step {quoted(step)}. Choose from {quoted(list(_STEPS))}.")
    title, faults = _STEPS[step]
    if answer is None or answer is Ellipsis:
        advice = "Write your lines in place of the dots, and run the cell."
        return Report("unfinished", f"{title}: no answer yet.", hint=advice)
    if fault := next(faults(case, answer), ""):
        return Report("wrong", f"✗ {title}: not yet.", hint=fault)
    return Report("right", f"✓ {title}: right.")


def fitted(log: object) -> Fit:
    """The rates per year in a log of the project."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadWarning)
        return estimate_rates(log, columns=COLUMNS, observed=OBSERVED, time_unit="year")


def _log_faults(case: Case, log: object) -> Iterator[str]:
    try:
        fit = fitted(log)
    except ModelError as error:
        yield f"{error} {AFRESH}"
    else:
        yield from _count_faults(case, fit)
        for kind in case.stages:
            if not _is_near(fit[kind].exposure[0] * YEAR, case.tally(kind).hours_down):
                yield f"The {kind}s' time down is not that in the book. Did a date change? {AFRESH}"


def _count_faults(case: Case, fit: Fit) -> Iterator[str]:
    if list(fit) == ["component"]:
        yield "All the machines are pooled. Say which column names the 'component', their kind."
    if len(fit) != len(case.stages) or set(fit) != set(case.stages):
        yield (
            f"The works has {len(case.stages)} kinds of machine, and the log has {len(fit)}: "
            f"{quoted(sorted(fit))}. Look at each odd row, and at its neighbours."
        )
    for kind in case.stages:
        failures, repairs = (fit[kind].counts.get(step, 0) for step in [(1, 0), (0, 1)])
        right = case.tally(kind)
        if failures > right.failures:
            yield f"The {kind}s have too many failures. Read each remark: is every stop a failure?"
        if failures < right.failures and failures == repairs == right.repairs:
            yield f"The {kind}s lack a failure. An outage that is not yet over is still a failure."
        if failures < right.failures:
            yield f"The {kind}s have too few failures. Did you delete a true one? {AFRESH}"
        if repairs != right.repairs:
            yield f"The {kind}s' finished repairs are not those in the book. Add or drop no end."


def _rate_faults(case: Case, fit: object) -> Iterator[str]:
    if not isinstance(fit, Fit) or fit.method != "mle":
        yield "Give the result of mss.estimate_rates, with its usual method."
        return
    for kind in set(fit) & set(case.stages):
        own, right = fit[kind], case.tally(kind)
        years = float(HOURS.get(own.time_unit, YEAR) / YEAR)
        if not _is_near(
            sum(own.exposure.values()) * years * YEAR, right.hours_up + right.hours_down
        ):
            yield "The time watched is wrong. Give observed, up to the day after the log's last."
    yield from _count_faults(case, fit)
    for kind in case.stages:
        own, right = fit[kind], case.tally(kind)
        if own.time_unit != "year":
            yield 'Give the rates per year, with time_unit="year".'
        if not _is_near(own.rates[0, 1], right.repair):
            yield f"The {kind}s' repair rate is not that of the book. Check the log first."


def _hour_faults(case: Case, hours: object) -> Iterator[str]:
    right = case.hours_short()
    if not isinstance(hours, Real):
        yield "Give one number: the hours in a year for which the works is short."
    elif not _is_near(hours, right):
        slips = {f"{why}.": slip.hours_short() for why, slip in case.slips().items()} | {
            "That is the share of the time. A year has 8,760 hours.": right / YEAR,
            "That is the availability. We want the hours short.": 1 - right / YEAR,
            "Those are the hours in which the load is met.": YEAR - right,
            "Those are days. Give hours.": right / 24,
        }
        named = [why for why, value in slips.items() if _is_near(hours, value)]
        yield " Or: ".join(named) or (
            "Check the counts and capacities against the letter. Machines of one kind are in "
            "parallel, and the kinds are in series."
        )


def _ranking_faults(case: Case, ranking: object) -> Iterator[str]:
    values = _by_name(ranking)
    kinds = {name.partition("#")[0] for name in values}
    if kinds != set(case.stages):
        yield (
            "Give the list that .ranking() returns, for the works as it is. Its machines must be "
            f"called {quoted(list(case.stages))}."
        )
    right = case.potentials()
    if not all(_is_near(value, right[name.partition("#")[0]]) for name, value in values.items()):
        yield "Rank by the improvement potential, against the whole load table."


def _cost_faults(case: Case, costs: object) -> Iterator[str]:
    values, right = _by_name(costs), case.costs()
    if set(values) != set(right):
        yield f"Give a dictionary with a number for each of {quoted(list(case.prices))}."
    for offer, price in case.prices.items():
        if not _is_near(values[offer], right[offer]):
            slips = {
                "Add the offer's price.": right[offer] - price,
                "That is its saving. Give its whole cost.": right["nothing"] - right[offer],
                "The penalty is for each hour short.": price + (right[offer] - price) / YEAR,
                "Give it in euros, not in thousands.": right[offer] / 1000,
                "The works has not changed in your model.": price + right["nothing"],
            }
            named = (why for why, value in slips.items() if _is_near(values[offer], value))
            usual = "Start from the works as it is, and make only this offer's change."
            yield f"The cost of {offer!r} is wrong. {next(named, usual)}"


def _by_name(answer: object) -> Mapping[str, float]:
    """Numbers by name, or none if the answer is neither a dictionary nor pairs of these."""
    try:
        return {str(k).lower(): float(value) for k, value in dict(answer).items()}  # type: ignore[call-overload]
    except (TypeError, ValueError, OverflowError):
        return {}


def _is_near(given: float | Real, right: float | Fraction) -> bool:
    return bool(abs(given - right) <= TOLERANCE * abs(right))  # type: ignore[operator]


_STEPS: dict[str, tuple[str, Callable[[Case, object], Iterator[str]]]] = {
    "log": ("Step 1, the log", _log_faults),
    "rates": ("Step 2, the rates", _rate_faults),
    "hours": ("Step 3, the hours short", _hour_faults),
    "ranking": ("Step 4, the ranking", _ranking_faults),
    "costs": ("Step 5, the costs", _cost_faults),
}
