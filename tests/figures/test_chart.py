"""A saved picture shows the figure and its restyling, or says what it lacks."""

import copy
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import mssteach as mss

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PUMP = mss.Component("pump", [0, 5], failure=1, repair=9, time_unit="year")
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def figure():
    return mss.plot(PUMP, t=1)


def texts(figure):
    return [text.text for text in ElementTree.fromstring(figure.to_image("svg")).iter(f"{SVG}text")]


def corners(figure, *colours):
    """The points of the first path in each colour."""
    paths = list(ElementTree.fromstring(figure.to_image("svg")).iter(f"{SVG}path"))
    found = (next(p for p in paths if colour in p.get("style", "")) for colour in colours)
    return [np.array(re.findall(r"-?[\d.]+", p.get("d")), float).reshape(-1, 2) for p in found]


@pytest.mark.parametrize("log", [False, True])
def test_the_curve_and_an_added_line_lie_where_they_belong(log):
    figure = mss.plot(PUMP, t=1, log_y=log).update_traces(line_color="#000001")
    figure.add_hline(y=0.95, line_color="#000002")
    figure.add_scatter(x=[0, 1], y=[0.9, 1], mode="lines", line_color="rgb(0, 0, 3)")
    curve, level, (start, end) = corners(figure, "#000001", "#000002", "#000003")

    def value(places):
        across, up = ((places - start) / (end - start)).T
        return across, 0.9 / 0.9**up if log else 0.9 + 0.1 * up

    t, y = value(curve)
    assert len(t) > 10 and y == pytest.approx(0.9 + 0.1 * np.exp(-10 * t), abs=1e-6)
    assert value(level)[1] == pytest.approx(0.95)


def test_text_stays_text_and_restyling_is_drawn():
    name = "_a <b>$x^2$ & %{y}"
    figure = mss.plot({name: PUMP}, t=1, title=f"{name}!", x_title=f"{name}?")
    figure.add_hline(y=0.95, annotation_text="<b>target</b>")
    figure.update_yaxes(range=[0.5, 1], tickformat=".0%", title_text="m<sup>3</sup>")
    assert {name, f"{name}!", f"{name}?", "target", "50%", "100%", "m³"} <= set(texts(figure))


def test_a_line_s_label_stays_with_it_on_a_log_axis():
    figure = mss.plot(PUMP, index="unavailability", log_y=True)
    figure.add_hline(y=0.001, annotation_text="limit").add_vline(x=0.1, annotation_text="soon")
    limit, soon = figure.layout.annotations
    assert (limit.y, soon.x) == pytest.approx((-3, 0.1))
    figure.add_annotation(x=5, y=2, text="far off")
    assert {"limit", "soon", "far off"} <= set(texts(figure))


def test_a_copy_gives_the_same_picture_and_a_template_another(figure):
    assert copy.deepcopy(figure).to_image("svg") == figure.to_image("svg")
    dark = figure.update_layout(template="plotly_dark").to_image(scale=1)
    assert Image.open(io.BytesIO(dark)).getpixel((0, 0)) == (17, 17, 17, 255)


def test_nines_are_written_in_full():
    assert "0.999999" in texts(mss.plot(mss.Component("a", failure=1e-6, repair=1)))


def test_every_kind_of_plot_is_drawn_whole():
    front = mss.design_front([[(PUMP, 3)]], 5, budget=9)
    ranking, costs = mss.importance(PUMP), mss.expected_cost(PUMP, 1, downtime=1)
    for figure, word in [
        (mss.plot(mss.solve(PUMP), demand=2), "w = 2"),
        (mss.plot(mss.simulate(PUMP, 1, runs=9)), "95% band"),
        (mss.plot(ranking), "0.1"),
        (mss.plot([ranking, ranking]), "pump"),
        (mss.plot([costs, costs]), "Downtime"),
        (mss.plot(front, marked=front[0], index="unavailability", log_y=True), "0.001"),
        (mss.sweep(PUMP, over={"demand": [1, 2], "t": [1, 2]}).plot(), "t = 2"),
    ]:
        assert word in texts(figure)


def test_the_formats_and_plotly_s_names_for_saving(figure, tmp_path):
    figure.update_layout(width=400, paper_bgcolor="rgb(255, 0, 0)")
    figure.save(tmp_path / "a.PNG")
    picture = Image.open(tmp_path / "a.PNG")
    assert picture.size == (1200, 1260) and picture.getpixel((0, 0)) == (255, 0, 0, 255)
    figure.write_image(file := io.BytesIO(), height=200, scale=1)
    assert Image.open(file).size == (400, 200)
    figure.write_image(tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_bytes() == figure.to_image("svg")
    assert figure.to_image("pdf").startswith(b"%PDF")


@pytest.mark.parametrize(
    ("restyle", "words"),
    [
        (lambda f: f.update_traces(line_shape="spline"), "trace.line.shape"),
        (lambda f: f.update_xaxes(side="top"), "layout.xaxis.side"),
        (lambda f: f.update_xaxes(rangeslider_visible=True), "layout.xaxis.rangeslider"),
        (lambda f: f.update_layout(title="$x^2$"), "the markup in"),
        (lambda f: f.update_layout(font_family="No Such Font"), "the font 'No Such Font'"),
        (lambda f: f.update_xaxes(tickfont_family="No Such Font"), "the font 'No Such Font'"),
        (lambda f: f.update_layout(title="\U00013000"), "the letter \U00013000"),
        (lambda f: f.add_scatter(y=[1, 1], marker_color=[1, 2]), "trace.marker.color"),
    ],
)
def test_what_is_left_out_is_named(figure, restyle, words):
    with pytest.warns(UserWarning, match=re.escape(words)):
        restyle(figure).to_image(scale=0.5)


@pytest.mark.parametrize(
    ("restyle", "options", "words"),
    [
        (lambda f: f.add_pie(values=[1]), {}, "a pie trace"),
        (lambda f: f.add_scatter(y=[1], yaxis="y2"), {}, "a second axis"),
        (lambda f: f.add_scatter(x=["2020-01-01"], y=[1]), {}, "dates"),
        (lambda f: f.add_scatter(x=["a"], y=[1]), {}, "names and numbers"),
        (lambda f: f.add_bar(y=[1]).add_bar(y=[1]).update_layout(barmode="stack"), {}, "stacked"),
        (lambda f: f, {"width": 6}, "too small"),
        (lambda f: f, {"scale": 99}, "smaller size"),
    ],
)
def test_a_refusal_leaves_the_old_file(figure, tmp_path, restyle, options, words):
    (path := tmp_path / "a.png").write_text("old")
    with pytest.raises(mss.ModelError, match=words):
        restyle(figure).save(path, **options)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "words"), [("a.docx", "End the name"), ("no/a.svg", "folder")])
def test_a_bad_name_is_refused(figure, tmp_path, name, words):
    with pytest.raises(mss.ModelError, match=words):
        figure.save(tmp_path / name)
