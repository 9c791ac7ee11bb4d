import itertools
from xml.etree import ElementTree

import numpy as np

import mssteach as mss
from mssteach.figures.diagrams import system_picture
from tests.model.test_network import PIPE, bridge_links, random_network


def elements(system, tag):
    return ElementTree.fromstring(system_picture(system)).findall(f".//{{*}}{tag}")


def test_a_node_shows_its_block_as_text_and_a_connection_says_so():
    nodes = {"st up": mss.Component("<weir>", [0, 7], 1)}
    system = mss.network("s", "t", two_way=bridge_links(PIPE.copies(5)), nodes=nodes, flow=False)
    texts = [element.text for element in elements(system, "text")]
    assert {"st up", "<weir>", "0, 7"} <= set(texts)
    assert "widest single route" in texts[-1]
    solution = mss.explain(system)
    assert "limits the node st up" in solution.to_markdown()
    assert "st up: " in solution.to_latex()


def test_every_link_and_node_has_a_place_of_its_own_inside_the_picture():
    random = np.random.default_rng(1)
    for _ in range(80):
        system = random_network(random, int(random.integers(2, 9)), int(random.integers(1, 14)))
        picture = ElementTree.fromstring(system_picture(system))
        rectangles = [group.find("{*}rect") for group in picture.findall("{*}g")]
        boxes = [[float(r.get(key)) for key in ("x", "y", "width", "height")] for r in rectangles]
        nodes = {node for link in system.phi.links for node in link[:2]}
        assert len(boxes) == len(system.blocks) + len(nodes)
        for x, y, width, height in boxes:
            assert 0 <= x <= float(picture.get("width")) - width
            assert 0 <= y <= float(picture.get("height")) - height
        for a, b in itertools.combinations(boxes, 2):
            assert any(a[i] + a[i + 2] < b[i] or b[i] + b[i + 2] < a[i] for i in (0, 1))


def test_a_two_way_link_has_two_arrowheads():
    links = bridge_links(PIPE.copies(5))
    bridge = mss.network("s", "t", one_way=links[:2] + links[3:], two_way=[links[2]])
    assert len(elements(bridge, "polygon")) == 6


def test_a_link_that_points_the_wrong_way_is_marked():
    a, b = PIPE.copies(2)
    system = mss.network("s", "t", one_way=[("s", "t", a), ("t", "s", b)])
    marked = [title.text for title in elements(system, "title") if "no flow" in title.text]
    assert marked == [f"{b!r}: no flow can use it"]


def test_names_stay_text():
    system = mss.network("<a>", '"&', one_way=[("<a>", '"&', mss.Component("</svg>", [0, 1], 1))])
    assert {"<a>", '"&', "</svg>"} <= {text.text for text in elements(system, "text")}


def test_a_huge_network_is_described_instead():
    chain = mss.network(0, 500, one_way=[(i, i + 1, p) for i, p in enumerate(PIPE.copies(500))])
    assert "500 links" in elements(chain, "text")[0].text
