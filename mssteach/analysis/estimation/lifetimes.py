"""Estimate a lifetime from times, some of which had not ended, and ask if a constant rate will do.

`stays.py` finds the times, and `likelihood.py` the parameters and their intervals.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from mssteach import limits
from mssteach.analysis.estimation.dependence import direction, distortion_notes, distortions
from mssteach.analysis.estimation.likelihood import Likelihood
from mssteach.analysis.estimation.stays import Sample, listed_sample, logged_sample
from mssteach.chains.histories import Simulation
from mssteach.files.log_times import Settings
from mssteach.files.logs import check_time_unit, read_log
from mssteach.files.storage import Upload
from mssteach.files.tables.states import States
from mssteach.model.blocks import System
from mssteach.model.checks import Array, Mask, ModelError, check_limit, is_list, listed, quoted
from mssteach.model.component import Transition
from mssteach.model.lifetimes import Ageing, Gamma, Lifetime, Lognormal, Weibull, as_lifetime
from mssteach.model.log import Log, checked_confidence

# Each of our families in SciPy, with our names for its shape and its scale.
_OURS: dict[str, tuple[Any, Any, list[str]]] = {
    "weibull": (Weibull, stats.weibull_min, ["shape", "scale"]),
    "gamma": (Gamma, stats.gamma, ["shape", "scale"]),
    "lognormal": (Lognormal, stats.lognorm, ["sigma", "median"]),
    "constant": (lambda scale: Weibull(scale, 1), stats.expon, ["scale"]),
}
_NESTING = ("weibull_min", "gamma", "gengamma", "exponweib")  # With shapes of 1, a constant rate.
FEW_FAILURES = 20  # With so many, the test still misses a Weibull shape of 1.5 half the time.


@dataclass(frozen=True, eq=False, repr=False)
class LifetimeFit:
    """A fitted lifetime, the intervals of its parameters, and how a constant rate compares.

    `p_value` is the chance that a constant rate gives data which favour this family so much.
    It is None unless the constant rate is a special case of the family.
    """

    lifetime: Lifetime
    intervals: dict[str, tuple[float, float]]
    log_likelihood: float
    constant_rate: float
    p_value: float | None
    verdict: str
    times: Array
    censored: Mask
    confidence: float
    time_unit: str
    notes: tuple[str, ...]
    _event: str = "failure"

    @property
    def aic(self) -> float:
        """Akaike's criterion. Of several families fitted to the same times, the lowest is best."""
        return 2 * len(self.intervals) - 2 * self.log_likelihood

    def __repr__(self) -> str:
        return "\n".join([*summary(self), self.verdict, *self.notes])


def summary(fit: LifetimeFit) -> list[str]:
    """A title, and a line for each parameter. Four digits are the same on every machine."""
    family = repr(fit.lifetime).partition("(")[0]
    if list(fit.intervals) == ["scale"] and isinstance(fit.lifetime, Weibull):
        family = "Constant rate"
    censored = int(fit.censored.sum())
    counts = f"{_count(len(fit.times) - censored, fit._event)} and {censored:,} censored"
    values, unit = fit.lifetime.parameters, f" ({fit.time_unit})" * bool(fit.time_unit)
    return [
        f"{family} from {counts}, with {100 * fit.confidence:g}% intervals",
        *(
            f"  {name}: {_rounded(values[name])} ({_rounded(lower)} to {_rounded(upper)})"
            for name, (lower, upper) in fit.intervals.items()
        ),
        f"  mean{unit}: {_rounded(fit.lifetime.mean)}",
    ]


def estimate_lifetime(
    data: object,
    family: object = Weibull,
    *,
    censored: Sequence[bool] | Mask | None = None,
    component: object = None,
    transition: str | Transition = "failure",
    from_new: bool | None = None,
    confidence: float = 0.95,
    time_unit: str | None = None,
    day_first: bool | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    units: Mapping[str, str] | None = None,
    states: States = None,
    observed: Sequence[object] | None = None,
) -> LifetimeFit:
    """The most likely lifetime, from a list of times, a table of lifetimes or a log.

    `family` is `Weibull`, `Gamma`, `Lognormal`, `"constant"` or a family of `scipy.stats`.
    With a list, `censored` is True for each time at which the unit still worked.
    With a log, `component` names whose stays to take, and `transition` what ends them:
    `"failure"`, `"repair"` or two states. `from_new` says whether a stay under way when
    observation began was new then; by default only one at time 0 was, and others are left out.
    The remaining arguments are those of `estimate_rates`.

    >>> fit = estimate_lifetime([120, 340, 500], censored=[False, False, True])
    >>> round(fit.lifetime.shape, 2), fit.p_value < 0.05
    (1.48, False)
    """
    confidence = checked_confidence(confidence)
    if from_new is not None and not isinstance(from_new, bool | np.bool_):
        raise ModelError(f"from_new is {quoted(from_new)}. Give True or False.")
    check_time_unit(time_unit)
    options: dict[str, Any] = {"columns": columns, "units": units, "sheet": sheet}
    options |= {"encoding": encoding, "decimal": decimal}
    data, is_times = _as_data(data)
    if is_times:
        others = options | {"component": component, "from_new": from_new, "day_first": day_first}
        for name, value in (others | {"states": states, "observed": observed}).items():
            if value is not None:
                raise ModelError(f"{name} is for a table or a log, not a list of times. Drop it.")
        sample = listed_sample(data, censored)
        if isinstance(transition, str) and transition == "repair":
            sample = replace(sample, transition=(0, 1))
        return _fitted(sample, family, confidence, time_unit or "")
    if censored is not None:
        raise ModelError(
            "censored goes with a list of times. For a table, name the column that holds the "
            "flags, with columns={'censored': 'its header'}."
        )
    settings = Settings(day_first, states, observed, as_lifetimes=True)
    log = read_log(
        data.log if isinstance(data, Simulation) else data, time_unit, settings, **options
    )
    sample = logged_sample(log, component, transition, from_new)
    if isinstance(data, Simulation):
        sample = replace(sample, notes=sample.notes + _warnings(data.system, sample))
    return _fitted(sample, family, confidence, log.time_unit)


def _as_data(data: Any) -> tuple[Any, bool]:
    """The data, with an iterator listed and pairs as a table; and whether it is plain times."""
    if isinstance(data, int | float | np.number | Lifetime) or data is None:
        raise ModelError(
            f"The data are {quoted(data)}. Give a list of lifetimes like [120, 340, 500], a "
            "table or a log."
        )
    if hasattr(data, "itertuples") or isinstance(data, Upload | Log) or not is_list(data):
        return data, False
    rows = listed(data, "estimate_lifetime")
    if not any(is_list(row) or isinstance(row, Mapping | np.void) for row in rows[:1]):
        return rows, True
    if all(type(row) in (list, tuple, np.ndarray) and len(row) == 2 for row in rows):
        if not all(isinstance(status, str) and status.isalpha() for _, status in rows):
            raise ModelError(
                f"The pair {quoted(rows[0])} does not say which flag means a failure. Give the "
                "times and the flags apart, like estimate_lifetime([120, 500], "
                "censored=[False, True])."
            )
        return {"lifetime": [row[0] for row in rows], "failed": [row[1] for row in rows]}, False
    return rows, False


def _warnings(system: System, sample: Sample) -> tuple[str, ...]:
    """Why a simulated system's stays are no sample of one lifetime."""
    kind, names = direction(sample.transition), set(sample.names)
    found = {key: why for key, why in distortions(system).items() if key[0] in names}
    for part in system.components:
        if part.name in names and isinstance(part.rates.get(sample.transition), Ageing):
            found[part.name, kind] = "it ages, so only its first stay begins as good as new"
    return distortion_notes({key: why for key, why in found.items() if key[1] == kind})


def _fitted(sample: Sample, family: object, confidence: float, time_unit: str) -> LifetimeFit:
    make, in_scipy, names = _family(family)
    _check_enough(sample, len(names))
    times, censored = sample.times, sample.censored
    failures, total = int((~censored).sum()), math.fsum(times)
    rate = failures / total
    constant = failures * (math.log(rate) - 1)
    if in_scipy is stats.expon:  # Garwood's interval, as in `estimate_rates`.
        tail = (1 - confidence) / 2
        low, high = stats.gamma.ppf([tail, 1 - tail], [failures, failures + censored.any()])
        values, ends, maximum = [1 / rate], [(float(total / high), float(total / low))], constant
    else:
        likelihood = Likelihood(in_scipy, times, censored)
        values, maximum = likelihood.parameters, likelihood.maximum
    try:
        lifetime = make(**dict(zip(names, values, strict=True)))
    except ModelError as error:
        shown = ", ".join(f"{name}={value:.3g}" for name, value in zip(names, values, strict=True))
        raise ModelError(
            f"The best fit, with {shown}, has no mean that a lifetime could have. Check the "
            "times, or take another family."
        ) from error
    p_value = None
    if in_scipy is stats.expon:
        verdict = f"The rate is {rate:.4g}. To test whether it is constant, fit a Weibull."
    else:
        ends = likelihood.intervals(confidence)
        if in_scipy.name in _NESTING:
            p_value = likelihood.p_value(constant)
        gain = 2 * (maximum - constant) - 2 * (len(names) - 1)
        verdict = _verdict(sample, lifetime, rate, p_value, gain, 1 - confidence)
    by_name = dict(zip(names, ends, strict=True))
    intervals = {name: by_name[name] for name in lifetime.parameters if name in by_name}
    found = lifetime, intervals, maximum, rate, p_value, verdict
    event = direction(sample.transition)
    return LifetimeFit(*found, times, censored, confidence, time_unit, sample.notes, event)


def _family(family: Any) -> tuple[Any, Any, list[str]]:
    """What makes the lifetime, SciPy's family, and the names of its shapes and its scale."""
    name = family.__name__ if isinstance(family, type) else family
    if isinstance(name, str) and (key := name.lower().replace("exponential", "constant")) in _OURS:
        return _OURS[key]
    if not isinstance(family, stats.rv_continuous):
        raise ModelError(
            f"The family is {quoted(getattr(family, '__name__', family))}. Give Weibull, Gamma, "
            "Lognormal, 'constant' or one like scipy.stats.fisk, without parameters."
        )
    if tuple(family.support(*[1.0] * family.numargs)) != (0, math.inf):
        raise ModelError(
            f"The times of scipy.stats.{family.name} do not run from 0 to infinity. Take a "
            "family whose times do, like scipy.stats.fisk or scipy.stats.invgauss."
        )
    names = [*(family.shapes or "").replace(",", " ").split(), "scale"]
    return lambda **values: as_lifetime(family(**values)), family, names


def _check_enough(sample: Sample, parameters: int) -> None:
    advice = "Take a part of them, or simulate fewer runs."
    check_limit(len(sample.times), limits.ROWS, "There are {} lifetimes to fit", advice)
    ended, event = sample.times[~sample.censored], direction(sample.transition)
    said = "".join(f" {note}" for note in sample.notes[-1:])
    if not len(sample.times):
        raise ModelError(f"There are no lifetimes to fit.{said}")
    if not len(ended):
        raise ModelError(
            f"Every lifetime is censored: with no {event} in a total time of "
            f"{sample.times.sum():.4g}, they only suggest a rate below "
            f"{-math.log(0.05) / sample.times.sum():.3g}. Observe for longer.{said}"
        )
    if len(ended) < parameters:
        raise ModelError(
            f"{_count(len(ended), event)} cannot tell {parameters} parameters. Observe for "
            f"longer, or fit the family 'constant'.{said}"
        )
    if parameters > 1 and ended.min() > sample.times.max() * (1 - 1e-6):
        raise ModelError(
            f"Every {event} came after the same time, {ended[0]:g}, and nothing lasted longer, "
            f"so there is no spread to fit. Use Fixed({ended[0]:g}), or give finer times."
        )


def _verdict(
    sample: Sample, lifetime: Lifetime, rate: float, p_value: float | None, gain: float, risk: float
) -> str:
    """`gain` is how much lower the family's AIC is than the constant rate's."""
    failures = int((~sample.censored).sum())
    if p_value is None:
        is_worse = gain > 4
        evidence = (
            f"its AIC is {abs(gain):.1f} {'higher' if gain > 0 else 'lower'}. That is only a "
            "guide; a Weibull fit gives a test"
        )
    else:
        is_worse = p_value < risk
        chance = f"p = {p_value:.2g}" if p_value >= 0.001 else "p < 0.001"
        evidence = f"{chance} in a likelihood-ratio test"
    if not is_worse:
        text = f"A constant rate of {rate:.4g} would do as well: {evidence}."
        few = _count(failures, direction(sample.transition))
        return text + f" But {few} can show only a strong effect of age." * (
            failures < FEW_FAILURES
        )
    text = f"A constant rate would not do as well: {evidence}."
    if isinstance(lifetime, Weibull | Gamma):
        text += f" The hazard {'rises' if lifetime.shape > 1 else 'falls'} with age."
    return text


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}"
