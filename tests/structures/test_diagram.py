"""The diagram's own parts. Its answers are held to the whole chain in the tests one folder up."""

import itertools

import numpy as np
import pytest
from scipy.stats import binom

import mssteach as mss
from mssteach.structures import untie
from mssteach.structures.diagram import distinct_rows

PUMP = mss.Component("pump", [0, 1], 1, 9)


def test_rows_whose_hashes_collide_are_kept_apart():
    # The Thue–Morse word and its complement agree under every polynomial hash modulo 2⁶⁴.
    word = np.array([n.bit_count() % 2 for n in range(2048)], dtype=np.uint32)
    first, kinds = distinct_rows(np.array([word, 1 - word, word]))
    assert len(first) == 2
    assert kinds[0] == kinds[2] != kinds[1]


def test_a_diagram_is_built_once_for_all_rates_but_a_function_is_asked_again(monkeypatch):
    monkeypatch.setattr(untie, "_kept", {})
    a, b = PUMP.copies(2)
    system, share = mss.parallel(a, mss.series(a, b)), [1]
    mss.solve(system)
    with monkeypatch.context() as patch:
        patch.delattr(untie, "builder")
        slower = mss.scale_rates(system, "pump", 9)
        assert mss.solve(slower).probabilities == pytest.approx([0.5, 0.25, 0.25])
    own = mss.structure(lambda x, y: share[0] * (x + y), a, b)
    assert mss.solve(own).levels[-1] == 2
    share[0] = 3
    assert mss.solve(own).levels[-1] == 6


def test_forty_lines_that_share_their_supplies_between_two_stages():
    supplies, firsts, seconds = (mss.Component(name, [0, 1], 1, 9).copies(40) for name in "abc")
    stages = [mss.parallel(map(mss.series, supplies, own)) for own in (firsts, seconds)]
    live = np.arange(41)
    expected = binom.pmf(live, 40, 0.9) @ binom.sf(29, live, 0.9) ** 2
    assert mss.solve(mss.series(stages)).availability(30) == pytest.approx(expected, rel=1e-12)


def test_two_hundred_stations_on_two_supplies():
    left, right, *pumps = PUMP.copies(402)
    pairs = zip(pumps[::2], pumps[1::2], strict=True)
    plant = mss.series(mss.parallel(mss.series(left, a), mss.series(b, right)) for a, b in pairs)
    expected = 0.81 * 0.99**200 + 0.18 * 0.9**200
    assert mss.solve(plant).availability() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("as_vectors", [False, True])
def test_a_vote_written_as_its_hundreds_of_paths(as_vectors):
    units, chosen = PUMP.copies(12), list(itertools.combinations(range(12), 8))
    if as_vectors:
        system = mss.from_paths([[int(i in path) for i in range(12)] for path in chosen], units)
    else:
        system = mss.best_of(mss.series(units[i] for i in path) for path in chosen)
    assert mss.solve(system).availability() == pytest.approx(binom.sf(7, 12, 0.9), rel=1e-12)
    assert len(mss.minimal_cuts(system, 1)) == 792


def test_a_fault_tree_with_many_repeated_events():
    # Any three neighbours among 60 events fail the top: count the runs of failed ones.
    events = mss.Component("event", [0, 1], 1, 99).copies(60)
    tree = mss.k_out_of_n(58, [mss.k_out_of_n(1, events[i : i + 3]) for i in range(58)])
    step = np.array([[0.99, 0.01, 0, 0], [0.99, 0, 0.01, 0], [0.99, 0, 0, 0.01], [0, 0, 0, 1]])
    expected = np.linalg.matrix_power(step, 60)[0, 3]
    assert mss.solve(tree).unavailability() == pytest.approx(expected, rel=1e-12)
