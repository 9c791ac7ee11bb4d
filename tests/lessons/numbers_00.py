"""The numbers of lesson 00, from the pipes' steady states written out by hand.

At t = 0.1 year, where the explorer stands, the transients are too small to show in these digits.
"""

from itertools import product

GIVEN = "1.5 1.8 15 30 32 0.27 0.86"  # The last two are wrong choices in predictions.


def line(demand=2, c2_failure=10):
    """The probability of meeting the demand."""
    pipes = [{0: 7, 1.5: 100}, {0: c2_failure, 2: 80}, {0: 70, 1.8: 1200, 4: 13200}]
    shares = [[(g, weight / sum(pipe.values())) for g, weight in pipe.items()] for pipe in pipes]
    states = [(min(a + b, c), p * q * r) for (a, p), (b, q), (c, r) in product(*shares)]
    return sum(p for g, p in states if g >= demand)


def computed():
    assert 2**32 > 4e9
    return {
        **dict.fromkeys(["81%", "81.1%", "0.81"], line()),
        "0.7578": line(3.5),
        "3.5": min(1.5 + 2, 4),
        "64": 32 * 2,
        **dict.fromkeys(["0.66", "0.6634"], line(c2_failure=30)),
        **dict.fromkeys(["0.99", "0.9879"], line(1.5)),
    }
