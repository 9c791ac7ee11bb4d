"""The buying panel, against a list of all designs that uses nothing of the library."""

from itertools import product

import pytest

import mssteach as mss
from mssteach.panels import buying_panel
from mssteach.panels.controls import walk
from mssteach.publish.course import find_lesson, lesson_folder
from tests.lessons import reading
from tests.lessons.numbers_15 import designs, total, with_pumps
from tests.panels.sweeping import markup, sweep, traces

EVERY = sorted(designs().values())
PUMP = mss.Component("pump", [0, 5], 1, 9)


@pytest.fixture(scope="module")
def stages():
    return mss.load_catalogue(lesson_folder() / "data" / "catalogue.csv")


def points(panel, name, tab=None):
    """The prices and the hours short."""
    (trace,) = traces(panel, name, tab)
    return list(zip(trace["x"], trace["y"], strict=True))


def near(pairs, rel=1e-9):
    return [pytest.approx(pair, rel=rel) for pair in pairs]


def buy(panel, counts):
    for name, count in counts.items():
        panel.control(name).value = count


@pytest.mark.parametrize("mode", [{"budget": 220_000}, {"per_hour": 400}, {"per_hour": 0}])
def test_no_control_breaks_it(stages, mode):
    sweep(buying_panel(stages, 100, **mode))


def test_a_purchase_lands_on_the_plot_and_replaces_the_stage_s_other_version(stages):
    panel, known = buying_panel(stages, 100, budget=220_000), designs()
    buy(panel, {"basic pump": 3, "UV lamp": 2})
    assert panel.control("chlorinator").value == 0
    assert points(panel, "yours") == near([known["3 basic, 2 small, 2 UV"]])
    earlier = [known[f"{n} basic, 2 small, 1 chlorinator"] for n in (1, 3)]
    assert points(panel, "tried") == near(earlier)
    assert repr(panel).endswith("for 227,000 ⚠ over the budget by 7,000")
    assert "2 × small filter, short 347 h a year" in markup(panel)  # 8760 × (1 − 0.98²)


def test_the_front_waits_for_a_design_of_one_s_own_and_again_after_reset(stages):
    panel = buying_panel(stages, 100, budget=220_000)
    reveal = panel.control("Show the front")
    for _ in range(2):
        assert reveal.disabled and not traces(panel, "tried")
        buy(panel, {"large filter": 2})
        assert not reveal.disabled and "14.5 h" not in markup(panel)
        assert not [name for name in ("front", "all", "best") if traces(panel, name)]
        reveal.value = True
        assert "14.5 h for 207,000" in markup(panel)
        panel.reset()


def test_the_cloud_the_front_and_the_best_are_those_of_the_list(stages):
    panel = buying_panel(stages, 100, budget=220_000)
    panel.control("Show the front").value = True
    front = [
        one
        for place, one in enumerate(EVERY)
        if one[1] < min([8760, *(hours for _, hours in EVERY[:place])])
    ]
    assert sorted(points(panel, "all")) == near(EVERY, rel=1e-3)
    assert points(panel, "front") == near(front, rel=1e-6)
    for budget in (96_000, 206_999, 207_000, 500_000):
        panel.control("Budget").value = budget
        assert points(panel, "best") == near([one for one in front if one[0] <= budget][-1:], 1e-6)
    panel.control("Budget").value = 95_999
    assert panel.error is None and not traces(panel, "best")


def test_an_empty_stage_is_always_short_and_a_shelf_has_an_end(stages):
    panel = buying_panel(stages, 100, budget=220_000)
    buy(panel, {"basic pump": 0, "small filter": 99})
    assert points(panel, "yours") == [(5 * 18_000 + 15_000, 8760)]
    assert "nothing bought" in markup(panel)


def test_the_lowest_total_is_that_of_all_designs(stages):
    panel = buying_panel(stages, 100, per_hour=400)
    for per_hour, years in product([5, 100, 334, 335, 1e6], [1, 10]):
        buy(panel, {"Price of an hour": per_hour, "Years of service": years})
        best = min(EVERY, key=lambda one: total(one, per_hour, years))
        (lowest,) = traces(panel, "lowest", "Total cost")
        assert [*lowest["x"], *lowest["y"]] == pytest.approx(
            [best[0], total(best, per_hour, years)]
        )
        assert points(panel, "best", "On the front") == near([best], 1e-6)


def test_it_takes_one_s_own_stages_with_a_curve_lifetimes_and_odd_names():
    mill = mss.Component.from_probabilities("<b>mill</b>", [0, 5, 10], [0.1, 0.2, 0.7])
    worn = mss.Component("pump", [0, 10], mss.Weibull(1, 2).with_mean(4), 1)
    own, day = [[(mill, 1.5)], [(worn, 2), (PUMP, 0.25)]], mss.Demand([5, 10], [3, 1])
    panel = buying_panel(own, day, budget=6)
    buy(panel, {"pump (stage 2, version 1)": 1, "Show the front": True})
    yours = 3.5, 8760 * (1 - 0.8 * (0.75 * 0.9 + 0.25 * 0.7))
    assert points(panel, "yours") == near([yours])
    assert pytest.approx(yours, rel=1e-3) in points(panel, "all")
    assert "<b>mill" not in markup(panel) + traces(panel, "yours")[0]["text"][0]
    sweep(panel)


@pytest.mark.parametrize("mode", [{"budget": 0}, {"per_hour": 1}])
@pytest.mark.parametrize(
    "own",
    [
        [[(mss.Component.from_probabilities("sure", [0, 5], [0, 1]), 0)]],
        [[(mss.Component(f"{i}{j}", [0, 1 + j], 1, 20), 1 + j) for j in range(4)] for i in "abcde"],
    ],
    ids=["free and perfect", "too many to list"],
)
def test_unusual_catalogues_draw(own, mode):
    sweep(buying_panel(own, 5, **mode))


@pytest.mark.parametrize(
    ("own", "demand", "mode", "words"),
    [
        ([[(PUMP, 1)]], 5, {}, "needs one of"),
        ([[(PUMP, 1)]], 5, {"budget": 1, "per_hour": 1}, "needs one of"),
        ([[(PUMP, 1)]], None, {"budget": 1}, "needs a demand"),
        ([[(PUMP, 1)]], 51, {"budget": 1}, "ever meets the demand"),
        ([[(PUMP, 1)]], 5, {"budget": -1}, "The budget"),
        ([[(PUMP, 1)]], 5, {"per_hour": "dear"}, "The price of an hour"),
        ([PUMP], 5, {"budget": 1}, "Stage 1"),
        ([[(mss.Component("valve", failure=1).tested(1), 1)]], 1, {"budget": 1}, "keep in step"),
    ],
)
def test_bad_input_is_refused_with_its_cause(own, demand, mode, words):
    with pytest.raises(mss.ModelError, match=words):
        buying_panel(own, demand, **mode)


def test_closing_frees_the_shelves(stages):
    panel = buying_panel(stages, 100, budget=220_000)
    parts = list(walk(panel))
    panel.close()
    assert not [part for part in parts if part.comm is not None]


@pytest.mark.filterwarnings("error:The picture lacks")
def test_the_lesson_s_last_figure_is_right_and_saves(stages, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"stages": stages}
    reading.run_cell("import math, numpy as np, mssteach as mss", names)
    for cell in reading.sources(find_lesson("15"), "code"):
        if "ten_years_down" in cell:
            reading.run_cell(cell.replace("# figure", "figure").partition("\nfront =")[0], names)
    for count, curve in zip((2, 3), names["figure"].data, strict=True):
        assert [1000 * y for y in curve.y] == pytest.approx(
            [total(with_pumps(count, x)) for x in curve.x]
        )
    assert "Total cost (1,000 euros)" in (tmp_path / "my-figure.svg").read_text(encoding="utf-8")
