"""Exports opened from the disk, with every request for anything else refused and recorded."""

import math
import re

import pytest
from playwright.sync_api import expect

import mssteach as mss
from mssteach.cli import main
from mssteach.papers import qin
from mssteach.publish.course import lessons
from mssteach.publish.handout import handout
from tests.teaching.models import AWKWARD, NAMES


@pytest.fixture
def offline(page):
    faults = []
    page.context.set_offline(True)
    page.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    assert not faults


def move(page, slider, key, label, presses=1):
    for _ in range(presses):
        page.locator(f"#{slider}").press(key)
    expect(page.locator(f"#{slider}-value")).to_have_text(label)


def check_numbers(page, t, w):
    """The readout and the plots against the direct method."""
    truth = mss.solve(qin.example_1(), t, method="direct")
    a, u, e, d = (float(text.split()[0]) for text in page.locator("#readout b").all_inner_texts())
    indices = truth.availability(w), truth.expected_performance(), truth.expected_deficiency(w)
    assert (a, e, d) == pytest.approx(indices, rel=1e-5)
    assert u == pytest.approx(truth.unavailability(w), rel=1e-3)
    plots = page.evaluate(
        "Object.fromEntries([...document.querySelectorAll('.plot')].map(p => [p.id, p.data]))"
    )
    short, meeting = plots["levels"]
    assert short["y"] + meeting["y"] == pytest.approx(truth.probabilities.tolist())
    assert meeting["x"] == [level for level in qin.EXAMPLE_1_LEVELS if level >= w]
    stairs, curve = plots["by-demand"][0], plots["by-time"][0]
    assert stairs["y"] == pytest.approx([truth.availability(x) for x in stairs["x"]])
    over_time = mss.solve(qin.example_1(), curve["x"], method="direct")
    assert curve["y"] == pytest.approx(over_time.availability(w).tolist())
    assert plots["output"][1]["y"] == pytest.approx(over_time.expected_deficiency(w).tolist())
    assert plots["by-time"][1]["x"] == ([] if t == math.inf else [t])


def test_a_handout_follows_its_sliders_with_no_network(offline, tmp_path):
    model, output = tmp_path / "pipes.toml", tmp_path / "pipes.html"
    mss.save(qin.example_1(), model)
    options = ["--demand", "2", "--time", "0.01", "--horizon", "0.1", "-o", str(output)]
    assert main(["export", str(model), *options]) == 0
    offline.goto(output.as_uri())
    check_numbers(offline, 0.01, 2)
    move(offline, "demand", "ArrowRight", "2.04 t/min")
    check_numbers(offline, 0.01, 2.04)
    move(offline, "time", "ArrowLeft", "0.007 year", presses=3)
    check_numbers(offline, 0.007, 2.04)
    move(offline, "time", "End", "steady state")
    move(offline, "demand", "Home", "0 t/min")
    check_numbers(offline, math.inf, 0)
    for plot in offline.locator(".plot").all():
        box = plot.locator(".main-svg").first.bounding_box()
        assert 300 < box["y"] + box["height"] <= 720
    assert offline.locator(".mss-solution svg").count() == 4
    assert offline.locator("mfrac").first.bounding_box()["height"] > 25
    assert not re.search(r"\\\S", offline.locator(".mss-solution").inner_text())


def test_a_handout_keeps_names_and_units_as_text(offline, tmp_path):
    path, title = tmp_path / "awkward.html", "</title></script><b>$x$"
    path.write_text(handout(AWKWARD, title=title), encoding="utf-8")
    offline.goto(path.as_uri())
    expect(offline.locator("h1")).to_have_text(title)
    expect(offline.locator("#demand-value")).to_have_text("1 m³/$ <i>")
    expect(offline.locator("#by-demand .xtitle")).to_have_text("Demand w (m³/$ <i>)")
    assert NAMES[1] in offline.locator(".mss-solution").inner_text()


def test_a_handout_of_fixed_probabilities_has_only_a_demand_slider(offline, tmp_path):
    path = tmp_path / "fixed.html"
    unit = mss.Component.from_probabilities("unit", [0, 10], [0.25, 0.75])
    path.write_text(handout(unit, title="Fixed", demand=10), encoding="utf-8")
    offline.goto(path.as_uri())
    assert offline.locator("input").count() == 1
    expect(offline.locator("#readout b")).to_have_text(["0.75", "0.25", "7.5", "2.5"])
    move(offline, "demand", "End", "11")
    expect(offline.locator("#readout b")).to_have_text(["0", "1", "7.5", "3.5"])


def test_the_course_reads_from_first_page_to_last_with_no_network(offline, tmp_path):
    assert main(["export", "--course", "-o", str(tmp_path)]) == 0
    offline.goto((tmp_path / "index.html").as_uri())
    onward, pictures = offline.locator("li a").first, 0
    for lesson in lessons():
        onward.click()
        offline.wait_for_url((tmp_path / f"{lesson.stem}.html").as_uri())
        widths = offline.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert all(widths)
        pictures += len(widths)
        assert offline.evaluate("document.documentElement.scrollWidth <= innerWidth")
        onward = offline.locator("nav span:last-child a").last
    assert pictures >= len(lessons()) > 0
