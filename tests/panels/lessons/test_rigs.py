import re
from xml.etree import ElementTree

import pytest

import mssteach as mss
from mssteach.panels.lessons.rigs import rigs_panel
from tests.panels.sweeping import markup, sweep


def words(panel):
    picture = ElementTree.fromstring(panel.tabs["Rigs"][0].picture)
    return [node.text for node in picture.findall(".//{*}text")]


def test_a_path_holds():
    panel = rigs_panel((4, 2, 2, 4, 2), 3)
    assert repr(panel) == "φ(4, 2, 2, 4, 2) = 3; level 3 is held by the path (4, 2, 2, 4, 2)"
    assert {"25 MW to spare", "12.5 MW comes through", "37.5 MW"} <= set(words(panel))
    assert re.findall(r"[✓✗] \(.*?\)", markup(panel)) == ["✓ (4, 2, 2, 4, 2)"]


def test_clicks_lower_a_component_until_cuts_block():
    panel = rigs_panel((4, 4, 2, 4, 0), 2)
    diagram = panel.tabs["Rigs"][0]
    diagram._handle_custom_msg("U", [])
    assert "held by the path (0, 0, 2, 2, 0)" in repr(panel)
    diagram._handle_custom_msg("U", [])
    assert repr(panel) == "φ(4, 4, 2, 0, 0) = 0; level 2 is blocked by the cut (4, 4, 4, 0, 4)"
    assert [word for word in words(panel) if word[0] in "✓✗"] == ["✗ ≤ 0"]
    diagram._handle_custom_msg("U", [])
    assert panel.control("U").value == 4


def test_with_no_level_asked_there_are_no_paths_or_cuts():
    panel = rigs_panel((2, 4, 2, 4, 2), None)
    assert repr(panel) == "Levels (2, 4, 2, 4, 2); rig 2 gets 37.5 MW"
    assert not re.search("[✓✗]|path|cut", markup(panel) + "".join(words(panel)))


@pytest.mark.parametrize("level", [4, None])
def test_sweep(level):
    sweep(rigs_panel(level=level))


@pytest.mark.parametrize("arguments", [[(4, 4, 4)], [(4, 4, 4, 4, 1)], ["44444"], [(4,) * 5, 5]])
def test_bad_arguments(arguments):
    with pytest.raises(mss.ModelError):
        rigs_panel(*arguments)
