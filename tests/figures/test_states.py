"""State graphs, measured from their SVG: no arrow may touch a state or a label."""

import math
import re
from itertools import pairwise, product
from xml.etree import ElementTree

import numpy as np
import pytest

import mssteach as mss
from mssteach.analysis.graphs import solve_states
from mssteach.figures.diagrams import component_picture
from mssteach.figures.states import states_picture
from mssteach.figures.svg import text_width
from mssteach.papers import qin
from tests.systems import random_system

PUMP = mss.Component("pump", [0, 50], 4, 36)
JUMPS = {(i, j): 1 + i for i, j in product(range(4), repeat=2) if i != j}
SYSTEMS = {
    "pipes": qin.example_1(),
    "feeder": qin.example_2(2, 2),
    "station": mss.series(
        mss.parallel(PUMP.copies(2)),
        mss.Component("filter", [0, 50, 100], [1, 5], 25),
        mss.Component("valve", [0, 100], 0.2, 100),
    ),
    "ten pumps": mss.parallel(PUMP.copies(10)),
    "jumps": mss.parallel(mss.Component.from_rates("J", [0, 1e-9, 12345.6, 2e9], JUMPS), PUMP),
    "long chain": mss.Component("L", range(12), 1, 2),
    **{f"random {seed}": random_system(seed, most=4) for seed in range(6)},
}


def graphs(system):
    picture = states_picture(system, 0.5, 1, solve_states(system, 0.5))
    return ElementTree.fromstring(picture).findall("{*}g[@transform]")


def points(shape):
    return np.array([pair.split(",") for pair in shape.get("points").split()], float)


def occupied(graph):
    """The left, top, right and bottom of each text and state."""
    for text in graph.findall(".//{*}text"):
        x, y, size = (float(text.get(name)) for name in ("x", "y", "font-size"))
        width = text_width(text.text, size)
        left = x - width / 2 * (text.get("text-anchor") == "middle")
        yield left, y - 0.8 * size, left + width, y + 0.1 * size
    for box in graph.findall(".//{*}rect"):
        x, y, width, height = (float(box.get(name)) for name in ("x", "y", "width", "height"))
        yield x, y, x + width, y + height


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_no_arrow_crosses_a_label_or_a_state(system):
    *_, joint = found = graphs(system)
    assert joint.findall("{*}polyline")
    for graph in found:
        boxes = np.array(list(occupied(graph)))
        for line in graph.findall("{*}polyline"):
            for start, end in pairwise(points(line)):
                along = np.linspace(start, end, math.ceil(math.dist(start, end)))[:, None]
                inside = (along > boxes[:, :2] + 0.2) & (along < boxes[:, 2:] - 0.2)
                assert not inside.all(axis=2).any()


@pytest.mark.parametrize("count", [3, 4, 5])
@pytest.mark.parametrize("kind", ["major failures", "renewal"])
def test_the_rates_of_jumps_keep_clear_of_all_arrows(count, kind):
    rates = {(i, i - 1): 0.25 for i in range(1, count)}
    if kind == "renewal":
        rates |= {(i, count - 1): 12 for i in range(count - 1)}
    else:
        rates |= {(i, j): 0.5 for i in range(count) for j in range(min(i + 2, count)) if i != j}
    picture = ElementTree.fromstring(
        component_picture(mss.Component.from_rates("J", range(count), rates))
    )
    labels = ElementTree.Element("g")
    labels.extend(text for text in picture.findall(".//{*}text") if "=" in text.text)
    boxes, t = np.array(list(occupied(labels))), np.linspace(0, 1, 300)[:, None, None]
    assert len(boxes) == len(rates) + count
    for path in picture.findall(".//{*}path"):
        start, via, end = np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(3, 2)
        along = (1 - t) ** 2 * start + 2 * t * (1 - t) * via + t**2 * end
        assert not ((along > boxes[:, :2]) & (along < boxes[:, 2:])).all(axis=2).any()


def test_each_transition_has_one_head_that_points_its_way():
    *_, joint = graphs(qin.example_1())
    assert len(joint.findall("{*}polygon")) == 2 * 6 + 2 * 6 + 4 * 4
    chain, _ = graphs(mss.Component("lamp", [0, 1, 2], 1))
    heads = [points(head) for head in chain.findall("{*}polygon")]
    assert [tip[0] < corner[0] for tip, corner, _ in heads] == [True, True]
