import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mssteach as mss
from mssteach.files.drafts import draft_of, entry_of
from mssteach.files.models import model_bytes
from mssteach.files.storage import Upload
from mssteach.files.structure import Entry
from mssteach.files.writing import python_code
from tests.files.samples import pipes, upload

FIXTURE = Path(__file__).parent / "data" / "format-1.toml"
SMALL = 'format = 1\nstructure = "A"\n[[component]]\nname = "A"\nlevels = [0, 1]\nfailure = 2\n'


def fixture_by_hand():
    units = {"unit": "t/h", "time_unit": "year"}
    pumps = mss.Component("Pump", [0, 5], 2, 50, **units).copies(5)
    pipe = mss.Component("Main pipe", [0, 4.5, 9], [0.5, 0.1], [20, 30], initial=1, **units)
    fan = mss.Component("Fan", [0, 3], 1, **units)
    shared = mss.Component("Shared", [0, 4], 1, 10, initial=[0.25, 0.75], **units).with_standby(
        0.25
    )
    mills = mss.Component.from_probabilities("Mill", [0, 1], [0.1, 0.9], unit="t/h").copies(2)
    olds = mss.Component("O'Neill (old)", [1], [], time_unit="year").copies(2)
    trucks = mss.Component("Truck", [0, 1], 3, 40, **units).copies(2)
    rates = {(2, 0): 0.5, (2, 1): 1, (1, 2): 9, (0, 2): 4}
    boiler = mss.Component.from_rates("Boiler", [0, 2, 6], rates, **units)
    gauge = mss.Component("Gauge", [0, 2], 1, 12, **units)
    valve = mss.Component("Valve", [0, 2], 1, 6, **units).copies(7)[6]
    return mss.parallel(
        mss.series(mss.parallel(pumps[:2]), pipe, mss.best_of(fan, shared)),
        mss.k_out_of_n(2, pumps[2:], shared),
        mss.parallel(map(mss.series, mills, olds)),
        mss.series(mss.parallel(trucks), mss.series(trucks[1])),
        mss.network(
            "in",
            "out",
            one_way=[("in", "a", pumps[0]), ("a", "out", boiler)],
            two_way=[("a", "b 2", gauge), ("b 2", "out", valve)],
        ),
        mss.from_paths({1: [(5, 0)], 2.5: [(5, 2)]}, pumps[1], gauge),
        mss.from_cuts([(0, 3)], gauge, fan),
    )


def reloaded(system):
    return mss.load(Upload("model.toml", model_bytes(system)))


def test_format_1_is_read_for_good():
    assert mss.load(FIXTURE) == fixture_by_hand()


def test_format_2_is_read_for_good_and_written_back():
    a, b, c = mss.Component("Pipe", [0, 2], 1, 9).copies(3)
    pumps = mss.Component("Pump", [0, 1], 1, 10).with_standby().with_rates({(0, 1): 25}).copies(2)
    gate = mss.Component.from_probabilities("Gate", [0, 3], [0.1, 0.9])
    plain, nodes = (
        mss.Component("Plain", [0, 1, 1], 1, [20, 10]),
        {"a": mss.parallel(pumps), "out": gate},
    )
    system = mss.series(
        mss.network("in", "out", one_way=[("in", "a", a)], two_way=[("a", "out", b)], nodes=nodes),
        mss.network(1, 2, two_way=[(1, 2, c), (2, 1, plain)], flow=False),
    )
    assert mss.load(FIXTURE.with_name("format-2.toml")) == system
    exec(python_code(system), names := {})
    assert names["system"] == system
    for part in (system, *system.blocks, pumps[0], plain):
        assert reloaded(part) == part
        assert model_bytes(part).startswith(b"format = 2")


def test_a_standby_in_format_1_keeps_its_two_repairs_apart():
    spared = mss.Component("pump", [0, 1], 1, 10).with_standby()
    assert model_bytes(spared).startswith(b"format = 1")
    assert b"repairers" not in model_bytes(spared)
    for again in (reloaded(spared), entry_of(draft_of(Entry(spared)), "", "").component):
        found = mss.solve(again, method="direct", repair_crews=1)
        assert found.unavailability() == pytest.approx(1 / 111)


def test_save_then_load(tmp_path):
    for name in ["plant.toml", "no extension"]:
        mss.save(fixture_by_hand(), tmp_path / name)
        assert mss.load(tmp_path / name) == fixture_by_hand()
    assert len(os.listdir(tmp_path)) == 2


def test_the_file_is_readable():
    pump = mss.Component("Feed pump", [0, 2.5], 2, 50, unit="t/h")
    assert model_bytes(mss.parallel(pump.copies(4))).decode().splitlines() == [
        "format = 1",
        'unit = "t/h"',
        "structure = \"parallel(4 * 'Feed pump')\"",
        "",
        "[[component]]",
        'name = "Feed pump"',
        "levels = [0, 2.5]",
        "failure = [2]",
        "repair = [50]",
    ]


names = st.one_of(
    st.sampled_from(["A", "a", "A#1", "A#1#2", "series", "2", " A", "é", "e\u0301", "x -> y"]),
    st.text(min_size=1, max_size=6).filter(str.strip),
    st.text("\"'\\\n\r#u0(", min_size=1, max_size=6).filter(str.strip),
)
rates = st.one_of(st.just(0.0), st.floats(1e-99, 1e99))


@st.composite
def components(draw, name):
    levels = sorted(draw(st.lists(st.floats(0, 1e99), min_size=1, max_size=3)))
    states = range(len(levels))
    weights = [draw(st.integers(0, 7)) + (state == 0) for state in states]
    initial = draw(st.sampled_from([None, 0, [weight / sum(weights) for weight in weights]]))
    options = {
        "unit": draw(st.sampled_from(["", "m³"])),
        "time_unit": draw(st.sampled_from(["", "h"])),
    }
    if draw(st.booleans()):
        steps = {
            (i, j): draw(rates) for i in states for j in states if i != j and draw(st.booleans())
        }
        return mss.Component.from_rates(name, levels, steps, initial=initial, **options)
    part = mss.Component(
        name, levels, draw(rates), draw(st.none() | rates), initial=initial, **options
    )
    return part.with_standby(draw(rates)) if len(levels) == 2 and draw(st.booleans()) else part


@st.composite
def systems(draw):
    pool = {}
    for name in draw(st.lists(names, min_size=1, max_size=3, unique=True)):
        part = draw(components(name))
        made = [*part.copies(draw(st.integers(1, 3))), *[part] * draw(st.integers(0, 1))]
        if len(part.levels) > 1 and draw(st.integers(0, 4)) == 0:
            made[0] = made[0].with_rates({(1, 0): 7})
        pool |= {one.name: one for one in made}
    blocks = list(pool.values())
    for _ in range(draw(st.integers(0, 4))):
        start = draw(st.integers(0, len(blocks) - 1))
        group = blocks[start : start + draw(st.integers(1, 6))][
            :: draw(st.sampled_from([1, 1, -1]))
        ]
        kind = draw(st.integers(0, 6))
        if kind < 3:
            blocks.append([mss.series, mss.parallel, mss.best_of][kind](group))
        elif kind == 3:
            blocks.append(mss.k_out_of_n(draw(st.integers(1, len(group))), group))
        elif kind == 4:
            node = draw(names)
            links = [(node, "the sink", one) for one in group]
            blocks.append(mss.network(node, "the sink", one_way=links[:1], two_way=links[1:]))
        else:
            vector = [getattr(one, "levels", [0.5])[-1] for one in group]
            blocks.append([mss.from_paths, mss.from_cuts][kind - 5]({0.1: [vector]}, group))
    return blocks[-1]


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(systems())
def test_save_then_load_is_the_identity(system):
    assert reloaded(system) == system


@pytest.mark.parametrize("system", [pipes(), pipes().components[0], fixture_by_hand()])
def test_the_python_code_builds_the_same_system(system):
    variables = {}
    exec(python_code(system), variables)
    for before, after in zip(system.components, variables["system"].components, strict=True):
        assert (after.name, after.levels, after.rates) == (before.name, before.levels, before.rates)
        assert (after.initial, after.unit) == (before.initial, before.unit)
    assert repr(variables["system"]) == repr(system)


def test_names_stay_text_in_python_code():
    parts = [
        mss.Component(name, [0, 1], 1) for name in ["class", "mss", "1'\n", "泵", "阀", "System"]
    ]
    variables = {}
    exec(python_code(mss.series(parts)), variables)
    assert variables["system"] == mss.series(parts)


def test_the_deepest_and_a_large_system():
    deep = part = mss.Component("A", [0, 1], 1)
    for _ in range(100):
        deep = mss.series(deep)
    assert model_bytes(reloaded(deep)) == model_bytes(deep)
    copies = part.copies(4000)
    large = mss.series(mss.parallel(copies[i : i + 20]) for i in range(0, 4000, 20))
    assert reloaded(large) == large


def test_a_refused_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "plant.toml"
    mss.save(pipes(), path)
    with pytest.raises(mss.ModelError, match="uses a Python function"):
        mss.save(mss.series(mss.structure(max, pipes().components)), path)
    with pytest.raises(mss.ModelError, match="half a character"):
        mss.save(mss.Component("\ud800", [0, 1], 1), path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(mss.ModelError, match="no space left"):
        mss.save(fixture_by_hand(), path)
    assert mss.load(path) == pipes()
    assert os.listdir(tmp_path) == ["plant.toml"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plant.csv", r"End the name with \.toml"),
        ("absent/a.toml", "folder exists"),
        (".", "ordinary"),
    ],
)
def test_where_save_cannot_write(tmp_path, name, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.save(pipes(), tmp_path / name)


def test_a_structure_replaces_the_files_own():
    file = Upload("model.toml", model_bytes(pipes()))
    assert mss.load(file, structure="series(C1, C2, C3)") == mss.series(pipes().components)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_model_file_saved_by_notepad(encoding):
    text = SMALL.replace("A", "Café").replace("\n", "\r\n")
    assert mss.load(upload(text, encoding, "m.TOML")) == mss.Component("Café", [0, 1], 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "format = 1",
            "format = 3\nnew = 1",
            "format 3, and this mssteach reads up to 2. Upgrade",
        ),
        ("format = 1", "", "no format"),
        ("format = 1", "format = true", "the format True"),
        ("format = 1", "format = 1\ncolour = 1", "unknown key 'colour'"),
        ('structure = "A"', "", "needs a line like structure"),
        ('structure = "A"', 'structure = "B"', "character 1: there is no component 'B'"),
        ("[[component]]", "[component]", r"\[\[component\]\]"),
        ("failure = 2", "failure = 2\nrepiar = 1", "unknown key 'repiar'. Did you mean 'repair'"),
        ("failure = 2", "failure = 2,5", "not valid TOML.*line 6"),
        ("failure = 2", "failure = nan", "finite"),
        ("failure = 2", "", "needs one of failure"),
        ("failure = 2", "failure = 2\nrates = []", "both failure and rates"),
        ("failure = 2", "probabilities = 1", "list of probabilities"),
        ("failure = 2", "rates = [[1, 0, 2]]", "Write each like"),
        ("failure = 2", "rates = [" + "{from = 1, to = 0, rate = 2}," * 2 + "]", "two rates"),
        ("failure = 2", "failure = 2\n" + SMALL[SMALL.index("[[") :], "2 components are named 'A'"),
        pytest.param("failure = 2", "failure = " + "[" * 9999, "nested too deeply", id="lists"),
        pytest.param("failure", "a." * 99999 + "a", "nested too deeply", id="keys"),
        pytest.param("= 2", "= " + "9" * 9999, "not valid TOML", id="digits"),
    ],
)
def test_faults_name_the_file_and_the_cause(old, new, message):
    with pytest.raises(mss.ModelError, match=f"^m.toml: .*{message}"):
        mss.load(upload(SMALL.replace(old, new), name="m.toml"))


@pytest.mark.parametrize(("line", "times"), [("# padding\n", 510_000), ("[a.b.c.d]\n", 90_000)])
def test_a_huge_model_file_is_refused_before_it_is_parsed(line, times):
    with pytest.raises(mss.TooLargeError, match="The model file has"):
        mss.load(upload(SMALL + line * times, name="m.toml"))
