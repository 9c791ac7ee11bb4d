"""The check of the lessons' numbers must itself find them, and be able to fail."""

import pytest

from tests.lessons.reading import quoted_numbers, rounds_to


def test_numbers_are_found_in_words_and_formulas():
    text = r"""
1. Of 4,096 states, 18.3% fail: $p_{112} = 2.5 \times 10^{-6}$, $e^{-107t}$, (0.25, 0.75).
See [lesson 03](03-x.ipynb), equations 25 to 27 and `solve(x, 99)`. C13 has 3 states, or 1{,}200.
"""
    assert quoted_numbers(text) == {"4096", "18.3%", "2.5e-6", "107", "0.25", "0.75", "1200"}


@pytest.mark.parametrize(
    ("printed", "right", "wrong"),
    [
        ("0.811", 0.8109, 0.8104),
        ("18.3%", 0.183, 18.3),
        ("2.5e-6", 2.54e-6, 2.56e-6),
        ("4300±50", 4321, 4351),
        ("4300", 4300.2, 4301),
    ],
)
def test_a_number_must_round_to_its_print(printed, right, wrong):
    assert rounds_to(right, printed)
    assert not rounds_to(wrong, printed)
