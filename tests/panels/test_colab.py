import sys

import ipywidgets

from mssteach.panels import colab
from mssteach.panels.controls import Slider
from mssteach.panels.frame import Panel
from mssteach.panels.views import Formulas, Plot


def test_formulas_are_typeset_only_on_colab(monkeypatch):
    content = r"<p>\(x^2\)</p>"
    assert colab.with_formulas(content) == content
    monkeypatch.setitem(sys.modules, "google.colab", object())
    assert "<msup><mi>x</mi><mn>2</mn></msup>" in colab.with_formulas(content)


def test_pictures_are_sent_again_but_not_what_the_user_sets(monkeypatch):
    plot, words, typed, sent = Plot(dict), ipywidgets.HTML("done"), ipywidgets.Text("half a w"), {}
    plot.show({"data": []})
    box = ipywidgets.VBox([plot, words, typed, Slider("λ", 1, 0, 2)])
    monkeypatch.setattr(
        ipywidgets.Widget, "_send", lambda widget, message, **_: sent.update({widget: message})
    )
    colab.send_again([box])
    assert set(sent) == {box, plot, words, typed}
    assert sent[plot]["state"]["text"] == '{"data":[]}'
    assert sent[words]["state"]["value"] == "done"
    assert "value" not in sent[typed]["state"]


def test_a_panel_answers_a_request_for_news_and_typesets_its_formulas(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", object())
    view, sent = Formulas(str), {}
    panel = Panel("", controls=[], compute=lambda _: r"\(x^2\)", tabs={"": [view]}, summary=str)
    monkeypatch.setattr(
        ipywidgets.Widget, "_send", lambda widget, message, **_: sent.update({widget: message})
    )
    panel.pointer._handle_custom_msg("news", [])
    assert "<msup>" in sent[view]["state"]["value"]
