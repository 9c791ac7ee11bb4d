import base64
import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest

import mssteach as mss
from mssteach import limits
from mssteach.papers import ieee_rts, natvig, qin
from tests.model.test_network import bridge_links
from tests.panels.sweeping import markup, sweep

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9)
A, B, C, *_ = FIVE = PUMP.copies(5)
ODD = '</svg><b>"&{}$'
SYSTEMS = {
    "lone": (PUMP, None),
    "multi-state": (qin.example_1(), 2),
    "shared": (mss.parallel(mss.series(A, B), mss.series(A, C)), 5),
    "network": (mss.network("s", "t", two_way=bridge_links(FIVE), nodes={"st up": PUMP}), 5),
    "blocks on links": (mss.network(0, 1, one_way=[(0, 1, mss.parallel(A, B)), (0, 1, C)]), 5),
    "vectors": (mss.from_paths([(5, 5, 0), (0, 5, 5)], [A, B, C]), None),
    "function": (natvig.system(), 4),
    "negative levels": (mss.structure(lambda a, b: a - 2 * b, A, B), None),
    "no repair": (mss.k_out_of_n(2, mss.Component("lamp", failure=1).copies(3)), 1),
    "fixed": (qin.example_2_from_vectors(), 200),
    "stiff": (
        mss.series(mss.Component("a", [0, 1], 1e5, 1e6), mss.Component("b", [0, 1], 1e-3, 1)),
        1,
    ),
    "busy once broken": (
        mss.Component.from_rates("a", [0, 1, 2], {(2, 1): 1e-3, (1, 0): 1e6, (0, 1): 1e6}),
        1,
    ),
    "no output": (mss.Component("a", [0], 0), None),
    "curve": (qin.example_1(), mss.Demand([1.5, 3], [0.02, 0.01])),
    "32 units": (ieee_rts.generators(), ieee_rts.hourly_load()),
    "long row": (mss.series(mss.series(part.copies(6)) for part in FIVE), 5),
    "odd names": (mss.Component(ODD, [0, 1], 1, unit=ODD, time_unit=ODD), 1),
}


def stage(panel):
    return panel.tabs[panel.tab.value][1]


def film(panel):
    return json.loads(stage(panel.wait()).text)


def curves(panel):
    return {one["name"]: one["y"] for chart in film(panel)["charts"] for one in chart["curves"]}


def click(panel, unit, t):
    stage(panel)._handle_custom_msg({"unit": unit, "t": t, "take": film(panel)["take"]}, [])


@pytest.mark.parametrize(("system", "demand"), SYSTEMS.values(), ids=SYSTEMS)
def test_any_system_plays_with_every_unit_on_show_and_breakable(system, demand):
    panel = mss.play(system, demand=demand)
    shown = film(panel)
    boxes = ElementTree.fromstring(shown["picture"]).findall(".//*[@data-unit]")
    named = {int(box.get("data-unit")): box.find(".//{*}title").text for box in boxes}
    assert named == dict(enumerate(part.name for part in system.components))
    assert 0 < shown["opening"] <= shown["times"][-1]
    assert len(stage(panel).text) < 1_000_000
    click(panel, 0, shown["opening"])
    assert film(panel)["breaks"] == [shown["opening"]]
    assert ODD not in markup(panel)
    sweep(panel)


def test_one_plant_shows_an_output_that_follows_its_units_and_the_solvers_value():
    panel = mss.play(mss.parallel(A, B), demand=10)
    shown, drawn = film(panel), curves(panel)
    frames = np.arange(len(shown["times"]))
    working = sum(
        np.take(unit["states"], np.searchsorted(unit["from"], frames, "right") - 1)
        for unit in shown["units"]
    )
    assert drawn["Output G(t)"] == (5 * working).tolist()
    assert shown["charts"][0]["short"] == (working < 2).tolist()
    assert drawn["A(w)"] == pytest.approx([0.9**2])
    share = np.diff(shown["times"]) @ (working[:-1] == 2) / shown["times"][-1]
    assert f"<b>{share:.4f}</b>" in markup(panel)
    assert working[np.searchsorted(shown["times"], shown["opening"]) - 1] < 2


def test_each_state_has_a_sign_as_well_as_a_colour():
    faces = film(mss.play(qin.example_1()))["units"][2]["faces"]
    assert faces == [["failed", "✕ 0"], ["degraded", "◐ 1.8"], ["best", "● 4"]]


def test_many_plants_are_counted_against_availability_and_reliability():
    panel = mss.play(PUMP, view="many")
    assert "R(t, w)" not in curves(panel)
    panel.control("Count").value = "never short"
    for size in (1, 10, 100, 1000):
        panel.control("Plants").value = size
        shown, drawn = film(panel), curves(panel)
        crossed = base64.b64decode(shown["plants"]["bits"][100])
        count = int.from_bytes(crossed, "little").bit_count()
        assert shown["plants"]["captions"][100] == f"{count:,} of {size:,} never short"
        assert drawn["Share never short"][100] == count / size
    times = np.array(shown["times"])
    assert drawn["A(t, w)"] == pytest.approx(0.9 + 0.1 * np.exp(-10 * times))
    assert drawn["R(t, w)"] == pytest.approx(np.exp(-times))
    assert drawn["Share never short"] == pytest.approx(np.exp(-times), abs=2 / math.sqrt(1000))
    assert f"<b>{math.exp(-times[-1]):.4f}</b>" in markup(panel)


def test_a_reliability_too_large_to_solve_is_left_to_the_count(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_STATES", 3)
    units = [mss.Component(f"U{i}", [0, 1], 1 + i, 9) for i in range(4)]
    panel = mss.play(mss.parallel(units), demand=2, view="many")
    panel.control("Count").value = "never short"
    assert list(curves(panel)) == ["Share never short", "A(t, w)"]
    assert "too large" in markup(panel)


def test_a_meddled_history_says_so_until_it_is_reset():
    panel = mss.play(PUMP)
    fair, summary = film(panel), repr(panel)
    click(panel, 0, 0.25)
    assert "no longer a fair sample" in markup(panel) and "meddled" in repr(panel)
    panel.control("Demand").value = 4
    assert film(panel)["take"] == fair["take"]  # So the browser's clock runs on.
    assert curves(panel)["Output G(t)"][film(panel)["times"].index(0.25)] == 0
    panel.reset()
    assert "fair sample" not in markup(panel) and repr(panel) == summary
    assert film(panel) == fair | {"take": fair["take"] + 1}


def test_the_seed_alone_decides_the_histories():
    first, again, other = (mss.play(PUMP, seed=seed) for seed in (3, 3, 4))
    assert (repr(first), film(first)) == (repr(again), film(again))
    assert film(first)["times"] != film(other)["times"]
    first.control("New history").click()
    assert film(first)["times"] == film(other)["times"]


def test_a_plant_that_can_fall_short_never_reads_as_perfect():
    assert "<b>0.999999</b>" in markup(mss.play(mss.Component("relay", [0, 1], 1, 999_999)))


def test_no_demand_means_any_output():
    unit = mss.Component("unit", [0, 1, 10], failure=1, repair=2)
    assert curves(mss.play(unit))["A(w)"] == pytest.approx([6 / 7])


def test_the_slider_scales_a_demand_curve_and_many_plants_face_its_peak():
    panel = mss.play(PUMP, demand=mss.Demand([2, 4], [3, 1]))
    panel.control("Demand").value = 8
    assert set(curves(panel)["Demand w"]) == {4, 8}
    assert curves(panel)["A(w)"] == pytest.approx([0.75 * 0.9])
    assert "peak" in markup(panel, "Many plants")
    assert curves(panel)["A(t, w)"] == [0]


def test_a_plant_without_rates_says_that_only_many_show_the_availability():
    panel = mss.play(mss.Component.from_probabilities("coin", [0, 1], [0.3, 0.7]))
    assert "Only many plants" in markup(panel)
    panel.tab.value, panel.control("Plants").value = "Many plants", 1000
    assert curves(panel)["Share up now"] == pytest.approx([0.7], abs=2 / math.sqrt(1000))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"system": "pump"}, "not a system"),
        ({"demand": [1, 2]}, "Demand"),
        ({"demand": -1}, "demand"),
        ({"seed": 0.5}, "seed"),
        ({"view": "all"}, '"one" or "many"'),
    ],
)
def test_a_wrong_argument_is_named(arguments, cause):
    with pytest.raises(mss.ModelError, match=cause):
        mss.play(**{"system": PUMP} | arguments)


def test_too_many_units_are_refused_with_a_call_that_works():
    crowd = mss.parallel(PUMP.copies(500))
    with pytest.raises(mss.TooLargeError, match=r"500.*simulate\(system, horizon, runs=10\)"):
        mss.play(crowd)
    assert len(mss.simulate(crowd, 1, runs=10).paths()) == 5


def test_both_views_open_at_the_time_asked():
    panel = mss.play(PUMP, t=0.37)
    assert film(panel)["opening"] == film(panel)["window"] == 0.37
    panel.tab.value = "Many plants"
    assert film(panel)["opening"] == 0.37
    assert f"<b>{0.9 + 0.1 * math.exp(-3.7):.4f}</b>" in markup(panel)
    panel.close()


@pytest.mark.parametrize("view", ["one", "many"])
def test_a_time_beyond_the_histories_opens_at_their_end(view):
    panel = mss.play(PUMP, t=1e9, view=view)
    assert film(panel)["opening"] == film(panel)["times"][-1] < 1e4
    panel.close()


def test_many_plants_never_open_after_the_time_asked():
    panel = mss.play(PUMP, t=115, view="many")  # Their 200 changes take 200 / 1.8 = 111.
    assert film(panel)["opening"] == 115
    panel.close()


@pytest.mark.parametrize("t", [0, -1, math.inf, "soon"])
def test_a_time_that_cannot_be_shown_is_refused(t):
    with pytest.raises(mss.ModelError, match="the time t"):
        mss.play(PUMP, t=t)
