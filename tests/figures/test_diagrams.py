import xml.etree.ElementTree as ElementTree

import pytest
from IPython.core.interactiveshell import InteractiveShell

import mssteach as mss
from mssteach.figures import display
from mssteach.figures.diagrams import component_picture, live_drawing, system_picture
from mssteach.figures.svg import Drawing, text
from mssteach.papers import qin
from tests.systems import random_system


def labels(picture):
    return [node.text for node in ElementTree.fromstring(picture).iterfind(".//{*}text")]


def test_a_component_shows_each_level_and_rate():
    shown = set(labels(component_picture(qin.example_1().components[2])))
    assert {"λ₁₀ = 7", "λ₂₁ = 10", "μ₀₁ = 120", "μ₁₂ = 110", "g = 1.8", "g = 4"} <= shown


def test_long_chains_and_rows_are_shortened_and_say_by_how_much():
    assert "… 44 more …" in labels(component_picture(mss.Component("C", range(50), 1, 2)))
    unit = mss.Component("U", [0, 1], 1)
    groups = [mss.parallel(copy.copies(20)) for copy in unit.copies(100)]
    shown = labels(system_picture(mss.series(groups)))
    assert {"… 96 more …", "… 16 more …", "U#100#20"} <= set(shown)
    assert len(shown) < 60


@pytest.mark.parametrize("seed", range(20))
def test_every_component_of_a_small_system_is_drawn(seed):
    system = random_system(seed)
    assert {part.name for part in system.components} <= set(labels(system_picture(system)))


def test_names_stay_text():
    name = '</text><b>"&'
    part = mss.Component(name, [0, 1], 1)
    assert name in labels(component_picture(part))
    assert name in labels(system_picture(mss.series(part)))


def test_a_notebook_draws_models_and_typesets_results():
    shell = InteractiveShell.instance()
    try:
        display.register()
        pump = mss.Component("pump", [0, 5], 1, 9)
        shown = [
            shell.display_formatter.format(x)[0] for x in (pump, mss.series(pump), mss.solve(pump))
        ]
    finally:
        InteractiveShell.clear_instance()
    assert "λ₁₀ = 1" in labels(shown[0]["image/svg+xml"])
    assert "0, 5" in labels(shown[1]["image/svg+xml"])
    assert "z^{5}" in shown[2]["text/latex"]


WORN = mss.Component("pump", [0, 5], mss.Weibull(1000, 2), 0.125)
VALVE = mss.Component("valve", failure=1e-4).tested(1000, first=500)
UNITS = mss.Component("unit", failure=0.01, repair=0.1).copies(12)


def test_an_arrow_has_its_lifetime_and_no_rate():
    shown = labels(component_picture(WORN))
    assert {"Weibull(1000, 2)", "μ₀₁ = 0.125"} <= set(shown)
    assert not [label for label in shown if "λ" in label]


def test_a_state_diagram_shows_the_tests():
    expected = {"test", "Failures are hidden: tested every 1000, first at 500."}
    assert expected <= set(labels(component_picture(VALVE)))


@pytest.mark.parametrize("is_network", [False, True])
@pytest.mark.parametrize("is_live", [False, True])
def test_a_block_diagram_shows_each_coupling_and_mark(is_network, is_live):
    spared = mss.standby(UNITS[:3], dormant_failure=0.002, switch=0.95)
    parts = [mss.series(WORN, UNITS[3]), spared, mss.series(VALVE, UNITS[4])]
    links = [("in", "out", part) for part in parts]
    whole = mss.network("in", "out", one_way=links) if is_network else mss.parallel(parts)
    system = mss.shared_repair(mss.common_cause(whole, UNITS[3:5], 0.1), crews=2)
    faces = {part.name: Drawing(50, 38, text(0, 0, part.name)) for part in system.components}
    shown = labels(live_drawing(system, faces).svg("") if is_live else system_picture(system))
    assert {"warm standby: 1 of 3 runs", "dormant rate 0.002", "switch works: 0.95"} <= set(shown)
    assert {"2 repair crews", "Weibull", "tested every 1000"} <= set(shown)
    roles = ("main", "spare") if is_live else ("runs", "waits")
    assert [shown.count(label) for label in (*roles, "β = 0.1")] == [1, 2, 2]
    assert shown.count("switch of unit#1") == is_live


def test_a_long_row_keeps_the_marks_and_roles_of_what_it_leaves_out():
    shown = labels(system_picture(mss.common_cause(mss.series(UNITS), UNITS[5:7], 0.2)))
    assert [label for label in shown if label][6:8] == ["… 8 more …", "β = 0.2"]
    shown = labels(system_picture(mss.standby(UNITS, running=5)))
    assert [shown[shown.index(f"… {n} more …") - 1] for n in (2, 6)] == ["runs", "waits"]
