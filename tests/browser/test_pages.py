"""Every kind of page that we write, for a screen reader, a keyboard and a small screen."""

import math
import re

import pytest
from playwright.sync_api import expect

import mssteach as mss
from mssteach.cli import main
from mssteach.papers import qin
from mssteach.publish.course import notebooks
from mssteach.publish.course_pages import course_pages
from mssteach.publish.handout import handout
from tests.teaching.models import AWKWARD, SYSTEMS
from tools.accessibility import faults

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9, unit="l/s", time_unit="year")
# Links inside a sentence may be as small as its words.
SMALL = """() =>
    [...document.querySelectorAll('nav a, .lessons a, .live, summary, input, .modebar-btn')]
    .filter(part => part.checkVisibility())
    .filter(part => Math.min(part.offsetWidth, part.offsetHeight) < 24)
    .map(part => part.outerHTML)"""
SPILLING = """() => document.documentElement.scrollWidth <= innerWidth ? [] :
    ['the page', ...[...document.querySelectorAll('main *')]
        .filter(part => part.getBoundingClientRect().right > innerWidth)
        .filter(part => !part.parentElement.closest('[tabindex], math'))
        .map(part => part.tagName + ' ' + part.textContent.slice(0, 60))]"""


def problems(page, path):
    page.goto(path.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    found = []
    for width in (1280, 820, 390):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function(
            """[...document.querySelectorAll('.js-plotly-plot')].every(plot =>
                Math.abs(plot.querySelector('.main-svg').clientWidth - plot.clientWidth) < 2)"""
        )
        here = page.evaluate(SMALL) + page.evaluate(SPILLING)
        here += faults(page.locator("html")) if width != 820 else []
        found += [f"{path.name} at {width}: {one}" for one in here]
    return found


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    for name, text in course_pages(notebooks(), live=lambda name: f"lab/{name}").items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", ["index", *(path.stem for path in notebooks())])
def test_the_course(page, course, name):
    assert problems(page, course / f"{name}.html") == []


def test_a_sheet_and_its_key(page, tmp_path):
    assert main(["sheet", "01", "02", "06", "13", "14", "-o", str(tmp_path)]) == 0
    paths = sorted(tmp_path.glob("*.html"))
    assert len(paths) == 2
    assert [one for path in paths for one in problems(page, path)] == []


def test_the_projects_key_and_a_students_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["project", "--seeds", "7", "-o", "class"]) == 0
    project = mss.project(7)
    mss.plot(PUMP).save(project.folder / "figure.png")
    text = project.folder / "recommendation.md"
    text.write_text(text.read_text(encoding="utf-8").replace("____", "this"), encoding="utf-8")
    assert project.page().outcome == "right"
    paths = [*(tmp_path / "class").rglob("*.html"), project.folder / "recommendation.html"]
    assert len(paths) == 2
    assert [one for path in paths for one in problems(page, path.resolve())] == []


@pytest.mark.parametrize("system", [SYSTEMS["shared with a spare"], AWKWARD])
def test_a_saved_solution(page, tmp_path, system):
    mss.explain(system, t=0.1, demand=1).save(path := tmp_path / "solution.html")
    assert problems(page, path) == []


@pytest.mark.parametrize("title", [None, 'A "long" title <b> that is wider than any telephone is'])
def test_a_saved_figure(page, tmp_path, title):
    mss.plot(PUMP, t=1, title=title).save(path := tmp_path / "plot.html")
    assert problems(page, path) == []
    said = page.get_by_role("img").first.get_attribute("aria-label")
    assert said.startswith(title or "Availability") and "Falls from 1 to 0.9," in said


def test_a_handout_keeps_its_sliders_beside_each_plot(page, tmp_path):
    path = tmp_path / "handout.html"
    path.write_text(handout(qin.example_1(), title="Pipes", t=0.01, demand=2), encoding="utf-8")
    assert problems(page, path) == []
    for width, height in [(390, 660), (820, 1100)]:
        page.set_viewport_size({"width": width, "height": height})
        for plot in page.locator(".plot").all():
            plot.evaluate("plot => plot.scrollIntoView({block: 'end'})")
            sliders, box = page.locator(".sliders").bounding_box(), plot.bounding_box()
            assert 0 <= sliders["y"] < sliders["y"] + sliders["height"] <= box["y"]
            assert box["y"] + box["height"] <= height + 1 and box["width"] < 2 * box["height"]


def test_a_handouts_sentences_follow_its_sliders(page, tmp_path):
    path = tmp_path / "handout.html"
    path.write_text(handout(PUMP, title="Pump", t=0.1, demand=5, horizon=1), encoding="utf-8")
    page.goto(path.as_uri())

    def says(plot, words):
        expect(page.locator(plot)).to_have_attribute("aria-label", re.compile(re.escape(words)))

    up = 0.9 + 0.1 * math.exp(-1)
    says("#levels", f"The likeliest is 5 l/s, with {up:.4f}.")
    says("#by-demand", f"is {up:.4f} at 5 l/s.")
    says("#by-time", f"It falls from 1 to 0.9. At the slider (0.1 year) it is {up:.4f}.")
    says("#output", f"they are {5 * up:.4g} l/s and {5 * (1 - up):.4g} l/s.")
    page.locator("#time").press("End")
    says("#by-demand", "is 0.9 at 5 l/s.")
    page.locator("#demand").press("Home")
    says("#by-time", "It stays at 1.")
