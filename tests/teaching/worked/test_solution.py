import math
import re

import mpmath
import numpy as np
import pytest

import mssteach as mss
from mssteach.papers import qin
from tests.systems import brute_force, generator_by_hand, random_system
from tests.teaching.formulas import SYMBOL, equations, evaluate, printed_values, terms
from tests.teaching.models import CHAINS, LARGE, SYSTEMS

ROUNDED = {"rel": 1e-4, "abs": 1e-300}


def sides_of(markdown, left):
    return [sides for name, *sides in equations(markdown) if name == left]


def test_example_1_gives_equation_34_term_for_term():
    markdown = mss.explain(qin.example_1(), t=0.1, demand=2).to_markdown()
    section = markdown[markdown.index("in terms of the components") : markdown.index("Step 5")]
    written = [SYMBOL.sub(r"\2\3", sides[1]) for sides in equations(section)]
    assert [re.sub(r"\\text|[{}]", "", one).replace(r"\,", " ") for one in written] == [
        "0C1 0C2 + 0C1 1C2 0C3 + 1C1 0C3",
        "1C1 0C2 (1C3 + 2C3)",
        "1C2 1C3",
        "0C1 1C2 2C3",
        "1C1 1C2 2C3",
    ]
    assert sides_of(markdown, "A(0.1, 2)")[0][0] == "P_{3} + P_{4}"  # Equation 36.
    assert sides_of(markdown, "D(0.1, 2)")[0][0] == (  # Equation 38.
        r"(2 - 0)\,P_{0} + (2 - 1.5)\,P_{1} + (2 - 1.8)\,P_{2}"
    )
    assert "Abridged" not in markdown
    assert re.findall(r"^## Step (\d)", markdown, re.MULTILINE) == list("12345")


def test_example_2_from_the_printed_vectors_gives_equations_41_and_42():
    markdown = mss.explain(qin.example_2_from_vectors(), demand=200).to_markdown()
    for name, printed in (("S3", qin.EQUATION_41), ("S4", qin.EQUATION_42)):
        found = terms(sides_of(markdown, rf"U_{{\text{{{name}}}}}(z)")[0][-1])
        assert found == pytest.approx(dict(printed), rel=5e-4, abs=0)


def check_every_formula(system, t, demand):
    """Every side of every equation has one value, and the last UGF and indices are `solve`'s."""
    markdown = mss.explain(system, t=t, demand=demand).to_markdown()
    ugf, symbols = mss.solve(system, t), printed_values(markdown)
    symbols |= {("P", j, ""): p for j, p in enumerate(ugf.probabilities)}
    for left, *sides in equations(markdown):
        found = re.fullmatch(r"U_\{\\text\{(\w+)\}\}\(z\)", left)
        if found and "cdots" not in sides[-1] and not SYMBOL.search(sides[-1]):
            probabilities = terms(sides[-1]).values()
            symbols |= {("P", j, found[1]): p for j, p in enumerate(probabilities)}
    when = r"\infty" if t == math.inf else f"{t:g}"
    indices = {
        f"A({when})": ugf.availability(),
        f"1 - A({when})": ugf.unavailability(),
        f"A({when}, {demand:g})": ugf.availability(demand),
        f"1 - A({when}, {demand:g})": ugf.unavailability(demand),
        f"E({when})": ugf.expected_performance(),
        f"D({when}, {demand:g})": ugf.expected_deficiency(demand),
    }
    for left, *sides in equations(markdown):
        level = left.startswith(r"\text{level }")
        if level or left in indices:
            expected = evaluate(left.split(r"\quad ")[1], symbols) if level else indices.pop(left)
            for side in sides:
                if level or "cdots" not in side:
                    assert evaluate(side, symbols) == pytest.approx(expected, **ROUNDED), left
    assert not indices
    return terms(sides_of(markdown, "U(z)")[-1][-1])


@pytest.mark.parametrize("seed", range(40))
def test_printed_formulas_of_random_systems_give_the_brute_force_answer(seed):
    system = random_system(seed)
    printed, truth = check_every_formula(system, 0.7, 1.5), brute_force(system, 0.7)
    assert len(printed) == (len(truth) if len(truth) <= 16 else 7)
    for level, probability in printed.items():
        nearest = min(truth, key=lambda other: abs(other - level))
        assert (level, probability) == pytest.approx((nearest, truth[nearest]), 1e-5, 1e-13)


@pytest.mark.parametrize("t", [0, 0.3, math.inf])
@pytest.mark.parametrize("name", SYSTEMS)
def test_printed_formulas_of_each_kind_of_model_agree_with_the_direct_method(name, t):
    printed = check_every_formula(SYSTEMS[name], t, 2)
    direct = mss.solve(SYSTEMS[name], t, method="direct")
    assert list(printed) == pytest.approx(direct.levels.tolist())
    assert list(printed.values()) == pytest.approx(direct.probabilities.tolist(), **ROUNDED)


@pytest.mark.parametrize("name", CHAINS)
def test_printed_equations_transforms_and_closed_forms_solve_the_chain(name):
    component = CHAINS[name]
    markdown = mss.explain(component, t=1).to_markdown()
    generator, start = generator_by_hand(component), np.array(component.initial)
    rates = {"rate01": 0} | {f"rate{i}{j}": rate for (i, j), rate in component.rates.items()}
    point = np.random.default_rng(0).dirichlet(np.ones(len(start)))
    symbols = {("p", s, "C"): p for s, p in enumerate(point)}
    transform = start @ np.linalg.inv(0.7 * np.eye(len(start)) - generator)
    truth = {
        t: start @ np.array(mpmath.expm(mpmath.matrix(generator * t)).tolist(), dtype=float)
        for t in (0, 1e-6, 0.01, 0.3, 2, 50)
    }
    for s in range(len(start)):
        p = rf"p_{{{s}}}^{{\text{{C}}}}"
        for side in sides_of(markdown, rf"\frac{{d{p}}}{{dt}}")[0]:
            assert evaluate(side, symbols, **rates) == pytest.approx((point @ generator)[s])
        solutions = sides_of(markdown, f"{p}(t)")
        assert len(solutions) == (2 if (s, len(start)) == (0, 2) else 1)
        for t in truth:
            for (side,) in solutions:
                value = evaluate(side.replace(f"{p}(0)", str(start[s])), t=t, **rates)
                assert value == pytest.approx(truth[t][s], abs=1e-5)
        if len(start) > 2:
            delta = evaluate(sides_of(markdown, r"\Delta(x)")[0][0], x=0.7)
            side = sides_of(markdown, rf"\tilde{{p}}{p[1:]}(x)")[0][0]
            assert evaluate(side, x=0.7, delta=delta) == pytest.approx(transform[s], 1e-6, 1e-15)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("repeated", r"1 - e^{-2\,t} - 2\,t\,e^{-2\,t} - 2\,t^{2}\,e^{-2\,t}"),  # Erlang's.
        ("cycle", r"0.333333 - 0.333333\,e^{-1.5\,t}\,\cos(0.866025\,t) - 0.57735\,e^{-1.5\,t}"),
        ("decimal sum", r"t\,e^{-0.3\,t}"),
    ],
)
def test_repeated_and_complex_roots_have_their_textbook_form(name, formula):
    markdown = mss.explain(CHAINS[name]).to_markdown()
    assert formula in sides_of(markdown, r"p_{0}^{\text{C}}(t)")[0][0]


def test_the_balance_equations_hold_in_the_steady_state():
    markdown = mss.explain(qin.feeder()).to_markdown()
    symbols, rates = printed_values(markdown), qin.feeder().rates
    names = {f"rate{i}{j}": rate for (i, j), rate in rates.items()}
    for s in (1, 2, 3):
        balance = sides_of(markdown, rf"p_{{{s}}}^{{\text{{C11}}}}")[0]
        values = [evaluate(side, symbols, **names) for side in balance]
        assert values == pytest.approx([symbols["p", s, "C11"]] * 2, **ROUNDED)


@pytest.mark.parametrize(
    "component",
    [
        mss.Component("C", range(7), 1, 3),
        mss.Component("C", range(4), [1, 1 + 1e-9, 1 + 2e-9]),
        mss.Component("C", range(3), [1e-90, 1e90], 1),
    ],
)
def test_numbers_stand_in_for_a_closed_form_that_cannot_be_read(component):
    markdown = mss.explain(component, t=1).to_markdown()
    assert "solved numerically" in markdown
    printed = [printed_values(markdown)["p", s, "C"] for s in range(len(component.levels))]
    assert printed == pytest.approx(mss.solve(component, 1).probabilities.tolist(), **ROUNDED)


@pytest.mark.parametrize("flipped", [False, True])
def test_each_cell_of_a_table_joins_its_row_and_its_column(flipped):
    parts = [mss.Component("A", [0, 3], 1, 4), mss.Component("B", range(7), 2, 3)]
    parts = parts[::-1] if flipped else parts
    system = mss.structure(lambda first, second: first + 10 * second, *parts)
    markdown = mss.explain(system).to_markdown()
    table = re.findall(r"^\| .*z\^.*$", markdown, re.MULTILINE)
    top, *rows = [[*(terms(cell).items() for cell in line.split("|")[1:-1])] for line in table]
    assert (len(rows), len(top) - 1) == (7, 2)
    for ((b, p),), *cells in rows:
        for ((a, q),), ((level, product),) in zip(top[1:], cells, strict=True):
            assert level == (b + 10 * a if flipped else a + 10 * b)
            assert product == pytest.approx(p * q, rel=2e-3)


def test_a_demand_curve_is_averaged_by_hand():
    pump = mss.Component.from_probabilities("pump", [0, 5, 10], [0.1, 0.2, 0.7])
    markdown = mss.explain(pump, demand=mss.Demand([4, 10], [18, 6])).to_markdown()
    for left, value in ((r"\bar{A}", 0.85), (r"\bar{D}", 0.8)):
        assert [evaluate(side) for side in sides_of(markdown, left)[0]] == pytest.approx(
            [value] * 2
        )
    assert sides_of(markdown, r"\text{LOLE}")[0][1:] == [r"24 \cdot 0.15", "3.6"]
    assert sides_of(markdown, r"\text{EENS}")[0][1:] == [r"24 \cdot 0.8", "19.2"]


def test_a_tiny_unavailability_is_printed_and_not_rounded_away():
    unit = mss.Component.from_probabilities("unit", [0, 1], [1e-7, 1 - 1e-7])
    assert sides_of(mss.explain(unit).to_markdown(), r"A(\infty)")[0][-1] == "0.9999999"
    markdown = mss.explain(mss.parallel(unit.copies(3))).to_markdown()
    assert sides_of(markdown, r"1 - A(\infty)")[0][-1] == r"1\times10^{-21}"


@pytest.mark.parametrize("name", LARGE)
def test_a_large_model_is_abridged_says_so_and_stays_exact(name):
    system = LARGE[name]()
    solution, ugf = mss.explain(system, t=0.5, demand=3), mss.solve(system, 0.5)
    markdown = solution.to_markdown()
    assert "*Abridged.*" in markdown
    assert len(re.sub(r"data:\S+", "", markdown)) < 90_000
    found = [evaluate(sides_of(markdown, left)[0][-1]) for left in ("1 - A(0.5, 3)", "E(0.5)")]
    assert found == pytest.approx([ugf.unavailability(3), ugf.expected_performance()], **ROUNDED)


def test_long_or_clashing_names_get_distinct_labels():
    first, second = mss.Component("pump", [0, 1], 1, 3).copies(2)
    other = mss.Component("S1", [0, 2], 1, 1)
    long = mss.Component("the primary coal feeder", [0, 3], 1, 9)
    system = mss.series(mss.parallel(first, second.with_rates({(0, 1): 4}), other), long)
    markdown = mss.explain(system).to_markdown()
    down = {key[2]: p for key, p in printed_values(markdown).items() if key[:2] == ("p", 0)}
    assert down == {"(1)": 0.25, "(2)": 0.2, "S1": 0.5, "(4)": 0.1}
    assert "the primary coal feeder, labelled (4)" in markdown
    assert r"U_{\text{S1}}" not in markdown


def test_the_plain_text_is_a_short_rounded_summary():
    solution = mss.explain(qin.example_1(), t=0.1, demand=2)
    assert repr(solution).startswith("<Worked solution at t = 0.1: A = 0.810889, E = ")
    assert len(repr(solution)) < 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"system": "pipes"}, "not a system"),
        ({"t": [0, 1]}, "one time"),
        ({"t": -1}, "clock starts at 0"),
        ({"demand": [1, 2]}, "is a list"),
        ({"demand": "2"}, "not a number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.explain(**{"system": qin.example_1(), **arguments})


def test_thirty_shared_components_are_worked_in_part():
    units = mss.Component("unit", [0, 1], 1, 9).copies(30)
    solution = mss.explain(mss.series(mss.parallel(units), mss.k_out_of_n(29, units)))
    assert f"A = {0.9**30 + 3 * 0.9**29:.6g}," in repr(solution)
    assert "abridged" in solution.to_markdown()
