import math
import xml.dom.minidom

import numpy as np
import pytest

import mssteach as mss
from mssteach.panels.controls import Slider, walk
from mssteach.papers import qin
from tests.panels.sweeping import figures, markup, sweep, traces
from tests.systems import brute_force, random_system


@pytest.fixture
def panel():
    panel = mss.explore(qin.example_1(), demand=2, t=0.1)
    yield panel
    panel.close()


def curve(panel, name, index="A(t, w)"):
    return [trace for trace in traces(panel, name, "Over time") if trace["meta"] == index]


def ranges(panel):
    layout = figures(panel)[0]["layout"]
    return {key: axis["range"] for key, axis in layout.items() if key[1:5] == "axis"}


def test_the_summary_has_the_recomputed_values_of_example_1(panel):
    assert repr(panel) == (
        "t=0.1 w=2: A=0.9879 A(w)=0.8109 E=3.046 D=0.09055; 12 states against 2+2+3"
    )


def test_both_methods_follow_a_rate_in_all_four_indices(panel):
    panel.control("C3 λ₂₁").slider.value = 40
    assert panel.system.components[2].rates == {(0, 1): 120, (1, 0): 7, (1, 2): 110, (2, 1): 40}
    for name in ("Combined", "Direct"):
        t = curve(panel, name)[0]["x"][3]
        terms = brute_force(panel.system, t).items()
        expected = {
            "A(t)": sum(p for g, p in terms if g > 0),
            "A(t, w)": sum(p for g, p in terms if g >= 2),
            "E(t)": sum(p * g for g, p in terms),
            "D(t, w)": sum(p * max(2 - g, 0) for g, p in terms),
        }
        for index, value in expected.items():
            assert curve(panel, name, index)[0]["y"][3] == pytest.approx(value, abs=1e-12)


def test_the_distribution_is_split_at_the_demand(panel):
    expected = brute_force(panel.system, 0.1)
    for name, levels in (("Falls short", [0, 1.5, 1.8]), ("Meets the demand", [2, 3.5])):
        (bars,) = traces(panel, name, "Distribution")
        assert bars["x"] == levels
        assert bars["y"] == pytest.approx([expected[level] for level in levels])


def test_the_state_graph_marks_the_two_states_that_meet_the_demand(panel):
    page = markup(panel, "States")
    groups = xml.dom.minidom.parseString(page[page.index("<svg") : page.index("</svg>") + 6])
    nodes = [title.parentNode.toxml() for title in groups.getElementsByTagName("title")]
    joint = [node for node in nodes if "states (" in node]
    meeting = [node for node in joint if "dasharray" not in node]
    assert (len(joint), len(meeting)) == (12, 2)
    assert "(0, 1, 2); probability 0.05305" in meeting[0]


def test_the_steady_state_takes_the_place_of_the_time_on_every_tab(panel):
    panel.control("Time").value = 0.005
    before, b1, c2 = repr(panel), 80 / 90, 1320 / 1447
    panel.control("Steady state").value = True
    layout = figures(panel)[0]["layout"]
    assert layout["annotations"][1]["text"] == f"Demand met: A(w) = <b>{b1 * c2:.4f}</b>"
    assert [layout["shapes"][1][end] for end in ("y0", "y1")] == pytest.approx([b1 * c2] * 2)
    assert sum(traces(panel, "Meets the demand", "Distribution")[0]["y"]) == pytest.approx(b1 * c2)
    assert traces(panel, "Direct")[0]["y"][-1] == pytest.approx(100 / 107 * b1 * c2)
    assert f"(1, 1, 2); probability {100 / 107 * b1 * c2:.4f}" in markup(panel, "States")
    assert "steady state" in markup(panel, "Worked solution")
    assert panel.control("Time").slider.disabled
    panel.control("Steady state").value = False
    assert repr(panel) == before
    assert not panel.control("Time").slider.disabled


def test_an_infinite_time_opens_in_the_steady_state_and_knows_the_crews():
    pair = mss.parallel(mss.Component("pump", [0, 1], 1, 1).copies(2))
    panel = mss.explore(pair, demand=1, t=math.inf, repair_crews=1)
    panel.reset()
    assert panel.control("Steady state").value
    assert "A(w)=0.6000" in repr(panel)  # Weights 1, 2 and 2.


def test_the_largest_difference_names_its_index_and_unit():
    pair = mss.parallel(mss.Component("pump", [0, 50], 1, 1, unit="l/s").copies(2))
    panel = mss.explore(pair, demand=100, t=30, repair_crews=1)
    assert "Largest difference <b>0.15 in A(t)</b>" in markup(panel)  # 3/4 against 3/5.
    line = mss.series(pair, mss.Component.from_probabilities("F", [0, 100], [0.5, 0.5], unit="l/s"))
    base = mss.parallel(line, mss.Component.from_probabilities("B", [20], [1], unit="l/s"))
    panel = mss.explore(base, demand=0, t=30, repair_crews=1)
    assert "Largest difference <b>5 l/s in E(t)</b>" in markup(panel)  # Half of 50 against 40.


def test_sliders_start_exactly_and_copies_share_them():
    pumps = mss.Component("pump", [0, 1], 0.0123456789, 1 / 3).copies(3)
    panel = mss.explore(system := mss.parallel(pumps))
    assert panel.system == system
    assert [part.name for part in walk(panel) if isinstance(part, Slider)].count("pump λ₁₀") == 1
    panel.control("pump λ₁₀").box.value = 5000  # Past the slider's end.
    assert [part.rates[1, 0] for part in panel.system.components] == [5000] * 3
    panel.control("Reset").click()
    assert panel.system == system


def test_a_pin_stays_while_the_sliders_move_on(panel):
    before = curve(panel, "Combined")[0]["y"]
    panel.control("Pin").click()
    panel.control("C2 λ₁₀").value = 30
    assert curve(panel, "Pinned")[0]["y"] == before != curve(panel, "Combined")[0]["y"]
    panel.control("Unpin").click()
    assert not curve(panel, "Pinned")


@pytest.mark.parametrize("name", ["C1 λ₁₀", "Demand", "Time"])
@pytest.mark.parametrize("value", [-3, math.nan])
def test_a_bad_value_shows_in_the_panel_and_the_last_good_plot_stays(panel, name, value):
    before = figures(panel)
    panel.control(name).box.value = value
    assert str(value) in panel.error
    assert "mss-error" in markup(panel)
    assert figures(panel) == before
    panel.control(name).box.value = 0.05
    assert panel.error is None


def test_axes_hold_still_during_a_drag_and_fit_after_it(panel):
    before = ranges(panel)
    panel.pointer.dragging = True
    panel.control("C3 μ₀₁").value = 1.2
    assert ranges(panel) == before
    panel.pointer.dragging = False
    after = ranges(panel)
    assert after["xaxis"][1] > before["xaxis"][1]
    assert after["yaxis"][0] < min(curve(panel, "Combined", "A(t)")[0]["y"])


@pytest.mark.parametrize("rate", [1e-6, 1, 1e5])
def test_the_time_axis_fits_the_system(rate):
    panel = mss.explore(mss.Component("pump", [0, 1], rate, 9 * rate))
    assert 4 < curve(panel, "Combined")[0]["x"][-1] * 10 * rate < 12  # Relaxation times.


def test_a_slow_direct_model_follows_on_release():
    units = [mss.Component(f"U{i}", [0, 1, 2], 1 + i, 30) for i in range(10)]
    panel = mss.explore(mss.parallel(units), demand=16).wait()
    panel.pointer.dragging = True
    panel.control("U0 λ₁₀").value = 9
    assert "follows on release" in markup(panel)
    assert not curve(panel, "Direct")
    panel.pointer.dragging = False
    assert curve(panel, "Direct")[0]["y"] == pytest.approx(curve(panel, "Combined")[0]["y"][::10])


def test_a_huge_direct_model_is_counted_and_left_out():
    panel = mss.explore(mss.parallel(mss.Component("unit", [0, 1], 1, 9).copies(32)), demand=28)
    assert "4,294,967,296 equations, too large" in markup(panel)
    assert curve(panel, "Combined")
    assert not curve(panel, "Direct")
    sweep(panel)


def test_one_crew_parts_the_curves_and_simulation_follows_the_direct_one():
    pair = mss.parallel(mss.Component("pump", [0, 1], 1, 1).copies(2))
    panel = mss.explore(pair, demand=1, t=30, repair_crews=1)
    panel.control("Simulate 1,000 runs (95% band)").value = True
    assert curve(panel, "Combined")[0]["y"][-1] == pytest.approx(3 / 4)
    assert curve(panel, "Direct")[0]["y"][-1] == pytest.approx(3 / 5)  # Weights 1, 2 and 2.
    assert "A(w)=0.6000" in repr(panel)
    assert (
        figures(panel)[0]["layout"]["annotations"][1]["text"] == "Direct: A(t, w) = <b>0.6000</b>"
    )
    assert np.mean(curve(panel, "Simulated")[0]["y"][50:150]) == pytest.approx(3 / 5, abs=0.02)


def test_a_demand_curve_is_scaled_by_its_peak():
    panel = mss.explore(mss.Component("unit", [0, 10], 1, 9), demand=mss.Demand([5, 10], [3, 1]))
    panel.control("Demand").value = 20
    assert curve(panel, "Combined")[0]["y"][0] == 0.75


def test_a_large_system_pages_its_sliders_and_keeps_edits():
    panel = mss.explore(mss.series(mss.Component(f"U{i}", [0, 1], 1 + i, 99) for i in range(40)))
    panel.control("U0 λ₁₀").value = 3
    panel.control("Rates of").index = 2
    panel.control("U39 λ₁₀").value = 4
    assert [panel.system.components[i].rates[1, 0] for i in (0, 1, 39)] == [3, 2, 4]


def test_names_stay_text_on_every_tab():
    name = "<img src=x>$a$"
    unit = mss.Component(name, [0, 1], 1, 2, unit=name, time_unit=name)
    panel = mss.explore(mss.parallel(unit, mss.Component("B", [0, 1], 1, 2)))
    for tab in panel.tabs:
        assert "<img" not in markup(panel, tab) + str(figures(panel))


ODD_SYSTEMS = {
    "fixed": mss.Component.from_probabilities("F", [0, 1, 2], [0.1, 0.2, 0.7]),
    "one state": mss.Component("S", [0], []),
    "no repair": mss.Component("N", [0, 1, 2], 1),
    "never fails": mss.Component("Z", [0, 1], 0, 1),
    "stiff": mss.Component("T", [0, 1e-12, 2e-12], [1e-9, 1e6], [1e6, 1e-9]),
    "long chain": mss.Component("L", range(12), 1),
    "falling": mss.structure(lambda a: -a, mss.Component("M", [1, 2], 1, 1)),
}


@pytest.mark.parametrize(
    "system",
    [qin.example_1(), qin.example_2(2, 2), random_system(3, most=3), *ODD_SYSTEMS.values()],
    ids=["example 1", "example 2", "random", *ODD_SYSTEMS],
)
def test_every_control_reaches_both_ends(system):
    sweep(mss.explore(system))


@pytest.mark.parametrize(
    "arguments", [{"demand": -1}, {"t": "soon"}, {"t": -math.inf}, {"repair_crews": 1.5}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(mss.ModelError):
        mss.explore(qin.example_1(), **arguments)


def test_many_machines_with_few_crews_are_counted():
    shop = mss.parallel(mss.Component("machine", mttf=50, mttr=1).copies(20))
    panel = mss.explore(shop, demand=20, t=500, repair_crews=1).wait()
    weights = np.cumprod([1, *(np.arange(20, 0, -1) / 50)])
    assert curve(panel, "Lumped")[0]["y"][-1] == pytest.approx(1 / weights.sum())
    assert "E=19.4 " in repr(panel)
    assert repr(panel).rstrip(">").endswith("(lumped)")
    panel.control("Repair crews").value = 20
    assert curve(panel.wait(), "Lumped") == curve(panel, "Direct") == []


def test_a_standby_pair_can_queue_for_one_crew():
    spared = mss.Component("pump", failure=1, repair=10).with_standby()
    assert "A(w)=0.9910" in repr(mss.explore(spared, t=50, repair_crews=1))
