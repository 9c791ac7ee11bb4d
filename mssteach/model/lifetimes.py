"""Lifetimes: how long a stay in a state lasts, when its rate is not constant.

Each way out of a state has a clock that starts on entering the state, and the first to ring
wins. A lifetime says when one clock rings. All follows from its cumulative hazard H: the clock
is still silent at age t with probability exp(−H(t)), and its hazard is dH/dt. A constant rate λ
is the case H(t) = λt.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mssteach.model.checks import Array, ModelError, PerTime, checked_times, number, quoted

LARGEST_VALUE = 1e100  # So that no sum of rates, times or levels overflows.
TIMES = {"scale", "median", "time", "loc"}  # The parameters that are times. The rest are shapes.


class Lifetime(ABC):
    """The distribution of a time. Each function of the age `t` takes a number or an array."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean time."""

    @property
    def parameters(self) -> dict[str, float]:
        """Each parameter by name."""
        return {one.name: getattr(self, one.name) for one in fields(self)}  # type: ignore[arg-type]

    def with_parameters(self, **parameters: float) -> "Lifetime":
        """The same kind of lifetime with these parameters changed."""
        for name in parameters.keys() - self.parameters.keys():
            known = ", ".join(self.parameters)
            raise ModelError(f"{self!r} has no parameter {quoted(name)}. It has {known}.")
        return self._rebuilt(self.parameters | parameters)

    def with_mean(self, mean: float) -> "Lifetime":
        """The same shape, stretched to this mean.

        >>> Gamma(1, 4).with_mean(1000)
        Gamma(scale=250, shape=4)
        """
        stretch = positive(mean, "The mean time") / self.mean
        times = self.parameters.keys() & TIMES
        return self.with_parameters(**{name: self.parameters[name] * stretch for name in times})

    def survival(self, t: ArrayLike) -> PerTime:
        """The probability of lasting beyond age `t`."""
        return _at(t, lambda ages: np.exp(-self._cumulative(ages)))

    def density(self, t: ArrayLike) -> PerTime:
        """The probability of ending near age `t`, per unit of time."""
        return _at(t, lambda ages: np.where(ages < math.inf, np.exp(self._log_density(ages)), 0))

    def hazard(self, t: ArrayLike) -> PerTime:
        """The rate of ending at age `t`, for one that has lasted so long."""
        return _at(t, self._hazard)

    def cumulative_hazard(self, t: ArrayLike) -> PerTime:
        """The area under the hazard up to age `t`."""
        return _at(t, self._cumulative)

    def age_at(self, cumulative_hazard: ArrayLike) -> PerTime:
        """The age at which the cumulative hazard gets to this value; log(2) gives the median."""
        return _at(cumulative_hazard, self._age)

    @abstractmethod
    def _cumulative(self, ages: Array) -> Array: ...

    @abstractmethod
    def _log_density(self, ages: Array) -> Array: ...

    @abstractmethod
    def _age(self, cumulative: Array) -> Array: ...

    def _hazard(self, ages: Array) -> Array:
        cumulative = self._cumulative(ages)
        return np.where(cumulative < math.inf, np.exp(self._log_density(ages) + cumulative), np.inf)

    def _rebuilt(self, parameters: dict[str, float]) -> "Lifetime":
        return type(self)(**parameters)

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            vars(self)[name] = positive(value, f"{type(self).__name__}: the {name}")
        self._check_mean()

    def _check_mean(self) -> None:
        try:
            mean = self.mean
        except OverflowError:
            mean = math.inf
        if not 1 / LARGEST_VALUE <= mean <= LARGEST_VALUE:
            raise ModelError(
                f"{self!r} has the mean {mean:g}, but a lifetime needs one from 1e-100 to 1e100. "
                "Check its parameters, and their order."
            )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({_arguments(self)})"


@dataclass(frozen=True, repr=False)
class Weibull(Lifetime):
    """H(t) = (t/scale)^shape. A shape above 1 is wear, and one below 1 is early failure.

    >>> round(Weibull(1000, 2).mean, 1), Weibull(1000, 2).hazard(500)
    (886.2, 0.001)
    """

    scale: float
    shape: float

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def _cumulative(self, ages: Array) -> Array:
        return (ages / self.scale) ** self.shape

    def _hazard(self, ages: Array) -> Array:
        return self.shape / self.scale * (ages / self.scale) ** (self.shape - 1)

    def _log_density(self, ages: Array) -> Array:
        cumulative = self._cumulative(ages)
        return np.where(cumulative < 1e200, np.log(self._hazard(ages)) - cumulative, -math.inf)

    def _age(self, cumulative: Array) -> Array:
        return self.scale * cumulative ** (1 / self.shape)


@dataclass(frozen=True, repr=False)
class Gamma(Lifetime):
    """For a whole `shape`: so many stages in a row, each with the constant rate 1/scale."""

    scale: float
    shape: float

    @property
    def mean(self) -> float:
        return self.scale * self.shape

    def _cumulative(self, ages: Array) -> Array:
        from scipy.special import gammainc, gammaincc

        x = ages / self.scale
        ended = gammainc(self.shape, x)
        result = np.where(ended < 0.5, -np.log1p(-ended), -np.log(gammaincc(self.shape, x)))
        if (far := (result > 600) & (x < math.inf)).any():  # Where the survival underflows.
            result[far] = np.log(self._far_hazard(x[far])) - self._log_density(ages[far])
        return result

    def _hazard(self, ages: Array) -> Array:
        far = self._cumulative(ages) > 600
        return np.where(far, self._far_hazard(ages / self.scale), super()._hazard(ages))

    def _far_hazard(self, x: Array) -> Array:
        """Legendre's continued fraction for the incomplete gamma function."""
        rest = np.zeros_like(x)
        for n in range(12, 0, -1):
            rest = n * (n - self.shape) / (x + 2 * n + 1 - self.shape - rest)
        return (1 + (1 - self.shape - rest) / x) / self.scale

    def _log_density(self, ages: Array) -> Array:
        x = ages / self.scale
        power = (self.shape - 1) * np.log(x) if self.shape != 1 else 0
        return power - x - (math.lgamma(self.shape) + math.log(self.scale))

    def _age(self, cumulative: Array) -> Array:
        from scipy.special import gammainccinv, gammaincinv

        early = gammaincinv(self.shape, -np.expm1(-cumulative))
        late = gammainccinv(self.shape, np.exp(-np.minimum(cumulative, 600)))
        ages = self.scale * np.where(cumulative < 1, early, late)
        if (far := cumulative > 600).any():
            for _ in range(6):  # Newton's method. H is nearly a straight line there.
                gap = cumulative[far] - self._cumulative(ages[far])
                ages[far] += gap / self._hazard(ages[far])
        return np.where(cumulative < math.inf, ages, math.inf)


@dataclass(frozen=True, repr=False)
class Lognormal(Lifetime):
    """The logarithm of the time is normal, around log(median) with the deviation `sigma`."""

    median: float
    sigma: float

    @property
    def mean(self) -> float:
        return self.median * math.exp(self.sigma**2 / 2)

    def _cumulative(self, ages: Array) -> Array:
        from scipy.special import log_ndtr

        return 0.0 - log_ndtr(-np.log(ages / self.median) / self.sigma)

    def _hazard(self, ages: Array) -> Array:
        return np.where(ages < math.inf, super()._hazard(ages), 0.0)

    def _log_density(self, ages: Array) -> Array:
        logs = np.log(ages / self.median)
        height = math.log(self.median * self.sigma * math.sqrt(2 * math.pi))
        return -logs * (logs / (2 * self.sigma**2) + 1) - height

    def _age(self, cumulative: Array) -> Array:
        from scipy.special import ndtri_exp

        return self.median * np.exp(-self.sigma * ndtri_exp(-cumulative))


@dataclass(frozen=True, repr=False)
class Fixed(Lifetime):
    """Always exactly this time. At that very age it is over."""

    time: float

    @property
    def mean(self) -> float:
        return self.time

    def _cumulative(self, ages: Array) -> Array:
        return np.where(ages < self.time * (1 - 1e-13), 0.0, math.inf)

    def _log_density(self, ages: Array) -> Array:
        return np.where(ages == self.time, math.inf, -math.inf)

    def _age(self, cumulative: Array) -> Array:
        return np.full_like(cumulative, self.time)


@dataclass(frozen=True, repr=False)
class FromSciPy(Lifetime):
    """A frozen distribution of `scipy.stats`, as a lifetime. `family` is the unfrozen one."""

    family: Any = field(compare=False)
    values: tuple[tuple[str, float], ...]
    key: object = None  # Its name in `scipy.stats`; for one of the user's own making, itself.

    def __post_init__(self) -> None:
        if math.isnan(negative := self.frozen.cdf(0)):
            raise ModelError(f"SciPy does not allow the parameters of {self!r}. Check their signs.")
        if negative > 1e-12:
            raise ModelError(
                f"{self!r} gives a negative time with probability {negative:.3g}. Take a "
                "distribution that starts at 0 or later, such as scipy.stats.truncnorm."
            )
        self._check_mean()

    @cached_property
    def frozen(self) -> Any:
        return self.family(**self.parameters)

    @cached_property
    def mean(self) -> float:
        return float(self.frozen.mean())

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self.values)

    def _rebuilt(self, parameters: dict[str, float]) -> Lifetime:
        return replace(self, values=_real_values(self.family.name, parameters))

    @cached_property
    def _own(self) -> Lifetime | None:
        """One of ours that is the same: it is quicker, and good where SciPy's tail underflows."""
        kinds: dict[object, Callable[..., Lifetime]]
        kinds = {"weibull_min": Weibull, "gamma": Gamma, "lognorm": Lognormal}
        kinds["expon"] = lambda scale: Weibull(scale, 1)
        *shapes, loc, scale = self.parameters.values()
        return kinds[self.key](scale, *shapes) if self.key in kinds and not loc else None

    def _hazard(self, ages: Array) -> Array:
        return self._own._hazard(ages) if self._own else super()._hazard(ages)

    def _cumulative(self, ages: Array) -> Array:
        if self._own:
            return self._own._cumulative(ages)
        ended = self.frozen.cdf(ages)
        return np.where(ended < 0.5, -np.log1p(-ended), -self.frozen.logsf(ages))

    def _log_density(self, ages: Array) -> Array:
        return self._own._log_density(ages) if self._own else np.asarray(self.frozen.logpdf(ages))

    def _age(self, cumulative: Array) -> Array:
        if self._own:
            return self._own._age(cumulative)
        early, late = self.frozen.ppf(-np.expm1(-cumulative)), self.frozen.isf(np.exp(-cumulative))
        ages = np.maximum(np.where(cumulative < 1, early, late), 0)
        if (lost := ~(ages < math.inf) & (cumulative < math.inf)).any():  # Bisect on the logarithm.
            logs = np.full(lost.sum(), math.log(self.mean))
            for step in 256 * 0.5 ** np.arange(62):
                logs += step * (self._cumulative(np.exp(logs + step)) < cumulative[lost])
            ages[lost] = np.exp(logs)
        return ages

    def __repr__(self) -> str:
        return f"scipy.stats.{self.family.name}({_arguments(self)})"


@dataclass(frozen=True, repr=False)
class Ageing(Lifetime):
    """The distribution's hazard at the time since 0, which no repair resets: as bad as old."""

    distribution: Lifetime

    def __post_init__(self) -> None:
        inner = as_lifetime(self.distribution)
        if inner is None or isinstance(inner, Ageing):
            raise ModelError(
                f"Ageing takes a distribution, like Ageing(Weibull(1000, 2)), not "
                f"{quoted(self.distribution)}. A constant rate does not age."
            )
        if (end := inner.age_at(math.inf)) < math.inf:
            raise ModelError(
                f"Ageing({inner!r}) has no hazard after time {end:g}, since no such life lasts "
                "longer. Take a distribution with no upper end, or leave out Ageing."
            )
        vars(self)["distribution"] = inner

    @property
    def mean(self) -> float:
        """The mean of the first stay."""
        return self.distribution.mean

    @property
    def parameters(self) -> dict[str, float]:
        return self.distribution.parameters

    def _rebuilt(self, parameters: dict[str, float]) -> Lifetime:
        return Ageing(self.distribution._rebuilt(parameters))

    def _cumulative(self, ages: Array) -> Array:
        return self.distribution._cumulative(ages)

    def _hazard(self, ages: Array) -> Array:
        return self.distribution._hazard(ages)

    def _log_density(self, ages: Array) -> Array:
        return self.distribution._log_density(ages)

    def _age(self, cumulative: Array) -> Array:
        return self.distribution._age(cumulative)

    def __repr__(self) -> str:
        return f"Ageing({self.distribution!r})"


def as_lifetime(value: Any) -> Lifetime | None:
    """The value as a lifetime, or None if it is no distribution."""
    if isinstance(value, Lifetime):
        return value
    if isinstance(value, type) and issubclass(value, Lifetime):
        raise ModelError(f"{value.__name__} needs its parameters, as in Weibull(1000, 2).")
    if hasattr(value, "icdf"):
        raise ModelError(
            f"{quoted(value)} is of SciPy's newer interface. Take the frozen distribution in its "
            "place, like scipy.stats.uniform(0, 2) or scipy.stats.weibull_min(2, scale=1000)."
        )
    if not hasattr(value, "rvs"):
        return None
    from scipy import stats

    family = getattr(value, "dist", value)
    if not isinstance(family, stats.rv_continuous):
        raise ModelError(
            f"The distribution {quoted(getattr(family, 'name', family))} is not that of one "
            "continuous time. Take one like scipy.stats.weibull_min(2, scale=1000), or Fixed(10)."
        )
    names = (family.shapes or "").replace(",", " ").split()
    if family is value and not isinstance(family, stats.rv_histogram):
        raise ModelError(
            f"scipy.stats.{family.name} needs its parameters. Call it with them, as in "
            "scipy.stats.weibull_min(2, scale=1000)."
        )
    given = dict(zip([*names, "loc", "scale"], getattr(value, "args", ()), strict=False))
    given = dict.fromkeys(names) | {"loc": 0, "scale": 1} | given | getattr(value, "kwds", {})
    is_stock = type(getattr(stats, family.name, None)) is type(family)
    return FromSciPy(family, _real_values(family.name, given), family.name if is_stock else family)


def is_constant(lifetime: Lifetime) -> bool:
    """Whether it is a constant rate under another name, as a Weibull of shape 1 is."""
    if isinstance(lifetime, Ageing):
        return is_constant(lifetime.distribution)
    if isinstance(lifetime, FromSciPy):
        return lifetime.key == "expon" and lifetime.parameters["loc"] == 0
    return isinstance(lifetime, Weibull | Gamma) and lifetime.shape == 1


def positive(value: object, what: str) -> float:
    """`value` as a float from 1e-100 to 1e100."""
    try:
        result = number(value, what)
    except ModelError as error:
        raise ModelError(str(error).replace("0 or more", "more than 0")) from None
    if not 1 / LARGEST_VALUE <= result <= LARGEST_VALUE:
        raise ModelError(f"{what} is {result:g}. Give more than 0: from 1e-100 to 1e100.")
    return result


def _real_values(name: str, given: dict[str, Any]) -> tuple[tuple[str, float], ...]:
    for key, value in given.items():
        if np.ndim(value) or np.asarray(value).dtype.kind not in "iuf":
            raise ModelError(f"scipy.stats.{name}: {key} is {quoted(value)}. Give one number.")
    return tuple((key, float(value)) for key, value in given.items())


def _arguments(lifetime: Lifetime) -> str:
    return ", ".join(f"{name}={value:.6g}" for name, value in lifetime.parameters.items())


def _at(t: ArrayLike, function: Callable[[Array], Array]) -> PerTime:
    ages = checked_times(t)
    with np.errstate(all="ignore"):
        values = function(ages.ravel())
    return values.reshape(ages.shape) if ages.ndim else float(values[0])
