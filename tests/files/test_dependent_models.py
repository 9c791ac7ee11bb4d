"""Lifetimes, proof tests and couplings in structures, model files, forms and Python code."""

import math
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mssteach as mss
from mssteach.files.drafts import draft_of, entry_of
from mssteach.files.lifetime_text import read_lifetime
from mssteach.files.models import model_bytes
from mssteach.files.structure import Entry, assemble, assemble_partly
from mssteach.files.writing import disassemble, python_code
from mssteach.model.lifetimes import as_lifetime
from tests.files.samples import upload
from tests.files.test_models import SMALL, names, reloaded

DEPENDENT = Path(__file__).parent / "data" / "format-2-dependent.toml"


def dependent_by_hand():
    def part(name, level, *rates):
        return mss.Component(name, [0, level], *rates, time_unit="h")

    pumps, diesel = part("Pump", 5, 0.002, 0.1).copies(2), part("Diesel", 4, 0.02, 0.05)
    fans = part("Fan", 3, 0.001, 0.04).copies(4)
    valves = [*part("Valve", 9, 1e-6).tested(8760).copies(2), part("Gate", 9, 1e-6).tested(8760, 0)]
    lamps, candles = part("Lamp", 9, mss.Weibull(1000, 2)), part("Candle", 9, mss.Fixed(6))
    rates = {(2, 0): 0.0005, (2, 1): mss.Gamma(250, 4), (1, 2): mss.Lognormal(8, 0.5)}
    rates[0, 2] = stats.truncnorm(-2, math.inf, 48, 12)
    wear = [0.001, mss.Ageing(mss.Weibull(50000, 3.5))]
    return mss.series(
        mss.standby(pumps, diesel, running=2, dormant_failure=[0, 0, 0.01], switch=0.95),
        mss.parallel(mss.shared_repair(mss.parallel(pair)) for pair in (fans[:2], fans[2:])),
        mss.common_cause(mss.parallel(valves), valves, 0.1),
        mss.best_of(map(mss.standby, lamps.copies(2), candles.copies(2))),
        mss.Component.from_rates("Boiler", [0, 4, 9], rates, time_unit="h"),
        mss.Component("Pipe", [0, 5, 9], wear, stats.uniform(loc=2, scale=6), time_unit="h"),
    )


def rebuilt(system):
    exec(python_code(system), variables := {})
    return variables["system"]


def test_the_fixture_is_read_for_good_and_written_back():
    system = dependent_by_hand()
    assert mss.load(DEPENDENT) == system == rebuilt(system)
    for part in (system, *system.blocks):
        assert reloaded(part) == part
        assert model_bytes(part).startswith(b"format = 2")


def test_the_file_is_readable():
    valves = mss.Component("Valve", failure=1e-6).tested(1000, 500).copies(2)
    lamps = mss.Component("Lamp", failure=mss.Weibull(1000, 2)).copies(2)
    system = mss.series(
        mss.common_cause(mss.parallel(valves), "Valve", 0.1), mss.standby(lamps, switch=0.9)
    )
    assert model_bytes(system).decode().splitlines() == [
        "format = 2",
        'structure = """',
        "series(",
        "    common_cause(parallel(2 * Valve), [Valve], beta=0.1),",
        "    standby(2 * Lamp, switch=0.9),",
        ')"""',
        *["", "[[component]]", 'name = "Valve"', "levels = [0, 1]", "failure = [1e-06]"],
        *["test_interval = 1000", "first_test = 500"],
        *["", "[[component]]", 'name = "Lamp"', "levels = [0, 1]"],
        'failure = ["Weibull(scale=1000, shape=2)"]',
    ]


A, B, ODD, WORD = (mss.Component(name, [0, 1], 1, 9) for name in ["A", "B", "switch=1", "standby"])
ENTRIES = [*map(Entry, [A, B, ODD, WORD]), Entry(mss.Component("U", [0, 1], 1, 9), 3)]
AS, BS, US = A.copies(4), B.copies(2), ENTRIES[-1].component.copies(3)
PAIRS = [mss.parallel(AS[:2]), mss.parallel(AS[2:])]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("parallel(standby, switch=1)", mss.parallel(WORD, ODD)),
        ("standby(standby, 'switch=1', switch = 1/2)", mss.standby(WORD, ODD, switch=0.5)),
        ("shared_repair(series(switch=1))", mss.shared_repair(mss.series(ODD))),
        (
            "Standby(U, running=2, dormant failure=1e-3,)",
            mss.standby(US, running=2, dormant_failure=0.001),
        ),
        ("series(2 * standby(A, B))", mss.series(map(mss.standby, AS, BS))),
        ("shared repair(parallel(U), 2)", mss.shared_repair(mss.parallel(US), 2)),
        ("series(2 * shared_repair(parallel(2 * A)))", mss.series(map(mss.shared_repair, PAIRS))),
        (
            "series(2 * common_cause(parallel(2 * A), [A], 0.1))",
            mss.series(mss.common_cause(pair, "A", 0.1) for pair in PAIRS),
        ),
        (
            "series(2 * common_cause(series(A, B), beta=.5, names=(B, 'A')))",
            mss.series(
                mss.common_cause(mss.series(p), p, 0.5) for p in zip(AS[:2], BS, strict=True)
            ),
        ),
        ("common_cause(parallel(U), U, 1)", mss.common_cause(mss.parallel(US), US, 1)),
        ("common_cause(series(U), [U#1, U#3], 0)", mss.common_cause(mss.series(US), US[::2], 0)),
    ],
)
def test_couplings_in_a_structure(text, expected):
    assert assemble_partly(ENTRIES, text)[0] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("standby()", "nothing to join"),
        ("standby(A, B, runing=1)", "no 'runing', only running"),
        ("standby(A, B, switch=0,95)", "one argument too many. Decimals take a point"),
        ("standby(A, B, switch=95%)", "expected a number"),
        ("standby(A, B, switch=1.5)", "switch is 1.5"),
        ("standby(A, B, switch=1, switch=1)", "given twice"),
        ("standby(A, B, dormant_failure=-1)", "cannot be negative"),
        ("standby(A, B, dormant_failure=Weibull(1, 2))", "expected a number"),
        ("standby(2 * A, B, dormant_failure=[0, 1])", "has 3 units"),
        ("standby(series(A), B)", "takes components"),
        ("series(standby(A, B), B)", "also used elsewhere"),
        ("shared_repair(A, B)", r"like shared_repair\(parallel\(A, B\), crews=1\)"),
        ("shared_repair(U)", "U stands for 3 units"),
        ("shared_repair(A, crews=1.5)", "whole number"),
        ("common_cause(parallel(A, B), 0.1)", "needs a block, the names"),
        ("common_cause(parallel(2 * A), [2 * A], 0.1)", "only names go here"),
        ("common_cause(parallel(A, B), [A, U], 0.1)", "no component 'U'"),
        ("common_cause(parallel(A, B), [A, B], 10)", "beta is 10"),
        ("common_cause(parallel(A, B), [A, B], 0,1)", "Decimals take a point"),
    ],
)
def test_mistakes_in_a_coupling(text, message):
    with pytest.raises(mss.ModelError, match=f"^Structure, character .*{message}"):
        assemble(ENTRIES, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("weibull (shape = 2, Scale=1e3)", mss.Weibull(1000, 2)),
        ("mss.Gamma(3,4)", mss.Gamma(3, 4)),
        ("Log-normal(8; 1/2)", mss.Lognormal(8, 0.5)),
        ("aging( stats.gamma(2, scale=5) )", mss.Ageing(stats.gamma(2, scale=5))),
        ("scipy.stats.expon()", as_lifetime(stats.expon())),
    ],
)
def test_spellings_of_a_lifetime(text, expected):
    assert read_lifetime(text, "") == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("failure = Weibull(1000, 2)", "needs quotation marks"),
        ('failure = "Weibull(1000)"', "needs its scale and shape"),
        ('failure = "Weibull(1000, 2,5)"', "'2,5' is not a number"),
        ('failure = "Weibull(1000, -2)"', "shape is -2.0, but cannot be negative"),
        ('failure = "gamma(2, scale=1000)"', "each once"),
        ('failure = "Weibull(shape=2, 1000)"', "each once"),
        ('failure = "Lognormal(mu=2, sigma=1)"', "median and sigma"),
        ('failure = "Exponential(5)"', "plain number for a constant rate"),
        ('failure = "uniform(5, 10)"', "scipy.stats.name"),
        ('failure = "Ageing(0.1)"', r"like Ageing\(Weibull"),
        ('failure = "scipy.stats.describe(1)"', "no continuous distribution 'describe'"),
        ('failure = "scipy.stats.rv_continuous()"', "no continuous distribution"),
        ('failure = "scipy.stats.poisson(3)"', "no continuous distribution 'poisson'"),
        ('failure = "scipy.stats.norm(1, 1)"', "negative time"),
        ('failure = "scipy.stats.gamma(2,5, scale=3)"', "decimals with a point"),
        ('failure = "Fixed(len([1]))"', "not a number"),
        ("failure = 2\nfirst_test = 1", "no test_interval"),
        ("failure = 2\ntest_interval = 0", "more than 0"),
        ("failure = 2\nrepair = 1\ntest_interval = 5", "both tests and a repair rate"),
        ("probabilities = [0, 1]\ntest_interval = 5", "both probabilities and test_interval"),
    ],
)
def test_faults_in_a_file(line, message):
    with pytest.raises(mss.ModelError, match=f"^m.toml: .*{message}"):
        mss.load(upload(SMALL.replace("failure = 2", line), name="m.toml"))


class Worn(mss.Weibull):
    pass


@pytest.mark.parametrize(
    "lifetime", [stats.rv_histogram(([1, 2], [0, 1, 2])), Worn(1, 2), mss.Ageing(Worn(1, 2))]
)
def test_a_home_made_distribution_is_refused_and_the_old_file_stays(tmp_path, lifetime):
    mss.save(A, path := tmp_path / "plant.toml")
    with pytest.raises(mss.ModelError, match=r"'Pump': its distribution is of your own making"):
        mss.save(mss.series(A, mss.Component("Pump", failure=lifetime)), path)
    assert mss.load(path) == A


times, shapes = st.floats(1e-20, 1e20), st.floats(0.2, 9)
unbounded = st.one_of(
    *(st.builds(kind, times, shapes) for kind in (mss.Weibull, mss.Gamma, mss.Lognormal)),
    st.just(stats.weibull_min(1 / 3, 0.1, 1e5 / 7)),
)
rates = st.one_of(times, unbounded, unbounded.map(mss.Ageing), st.builds(mss.Fixed, times))


@st.composite
def components(draw, name):
    kind = draw(st.integers(0, 3))
    if kind == 0:
        return mss.Component(name, [0, 2], 0.5, draw(st.none() | rates))
    if kind == 1:
        part = mss.Component(name, [0, 2], draw(st.just(0.5) | rates))
        return part.tested(draw(times), draw(st.sampled_from([None, 0, 1 / 3])))
    if kind == 2:
        return mss.Component(name, [0, 1, 1], [draw(rates), 1], [draw(rates), 2])
    return mss.Component.from_rates(name, [0, 1, 2], {(2, 0): draw(rates), (1, 0): draw(rates)})


@st.composite
def systems(draw):
    pool = {}
    for name in draw(st.lists(names | st.just("running=2"), min_size=1, max_size=3, unique=True)):
        part = draw(components(name))
        made = [*part.copies(4)[: draw(st.integers(1, 4))], *[part] * draw(st.integers(0, 1))]
        pool |= {one.name: one for one in made}
    blocks, shares = list(pool.values()), st.sampled_from([0, 1 / 3, 1])
    for _ in range(draw(st.integers(1, 6))):
        group = blocks[draw(st.integers(0, len(blocks) - 1)) :][: draw(st.integers(1, 4))]
        kind = draw(st.integers(0, 3))
        with suppress(mss.ModelError):  # Not every coupling is allowed.
            block = mss.parallel(group[:: draw(st.sampled_from([1, -1]))])
            if kind == 0:
                options = {"running": draw(st.integers(1, len(group))), "switch": draw(shares)}
                dormant = [draw(shares) for _ in group]
                block = mss.standby(group, dormant_failure=dormant, **options)
            elif kind == 1:
                block = mss.shared_repair(block, draw(st.integers(1, 3)))
            elif kind == 2:
                struck = [p for p in block.components if p.rates.get((1, 0)) == 0.5]
                block = mss.common_cause(block, struck[draw(st.integers(0, 1)) :], draw(shares))
            blocks.append(block)
    return blocks[-1]


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(systems())
def test_files_forms_and_code_lose_nothing(system):
    assert reloaded(system) == system
    for entry in disassemble(system)[0]:
        typed = entry_of(draft_of(entry)._replace(name="X"), "", "").component
        assert (typed.rates, typed.tests) == (entry.component.rates, entry.component.tests)
    again = rebuilt(system)
    assert [(p.name, p.rates, p.tests) for p in again.components] == [
        (p.name, p.rates, p.tests) for p in system.components
    ]
    assert [one.phi for one in getattr(again, "couplings", ())] == [
        one.phi for one in getattr(system, "couplings", ())
    ]
