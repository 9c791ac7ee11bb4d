"""What `plot` draws, against closed forms."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import stats

import mssteach as mss
from mssteach.figures import decisions
from mssteach.figures.importance import importance_figure
from mssteach.figures.numbers import plotted_numbers
from mssteach.figures.style import axis, band, figure, line

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9, unit="l/s", time_unit="year")
PAIR = mss.parallel(PUMP.copies(2))
DOUBT = {"pump": {(1, 0): stats.uniform(0, 2)}}


def up(t, failure=1):
    return (9 + failure * np.exp(-(9 + failure) * t)) / (9 + failure)


def points(trace):
    return np.array(trace.x, float), np.array(trace.y, float)


@pytest.mark.parametrize(
    ("index", "truth", "title"),
    [
        (None, up, "Availability at a demand of 2 l/s"),
        ("unavailability", lambda t: 1 - up(t), "Unavailability at a demand of 2 l/s"),
        ("reliability", lambda t: np.exp(-t), "Reliability at a demand of 2 l/s"),
        ("unreliability", lambda t: -np.expm1(-t), "Unreliability at a demand of 2 l/s"),
        ("expected performance", lambda t: 5 * up(t), "Expected performance (l/s)"),
        ("deficiency", lambda t: 2 - 2 * up(t), "Expected deficiency at a demand of 2 l/s (l/s)"),
        ("frequency", up, "Failure frequency at a demand of 2 l/s (per year)"),
    ],
)
def test_each_index_runs_until_it_has_settled(index, truth, title):
    drawn = mss.plot(PUMP, demand=2, index=index)
    t, y = points(drawn.data[0])
    assert isinstance(drawn, go.Figure) and repr(drawn) == f"<Plot: {title} against Time t (year)>"
    assert y == pytest.approx(truth(t), abs=1e-12)
    assert 1e-4 < abs((y[-1] - truth(math.inf)) / (y[0] - truth(math.inf))) < 0.06


def test_crews_count():
    y = mss.plot(PAIR, t=20, demand=5, index="unavailability", repair_crews=1).data[0].y
    assert y[-1] == pytest.approx(2 / (81 + 18 + 2))


def test_a_test_is_a_sharp_drop():
    valve = mss.Component("valve", failure=0.1).tested(0.7)
    t, y = points(mss.plot(valve, t=(0.5, 1), index="unavailability").data[0])
    drop = np.diff(y).argmin()
    assert (t[0], t[-1]) == (0.5, 1) and t[drop : drop + 2] == pytest.approx(0.7)
    assert y[drop : drop + 2] == pytest.approx([-math.expm1(-0.07), 0])


def test_a_solution_at_one_time_and_at_many():
    met, short = mss.plot(mss.solve(PAIR), demand=10).data
    assert (*met.x, *met.y, *short.x, *short.y) == pytest.approx([10, 0.81, 0, 5, 0.01, 0.18])
    assert mss.plot(PAIR, t=math.inf).data[0].y == pytest.approx([0.01, 0.18, 0.81])
    t, y = points(mss.plot(mss.solve(PUMP, [0.2, 0, 0.1])).data[0])
    assert list(t) == [0, 0.1, 0.2] and y == pytest.approx(up(t))


@pytest.mark.parametrize("index", ["availability", "unavailability"])
def test_a_simulation_s_band_holds_the_exact_curve(index):
    runs = mss.simulate(PUMP, 0.2, runs=2000)
    exact, area, _ = mss.plot([PUMP, runs], index=index, confidence=0.9999).data
    t, y = points(area)
    low, high = np.split(y, 2)
    truth = up(t[: len(low)]) if index == "availability" else 1 - up(t[: len(low)])
    assert (low <= truth + 1e-12).all() and (truth <= high[::-1] + 1e-12).all()
    assert np.max(high[::-1] - low) < 0.06 and t.max() == 0.2 < exact.x[-1]


def test_rankings_alone_and_side_by_side():
    pair = mss.series(mss.Component("a", failure=1, repair=4), mss.Component("b", [0, 1], 1, 9))
    ranking = mss.importance(pair)
    assert mss.plot(ranking).data[0].x == pytest.approx([0.18, 0.08])
    first, second = mss.plot({"x": ranking, "y": ranking}, index="birnbaum").data
    assert first.y == ("a", "b") and first.x == pytest.approx([0.9, 0.8])
    assert first.marker.pattern.shape != second.marker.pattern.shape


@pytest.mark.parametrize("counts", [[1, 2], [1, 2, 3]])
def test_two_swept_things_make_a_family_of_lines(counts):
    result = mss.sweep(PUMP, over={"pump.repair": [9, 1, 4], "pump.count": counts})
    for count, trace in zip(counts, result.plot().data, strict=True):
        assert trace.name == f"pump.count = {count}" and list(trace.x) == [1, 4, 9]
        assert trace.y == pytest.approx(1 - np.array([0.5, 0.2, 0.1]) ** count)


def test_a_swept_name_gives_way_to_a_swept_number():
    def build(make, repair):
        return mss.Component("a", failure={"good": 1, "poor": 3}[make], repair=repair)

    good, poor = mss.sweep(build, over={"make": ["good", "poor"], "repair": [1, 9]}).plot().data
    assert (*good.y, *poor.y) == pytest.approx([0.5, 0.9, 0.25, 0.75])


def test_a_front_with_a_marked_design():
    front = mss.design_front([[(PUMP, 3)]], 5, budget=9)
    steps, dot = mss.plot(front, marked={"ours": front[1]}, index="unavailability").data
    assert (*steps.x, *steps.y) == pytest.approx([3, 6, 9, 0.1, 0.01, 0.001])
    assert (dot.name, *dot.x, *dot.y) == ("ours", 6, pytest.approx(0.01))


def test_an_uncertain_number_and_an_uncertain_curve():
    result = mss.uncertainty(PUMP, lambda one: one.rates[1, 0], DOUBT, draws=256)
    bars, reach, mean = mss.plot(result, confidence=0.5).data
    assert sum(bars.y) / 2 == pytest.approx(1)
    assert (*reach.x, *mean.x) == pytest.approx([0.5, 1.5, 1], abs=0.02)
    times = np.array([0.1, 1])
    result = mss.uncertainty(
        PUMP, lambda one, t: mss.solve(one, t).availability(), DOUBT, draws=256, t=times
    )
    expected = [*up(times, 1.9), *up(times, 0.1)[::-1]]
    assert mss.plot(result).data[0].y == pytest.approx(expected, abs=0.002)


def test_costs_and_replacement():
    costs = mss.expected_cost(PUMP, math.inf, downtime=500, repairs=20)
    assert mss.plot(costs).data[0].y == pytest.approx([50, 0, 18, 68])
    curve, best = mss.plot(mss.replacement_age(mss.Ageing(mss.Weibull(1, 2)), 1, 4)).data
    ages, rates = points(curve)
    assert rates == pytest.approx(1 / ages + 4 * ages)
    assert rates[0] < 2 * rates[-1]  # The pole at age 0 does not flatten the dip.
    assert (*best.x, *best.y) == pytest.approx([0.5, 4])


def test_lifetimes_and_fits():
    ages, hazard = points(mss.plot(stats.weibull_min(2, scale=10), index="hazard").data[0])
    assert hazard == pytest.approx(ages / 50)
    _, constant, seen = mss.plot(mss.estimate_lifetime([1, 2, 3, 6]), index="unreliability").data
    assert constant.y == pytest.approx(-np.expm1(-np.array(constant.x) / 3))
    assert seen.y == pytest.approx((np.arange(1, 5) - 0.3) / 4.4)


def test_many_things_differ_in_more_than_colour():
    lines = [trace.line for trace in mss.plot([mss.Weibull(1, 2)] * 36).data]
    assert len({line.dash for line in lines[:6]}) == 6
    assert len({(line.dash, line.color) for line in lines}) == 36


@pytest.mark.parametrize(
    ("thing", "options", "words"),
    [
        ("pump", {}, "cannot draw 'pump'. Give a system, .* sweep"),
        (list(range(99)), {}, "add_scatter"),
        ({}, {}, "nothing to plot"),
        ([PUMP] * 37, {}, "only 36"),
        (PUMP, {"t": PAIR}, "as one dict"),
        (PUMP, {"t": 0}, "finite end above 0"),
        (PUMP, {"t": math.inf, "index": "reliability"}, "finite end above 0"),
        (PUMP, {"index": "cost"}, "Choose one of 'availability'"),
        (PUMP, {"index": "deficiency"}, "from a demand"),
        (PUMP, {"confidence": 0.9}, "confidence= would change nothing"),
        (PUMP, {"log_y": "yes"}, "True or False"),
        (PUMP, {"demand": 6, "log_y": True}, "no number above 0"),
        ([PUMP, PAIR], {"labels": ["a", "a"]}, "2 different labels"),
        ([PUMP, mss.Component("b", failure=1, time_unit="h")], {}, "'year' and 'h'"),
        ([PUMP, mss.Weibull(1, 2)], {}, "'Availability' and 'Reliability'"),
        (mss.solve(PUMP, [0, math.inf]), {}, "finite times"),
        (mss.Fixed(1), {"index": "hazard"}, "fixed time has no hazard"),
    ],
)
def test_bad_input_is_named(thing, options, words):
    with pytest.raises(mss.ModelError, match=words):
        mss.plot(thing, **options)


def test_the_numbers_of_a_band_and_of_an_infinite_bar():
    area = band(np.array([0, 1]), np.array([2, 3]), np.array([4, 5]), "b")
    header, rows = plotted_numbers(figure([area], axis("t"), axis("A")))
    assert header == ["series", "t", "A", "label"]
    assert [row[1:] for row in rows[1:3]] == [[1, 3, "lower"], [0, 4, "upper"]]
    bars = importance_figure(mss.importance(PUMP), "risk_reduction_worth")
    assert plotted_numbers(bars)[1] == [["Risk reduction worth", math.inf, 0, "pump", "infinite"]]


def test_tables_keep_names_as_text_and_show_the_numbers():
    part = mss.Component("<i>", failure=1, repair=9)
    front = mss.design_front([[(part, 3)]], 1, budget=9)
    doubt = mss.uncertainty(part, lambda one: one.rates[1, 0], {"<i>": DOUBT["pump"]}, draws=64)
    for html, text in [
        (decisions.front_html(front), ">0.999000<"),
        (decisions.design_html(front[1]), "Cost 6, availability 0.990000"),
        (decisions.uncertain_html(doubt), ">100%<"),
    ]:
        assert text in html and "&lt;i&gt;" in html and "<i>" not in html
    assert ">50<" in decisions.costs_html(mss.expected_cost(part, math.inf, downtime=500))


def test_one_plot_s_unit_does_not_head_the_numbers_of_another():
    traces = [line([0], [1], "a"), line([0], [2], "b", xaxis="x2", yaxis="y2")]
    both = figure(traces, axis(""), axis(""), xaxis2=axis("t"), yaxis2=axis("l/s"))
    header, rows = plotted_numbers(both)
    assert [header, *rows] == [["series", "t", "y axis", "y"], ["a", 0, "", 1], ["b", 0, "l/s", 2]]
