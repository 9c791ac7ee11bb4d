"""What is left of a life, for a part that has lasted to some age.

The part is past the hazard up to that age, so only the area under the hazard from there on counts.
"""

from collections.abc import Iterable

import numpy as np

from mssteach.model.checks import Array
from mssteach.model.lifetimes import Lifetime


def chance_to_last(causes: Iterable[Lifetime], age: float, more: float) -> float:
    """The probability that none of these causes of failure strikes in a further time.

    >>> from mssteach import Weibull
    >>> round(chance_to_last([Weibull(2, 1)], age=7, more=2), 4)
    0.3679
    """
    areas = [one.cumulative_hazard(age + more) - one.cumulative_hazard(age) for one in causes]
    return float(np.exp(-sum(areas)))


def typical_lives(lifetime: Lifetime, age: float, count: int) -> Array:
    """The lives left to `count` parts, longest first: the middle one of each equal share.

    >>> from mssteach import Weibull
    >>> typical_lives(Weibull(1, 1), age=5, count=2).round(3)
    array([1.386, 0.288])
    """
    outlasting = (np.arange(count) + 0.5) / count
    return np.asarray(lifetime.age_at(lifetime.cumulative_hazard(age) - np.log(outlasting))) - age
