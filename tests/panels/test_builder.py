from datetime import UTC, datetime

import ipywidgets
import pytest

import mssteach as mss
from mssteach.files.storage import Upload
from mssteach.panels import builder_history, builder_views
from mssteach.panels.controls import walk
from mssteach.papers import qin
from tests.files.samples import PIPES, STRUCTURE, pipes, rows_of, upload, workbook
from tests.files.test_dependent_models import DEPENDENT, dependent_by_hand
from tests.files.test_models import FIXTURE
from tests.panels.sweeping import markup, sweep


def type_in(panel, **texts):
    labels = {"Failure": "Failure λ", "Repair": "Repair μ"}
    for label, text in texts.items():
        panel.control(labels.get(label, label)).value = text


def send(panel, file):
    content, now = memoryview(file.content), datetime.now(UTC)
    details = {"name": file.name, "type": "", "size": len(content), "last_modified": now}
    panel.control("Upload").value = (details | {"content": content},)


def open_widgets():
    return len(getattr(ipywidgets.widget, "_instances", None) or ipywidgets.Widget.widgets)


@pytest.mark.parametrize(
    "state",
    [
        {"_counter": 1, "metadata": [{"name": "plant.csv"}], "data": [memoryview(PIPES.encode())]},
        {"value": [{"name": "plant.csv", "content": memoryview(PIPES.encode())}]},
    ],
    ids=["ipywidgets 7", "ipywidgets 8"],
)
def test_a_file_comes_from_either_kind_of_page(state):
    panel = mss.build()
    panel.control("Upload").set_state(state)
    assert panel.system == pipes()
    assert not panel.control("Upload").value


def test_the_widget_that_downloads_is_on_the_page_before_its_tab_is():
    panel = mss.build()
    assert panel.tab.value != "Python" and panel.tabs["Python"][0] in walk(panel)


def test_it_opens_on_example_1():
    panel = mss.build()
    assert panel.system == qin.example_1()
    assert repr(panel).startswith("Builder: components 3, joint states 12, full output 3.5")
    sweep(panel)


def test_every_feature_of_a_model_survives_the_form():
    system = mss.load(FIXTURE)
    panel = mss.build(system)
    for index in range(len(panel.control("Edit").options)):
        panel.control("Edit").index = index
    for before, after in zip(system.components, panel.system.components, strict=True):
        for field in ("name", "levels", "transitions", "initial", "copy_of"):
            assert getattr(after, field) == getattr(before, field)


def test_add_edit_and_join():
    panel = mss.build(mss.Component("A", [0, 4], 1, 9))
    panel.control("Add").click()
    type_in(panel, Name="<b>Fan", Levels="0, 1, 2", Failure="1/2", Repair="3 4", Jumps="2->0: 1")
    assert "Not in the structure" in markup(panel)
    type_in(panel, Structure="series(A, parallel(2 * <b>Fan))")
    fan = mss.Component("<b>Fan", [0, 1, 2], 0.5, [3, 4]).with_rates({(2, 0): 1})
    assert panel.system == mss.series(mss.Component("A", [0, 4], 1, 9), mss.parallel(fan.copies(2)))
    for tab in ("Diagram", "Components"):
        assert "&lt;b&gt;Fan" in markup(panel, tab)
        assert "<b>Fan" not in markup(panel, tab)


@pytest.mark.parametrize(
    ("label", "text", "message"),
    [
        ("Levels", "0, 1,5", "decimals with a point"),
        ("Levels", "5, 0", "comes after"),
        ("Failure", "often", "'often' is not a number"),
        ("Failure", "1/0", "not a number"),
        ("Failure", "", "no failure rate"),
        ("Failure", "Weibull(100, 2", "needs a closing bracket"),
        ("Failure", "Weibull(100, -2)", "cannot be negative"),
        ("Repair", "Fixed(1,5)", "'1,5' is not a number"),
        ("Tested", "1,000", "type the time between them"),
        ("Tested", "100", "both tests and a repair rate"),
        ("Repair", "1, 2", "needs length 1"),
        ("Jumps", "1->0: 2", "two rates"),
        ("Jumps", "1 0", "like 2->0"),
        ("Start", "0.5, 0.6", "sum to 1.1"),
        ("Count", "1.5", "whole number"),
        ("Count", "1e9", "the limit is"),
        ("Name", "C2", "2 components are named"),
        ("Structure", "series(C1, ", "character 12"),
    ],
)
def test_a_mistake_keeps_the_text_and_the_last_good_picture(label, text, message):
    panel = mss.build(pipes())
    type_in(panel, **{label: text})
    panel.control("Edit").index = 2
    panel.control("Edit").index = 0
    assert message in panel.error
    assert panel.state.system == pipes()
    assert (
        panel.control({"Failure": "Failure λ", "Repair": "Repair μ"}.get(label, label)).value
        == text
    )
    with pytest.raises(ValueError, match=message):
        _ = panel.system


def test_remove_and_undo():
    panel = mss.build(pipes())
    type_in(panel, Failure="8")
    panel.control("Remove").click()
    assert "no component 'C1'" in panel.error
    panel.control("Undo").click()
    assert panel.error is None
    assert panel.system.components[0].rates == {(0, 1): 100, (1, 0): 8}
    panel.control("Redo").click()
    assert "no component 'C1'" in panel.error


def texts(panel):
    return [part.value for part in walk(panel) if isinstance(part, ipywidgets.Textarea)]


@pytest.mark.parametrize("text", ["2", "not right"])
@pytest.mark.parametrize("place", range(12))
def test_undo_and_redo_follow_what_is_typed_in_any_box(place, text):
    panel = mss.build(pipes(), demand=1)
    boxes = [part for part in walk(panel) if isinstance(part, ipywidgets.Textarea)]
    before, undo, redo = texts(panel), panel.control("Undo"), panel.control("Redo")
    assert len(boxes) == 12 and undo.disabled
    boxes[place].value = text
    after = texts(panel)
    assert not undo.disabled
    undo.click()
    assert (texts(panel), panel.system, panel.error) == (before, pipes(), None)
    assert undo.disabled and not redo.disabled
    redo.click()
    assert texts(panel) == after != before


def test_a_run_of_typing_is_one_step_until_a_pause_or_another_box(monkeypatch):
    panel, clock = mss.build(pipes()), [0]
    monkeypatch.setattr(builder_history, "monotonic", lambda: clock[0])
    for clock[0], label, text in [
        (0, "Failure", ""),
        (1, "Failure", "1"),
        (2, "Failure", "12"),
        (9, "Failure", "123"),
        (9, "Repair", "5"),
        (9, "Failure", "1234"),
        (9, "Failure", "123"),
    ]:
        type_in(panel, **{label: text})
    seen = []
    while not panel.control("Undo").disabled:
        panel.control("Undo").click()
        seen.append((panel.control("Failure λ").value, panel.control("Repair μ").value))
    assert seen == [("123", "100"), ("12", "100"), ("7", "100")]


def test_undo_shows_the_component_that_it_changes_and_a_new_edit_ends_redo():
    panel = mss.build(pipes())
    for index, text in enumerate(["8", "9"]):
        panel.control("Edit").index = index
        type_in(panel, Failure=text)
    panel.control("Edit").index = 2
    seen = []
    for name in ("Undo", "Undo", "Redo"):
        panel.control(name).click()
        seen.append((panel.control("Name").value, panel.control("Failure λ").value))
    assert seen == [("C2", "10"), ("C1", "7"), ("C1", "8")]
    type_in(panel, Repair="1")
    assert panel.control("Redo").disabled


def test_undo_takes_back_a_failed_upload_and_the_name_of_a_file(monkeypatch):
    panel, sent = mss.build(pipes()), []
    monkeypatch.setattr(panel.tabs["Python"][0], "send", lambda name, **_: sent.append(name))
    for table in (PIPES.replace("1.5", "x"), PIPES):
        send(panel, upload(table))
        panel.control("Undo").click()
        assert "Upload a table" in markup(panel, "As read")
    panel.control("Download").click()
    assert sent == [{"name": "model.toml"}]


def test_reset_goes_back_to_the_start_and_can_be_undone():
    panel = mss.build(pipes())
    panel.control("Edit").index = 2
    type_in(panel, Levels="0, 1, 2")
    edited = panel.system
    panel.reset()
    assert panel.system == pipes() != edited
    panel.control("Undo").click()
    assert panel.system == edited


def test_a_demand_gives_the_availability_and_goes_on_to_the_explorer():
    panel = mss.build(mss.parallel(mss.Component("A", [0, 4], 1, 9).copies(5)), demand=20)
    assert repr(panel.wait()).endswith(f"A(20) = {0.9**5:.4f}")
    type_in(panel, Demand="4")
    assert "1 − 1×10⁻⁵" in markup(panel)
    panel.control("Explore").click()
    assert panel.explorer.control("Demand").value == 4
    panel.control("Back to the builder").click()
    for text, message in [("1, 2", "one number"), ("-1", "negative"), ("much", "not a number")]:
        type_in(panel, Demand=text)
        assert message in panel.error and len(panel.system.components) == 5
    with pytest.raises(mss.ModelError, match="the demand"):
        mss.build(demand="much")


def test_a_file_opens_with_its_menus_and_without_a_structure(tmp_path):
    file = tmp_path / "pipes.csv"
    file.write_text(PIPES, encoding="utf-8")
    panel = mss.build(file)
    assert panel.system == mss.parallel(pipes().components)
    assert panel.tab.value == "As read" and panel.control("Undo").disabled
    file.write_text(PIPES.replace("1.5", "x"), encoding="utf-8")
    assert "row 3" in mss.build(str(file)).error
    (tmp_path / "bad.toml").write_text("format = [")
    for name, message in [("absent.csv", "no file"), ("bad.toml", "bad.toml")]:
        with pytest.raises(mss.ModelError, match=message):
            mss.build(tmp_path / name)


def test_a_new_line_in_a_box_is_a_space():
    panel = mss.build(mss.Component("A b", [0, 4], 1, 9))
    type_in(panel, Name="A\nb\n", Levels="0,\n4\n")
    assert panel.system == mss.Component("A b", [0, 4], 1, 9)


def test_an_upload_keeps_a_structure_that_fits():
    panel = mss.build()
    send(panel, upload(PIPES))
    assert panel.system == pipes()


def test_uploads():
    start = mss.Component("A", [0, 1], 1)
    panel = mss.build(start)
    send(panel, upload(PIPES.replace("1.5", "x")))
    assert "plant.csv, row 3" in panel.error
    assert panel.system == start
    send(panel, upload("Name,Count,MW,FOR,Fuel\nU,3,5,0.1,oil\n"))
    assert (panel.tab.value, panel.control("Fuel").value) == ("As read", "")
    assert mss.solve(panel.system).availability(15) == pytest.approx(0.9**3)
    type_in(panel, Structure=STRUCTURE)
    send(panel, workbook(Data=rows_of(PIPES)))
    assert panel.system == pipes()
    for _ in range(3):
        panel.control("Undo").click()
    assert panel.system == start


def test_download_and_python_give_the_system_on_show(monkeypatch):
    panel, sent = mss.build(pipes()), []
    [export] = panel.tabs["Python"]
    monkeypatch.setattr(export, "send", lambda _, buffers: sent.extend(buffers))
    type_in(panel, Structure="series(C1, C2")
    panel.control("Download").click()
    assert not sent
    type_in(panel, Structure="series(C1, C2, C3)")
    panel.control("Download").click()
    panel.tab.value, variables = "Python", {}
    exec(export.code, variables)
    expected = mss.series(pipes().components)
    assert mss.load(Upload("model.toml", sent[0])) == variables["system"] == expected


def test_the_explorer_opens_and_is_freed():
    panel = mss.build(pipes())
    counts, expected = [], repr(mss.explore(pipes()).wait())
    for _ in range(3):
        panel.control("Explore").click()
        assert repr(panel.explorer.wait()) == expected
        panel.control("Back to the builder").click()
        counts.append(open_widgets())
    assert panel.explorer is None
    assert counts[0] == counts[2]


def test_a_python_function_is_refused():
    with pytest.raises(mss.ModelError, match="Python function"):
        mss.build(mss.structure(max, pipes().components))


def test_a_network_fits_the_box():
    pipe = mss.Component("Pipe", [0, 1], 1)
    links = [(a, b, part) for a, b, part in zip("ssabb", "abtta", pipe.copies(5), strict=True)]
    bridge = mss.network("s", "t", one_way=links[:4], two_way=links[4:])
    panel = mss.build(bridge)
    assert panel.system == bridge
    assert panel.control("Structure").value == (
        "network(s, t, s -> a: Pipe#1, s -> b: Pipe#2, a -> t: Pipe#3, b -> t: Pipe#4, "
        "b <-> a: Pipe#5)"
    )


def test_a_rate_from_a_mean_time_shows_as_a_fraction():
    pump = mss.Component("Pump", [0, 1], 1 / 90, 2**0.5)
    panel = mss.build(pump)
    assert panel.control("Failure λ").value == "1/90"
    assert panel.system == pump
    jumper = mss.Component.from_rates("A", [0, 1, 2], {(2, 0): 1 / 90, (0, 2): 1 / 1234.567})
    panel = mss.build(jumper)
    assert panel.control("Jumps").value == "0->2: 1/1234.567, 2->0: 1/90"
    assert panel.system == jumper


def test_menus_mend_a_reading_and_undo_takes_it_back():
    panel = mss.build()
    send(panel, upload("Name,<b>Stk,MW,λ,MTTR\nA,2,5,2,438\n"))
    assert "Not used: &#x27;&lt;b&gt;Stk" in markup(panel) and "columns=" not in markup(panel)
    panel.control("<b>Stk").value = "count"
    panel.control("Unit of λ").value = "per year"
    assert "no stated unit" in panel.error
    panel.control("Unit of MTTR").value = "h"
    assert panel.error is None and "⚠" not in markup(panel)
    assert mss.solve(panel.system).availability(10) == pytest.approx((10 / 11) ** 2)
    for _ in range(3):
        panel.control("Undo").click()
    assert (len(panel.system.components), panel.control("<b>Stk").value) == (1, "")


def test_menus_mend_a_table_that_cannot_be_read_yet():
    panel = mss.build(pipes())
    send(panel, upload("Anlage;Zustand;Anteil\nA;gut;0,75\nA;leck;0,25\n"))
    assert panel.error and panel.system == pipes()
    assert panel.tabs["As read"][0] in list(walk(panel))
    panel.control("Anteil").value = "probability"
    panel.control("Zustand").value = "state"
    panel.control("States").value = "leck, gut"
    assert panel.error is None
    assert panel.system.components == (mss.Component.from_probabilities("A", [0, 1], [0.25, 0.75]),)


def test_the_menus_of_an_earlier_reading_are_freed():
    panel, counts = mss.build(), []
    for _ in range(3):
        send(panel, upload(PIPES))
        counts.append(open_widgets())
    assert counts[0] == counts[2]


def test_lifetimes_tests_and_couplings_are_typed():
    panel = mss.build(mss.Component("A", [0, 1], 1, 9), demand=1)
    type_in(panel, Failure="Gamma(45, 2)", Repair="fixed(10)")
    assert "A(1) = 0.9000" in repr(panel.wait())
    assert "to 0: Gamma(scale=45, shape=2)" in markup(panel, "Components")
    type_in(panel, Failure="0.01", Repair="", Tested="100, first 50")
    assert "A(1) = 0.6321" in repr(panel.wait())  # (1 − exp(−λT))/(λT)
    assert "tested every 100, first at 50" in markup(panel, "Components")
    type_in(panel, Tested="", Repair="0.02", Structure="shared_repair(parallel(2 * A), crews=1)")
    assert "A(1) = 0.8000" in repr(panel.wait())  # The states weigh 1, 1 and 1/2.
    type_in(panel, Structure="standby(2 * A, switch=0.9)")
    assert "components 2," in repr(panel.wait())
    type_in(panel, Structure="A", Levels="0, 1, 2", Failure="1/4, Weibull(9, 2)")
    type_in(panel, Jumps="2->0: Ageing(Weibull(5, 3)), 0->2: 7")
    jumps = {(2, 0): mss.Ageing(mss.Weibull(5, 3)), (0, 2): 7}
    worn = mss.Component("A", [0, 1, 2], [0.25, mss.Weibull(9, 2)], 0.02)
    assert panel.system == worn.with_rates(jumps)


def test_lifetimes_tests_and_couplings_survive_the_form():
    for panel in mss.build(dependent_by_hand()), mss.build(DEPENDENT):
        for index in range(len(panel.control("Edit").options)):
            panel.control("Edit").index = index
        assert (panel.system, panel.error) == (dependent_by_hand(), None)


def test_every_example_in_the_help_works():
    parts = [mss.Component(name, [0, 1], 1, 9) for name in "ABC"]
    panel = mss.build(mss.series(parts))
    for text, _ in builder_views._SYNTAX:
        if "…" not in text and "Feed pump" not in text:
            type_in(panel, Structure=text)
            assert not panel.error, text
    for text, _ in builder_views._LIFETIMES:
        type_in(panel, Structure="A", Failure=text)
        assert panel.system.lifetimes, text


@pytest.mark.parametrize(
    ("failure", "structure", "message"),
    [
        ("Ageing(Weibull(100, 2))", "parallel(2 * A)", "steady state"),
        ("Weibull(100, 2)", "standby(2 * A)", "simulate"),
        ("Weibull(100, 2)", "shared_repair(parallel(2 * A))", "simulate"),
    ],
)
def test_a_system_without_an_exact_answer_is_still_drawn_and_exported(failure, structure, message):
    panel = mss.build(mss.Component("A", [0, 1], 1, 9), demand=1)
    type_in(panel, Failure=failure, Structure=structure)
    assert panel.wait().state.system == panel.system
    assert "No availability" in markup(panel) and message in markup(panel)
    assert "A#2" in markup(panel, "Diagram") or "× 2" in markup(panel, "Diagram")
    panel.tab.value = "Python"
    assert "mss.Weibull(scale=100, shape=2)" in panel._export.code
