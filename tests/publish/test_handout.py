import json
import re

import numpy as np
import pytest
from scipy.stats import binom

import mssteach as mss
from mssteach.papers import qin
from mssteach.publish.handout import handout
from tests.systems import brute_force
from tests.teaching.models import REAL, SYSTEMS


def contents(system, **options):
    """The page's numbers, and the stop at which each slider starts."""
    page = handout(system, title="Handout", **options)
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    starts = re.findall(r'<input id="(\w+)" type="range"[^>]* value="(\d+)"', page)
    return data, {name: int(start) for name, start in starts}


def test_the_sliders_start_at_the_given_time_and_demand():
    data, start = contents(qin.example_1(), t=0.0123, demand=1.777)
    w, t, truth = start["demand"], start["time"], brute_force(qin.example_1(), 0.0123)
    assert (data["demands"][w], data["times"][t]) == (1.777, 0.0123)
    assert data["A"][w][t] == pytest.approx(sum(p for g, p in truth.items() if g >= 1.777))
    assert data["D"][w][t] == pytest.approx(sum(p * max(1.777 - g, 0) for g, p in truth.items()))
    assert set(truth) <= set(data["demands"])


@pytest.mark.parametrize(("demand", "first"), [(None, 1.5), (mss.Demand([1, 9, 2]), 9), (0, 0)])
def test_the_demand_starts_at_any_output_or_at_the_peak(demand, first):
    data, start = contents(qin.example_1(), demand=demand)
    assert data["demands"][start["demand"]] == first
    assert data["timeLabels"][start["time"]] == "steady state"
    assert data["E"][-2] == pytest.approx(data["E"][-1], rel=0.01)  # The horizon is long enough.


def test_many_levels_are_pooled_for_the_bars_but_not_for_the_indices():
    data, start = contents(mss.parallel(mss.Component("u", [0, 1], 1, 4).copies(500)), demand=393)
    assert len(data["levels"]) <= 60
    assert data["A"][start["demand"]][-1] == pytest.approx(binom.sf(392, 500, 0.8))
    above = np.cumsum(data["bars"][-1][::-1])[::-1]
    assert above == pytest.approx(binom.sf(np.array(data["levels"]) - 1, 500, 0.8))


@pytest.mark.parametrize(
    "system",
    [SYSTEMS["function"], mss.Component("dead", [0], 0), mss.Component("idle", [0, 1], 0, 0)],
)
def test_odd_models_have_axes_that_hold_their_levels(system):
    data, _ = contents(system)
    low, high = data["figures"]["levels"]["layout"]["xaxis"]["range"]
    assert low < min(data["levels"]) <= max(data["levels"]) < high


@pytest.mark.parametrize("options", [{"horizon": 0}, {"horizon": -1}, {"horizon": 1, "t": 2}])
def test_a_bad_horizon_is_named(options):
    with pytest.raises(mss.ModelError, match="horizon"):
        handout(qin.example_1(), title="Handout", **options)


def test_no_tooth_of_the_saw_falls_between_the_stops():
    data, start = contents(mss.Component("valve", failure=0.1).tested(1), horizon=100)
    chances = dict(zip(data["timeLabels"], data["A"][start["demand"]], strict=True))
    assert chances["7"] == 1
    assert chances["just before 7"] == pytest.approx(np.exp(-0.1))
    assert chances["long-run mean"] == pytest.approx(-np.expm1(-0.1) / 0.1)
    with pytest.raises(mss.TooLargeError, match=r"1,000 tests.*shorter"):
        contents(mss.Component("valve", failure=0.1).tested(1), horizon=1000)


@pytest.mark.parametrize("is_ageing", [True, False])
def test_a_model_with_no_long_run_has_no_stop_for_it(is_ageing):
    valves = [mss.Component(str(every), failure=0.1).tested(every) for every in (1, np.pi)]
    data, start = contents(REAL["ageing"] if is_ageing else mss.series(valves), t=3, horizon=4)
    assert len(data["times"]) == len(data["timeLabels"]) == len(data["E"])
    assert data["timeLabels"][start["time"]] == "3"
    assert data["times"][-1] == 4
