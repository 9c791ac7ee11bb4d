"""Worked solutions under lifetimes, tests and couplings."""

import math
import re
from statistics import NormalDist

import pytest
from scipy import special, stats

import mssteach as mss
from tests.teaching.formulas import equations, evaluate, printed_values, terms
from tests.teaching.models import REAL
from tests.teaching.worked.test_solution import ROUNDED, check_every_formula, sides_of

FUNCTIONS = {"Phi": NormalDist().cdf, "ln": math.log, "Gamma": math.gamma, "Q": special.gammaincc}
WEIBULL = mss.Weibull(10, 2)


def values_of(sides, symbols=None, **variables):
    """Symbols such as m_{0} are variables such as m0."""
    plain = (re.sub(r"\b(m|r|pi)_\{(\d)\}", r"\1\2", side) for side in sides)
    return [evaluate(side, symbols, **FUNCTIONS, **variables) for side in plain]


def state(s, tag="C"):
    return rf"p_{{{s}}}^{{\text{{{tag}}}}}"


@pytest.mark.parametrize("t", [0, 7.5, math.inf])
@pytest.mark.parametrize("name", REAL)
def test_the_printed_formulas_agree_with_solve(name, t):
    system = REAL[name]
    if "ageing" in name and t == math.inf:
        with pytest.raises(mss.ModelError, match="no steady state"):
            mss.explain(system)
        return
    printed, ugf = check_every_formula(system, t, 1), mss.solve(system, t)
    assert list(printed) == pytest.approx(ugf.levels.tolist())
    assert list(printed.values()) == pytest.approx(ugf.probabilities.tolist(), **ROUNDED)
    markdown = mss.explain(system, t=t).to_markdown()
    assert "One Markov chain for the whole" not in markdown
    assert not re.search(r"group of|reading\(|switch of \S+ (up|down)", markdown)


@pytest.mark.parametrize(
    ("life", "peer"),
    [
        (WEIBULL, stats.weibull_min(2, scale=10)),
        (mss.Ageing(WEIBULL), stats.weibull_min(2, scale=10)),
        (mss.Gamma(2, 4), stats.gamma(4, scale=2)),
        (mss.Gamma(2, 2.5), stats.gamma(2.5, scale=2)),
        (mss.Lognormal(5, 0.5), stats.lognorm(0.5, scale=5)),
    ],
)
def test_a_part_without_repair_has_its_survival_function(life, peer):
    markdown = mss.explain(mss.Component("C", failure=life), t=7).to_markdown()
    sides = sides_of(markdown, "S(t)")[0] + sides_of(markdown, "S(7)")[0]
    assert values_of(sides, t=7) == pytest.approx([peer.sf(7)] * 3, **ROUNDED)
    assert r"\lambda_{10}" not in markdown


@pytest.mark.parametrize("name", ["worn", "three worn states", "race"])
def test_the_steady_state_follows_from_the_printed_means(name):
    markdown, known = mss.explain(REAL[name]).to_markdown(), {}
    for left, *sides in equations(markdown):
        if re.fullmatch(r"(m|\\pi)_\{\d\}|M", left):
            values = values_of(sides, **known)
            assert values == pytest.approx([values[-1]] * len(sides), **ROUNDED)
            known[re.sub(r"\W|_", "", left)] = values[-1]
    for s, chance in enumerate(mss.state_probabilities(REAL[name])):
        sides = sides_of(markdown, state(s))[0]
        assert values_of(sides, **known) == pytest.approx([chance] * 2, **ROUNDED)
    rows = re.findall(r"^\| \$\d\$ \|((?: \$[\d.]+\$ \|){3})$", markdown, re.MULTILINE)
    moves = [[float(x) for x in re.findall(r"[\d.]+", row)] for row in rows]
    assert len(moves) == (0 if name == "worn" else 3)
    for j in range(len(moves)):
        inward = sum(known[f"pi{i}"] * row[j] for i, row in enumerate(moves))
        assert inward == pytest.approx(known[f"pi{j}"], **ROUNDED)


def test_a_tested_part_counts_from_its_last_test():
    markdown = mss.explain(mss.Component("C", failure=0.1).tested(4, 1), t=11.5).to_markdown()
    assert "11.5 - 9 = 2.5" in markdown
    (formula,) = sides_of(markdown, f"{state(1)}(t)")[0]
    assert evaluate(formula, t=2.5) == pytest.approx(math.exp(-0.25))


def test_a_tested_part_that_wears_adds_up_its_renewals():
    markdown = mss.explain(mss.Component("C", failure=WEIBULL).tested(4), t=9).to_markdown()
    lasts = stats.weibull_min(2, scale=10).sf
    first = 1 - lasts(4)
    second = 1 - lasts(8) - first * lasts(4)
    expected = lasts(9) + first * lasts(5) + second * lasts(1)
    assert evaluate(sides_of(markdown, f"{state(1)}(t)")[0][-1]) == pytest.approx(
        expected, **ROUNDED
    )


def test_the_formulas_of_a_tested_part_that_ages_or_has_settled():
    lasts = stats.weibull_min(2, scale=10).sf
    markdown = mss.explain(REAL["tested ageing"], t=7.5).to_markdown()
    formula = evaluate(sides_of(markdown, f"{state(1)}(t)")[0][0], S=lasts, t=7.5)
    assert formula == pytest.approx(printed_values(markdown)["p", 1, "C"], **ROUNDED)
    markdown = mss.explain(mss.Component("C", failure=WEIBULL).tested(3)).to_markdown()
    ages = re.findall(r"S\((.*?)\)", sides_of(markdown, f"{state(1)}(t)")[0][0])
    top, bottom = (sum(lasts(evaluate(age, t=4.5, k=k)) for k in range(40)) for age in ages)
    assert top / bottom == pytest.approx(printed_values(markdown)["p", 1, "C"], **ROUNDED)


def test_the_long_run_is_the_mean_of_the_whole_curve():
    valve = mss.Component("C", failure=0.1).tested(4)
    markdown = mss.explain(mss.parallel(valve.copies(2))).to_markdown()
    both = 1 - 2 * -math.expm1(-0.4) / 0.4 + -math.expm1(-0.8) / 0.8
    assert terms(sides_of(markdown, "U(z)")[0][0])[0] == pytest.approx(both, **ROUNDED)
    worst = re.search(r"just before \$8\$ \| \$(.*?)\$", markdown)[1]
    assert float(worst) == pytest.approx(math.expm1(-0.4) ** 2, **ROUNDED)
    sides = sides_of(mss.explain(valve).to_markdown(), "P_{0}")[-1]
    assert values_of(sides) == pytest.approx([1 + math.expm1(-0.4) / 0.4] * 2, **ROUNDED)


def test_ageing_has_its_hazard_in_the_equations():
    markdown = mss.explain(REAL["ageing"], t=3).to_markdown()
    hazard = re.search(r"h_\{1\}\(t\) = (.*?)\$", markdown)[1]
    assert evaluate(hazard, t=3) == pytest.approx(2 * 3 / 100)
    (side,) = sides_of(markdown, rf"\frac{{d{state(0)}}}{{dt}}")[0]
    symbols = {("p", 0, "C"): 0.3, ("p", 1, "C"): 0.7}
    assert evaluate(side.replace("h_{1}(t)", "0.06"), symbols) == pytest.approx(0.042 - 0.15)


def test_a_group_has_its_states_in_words_and_its_rates():
    markdown = mss.explain(REAL["crew and cause"]).to_markdown()
    assert r"| $0$ | 1 down, 1 down with no crew | $0$ | $\mu_{01} = 0.5$ |" in markdown
    assert r"| $2$ | 2 up | $2$ | $\lambda_{20} = 0.02$, $\lambda_{21} = 0.16$ |" in markdown
    assert "independently" not in markdown
    symbols = printed_values(markdown)
    balance = [sides for sides in equations(markdown) if re.match(r"[\d.]+\\,p_", sides[0])]
    assert len(balance) == 3
    for leaving, entering in balance:
        assert evaluate(leaving, symbols) == pytest.approx(evaluate(entering, symbols), **ROUNDED)
    assert "1 down, 1 waiting; 1 place left empty" in mss.explain(REAL["switch"]).to_markdown()


def test_a_common_cause_across_branches_goes_by_cases():
    markdown = mss.explain(REAL["across branches"], t=2).to_markdown()
    assert "| Case | Level of u#1 | Level of u#2 |" in markdown
    assert "| u#1 up; u#2 down | $2$ | $1$ | $0$ |" in markdown
    assert set(re.findall(r"given G1 in case \$(\d)\$", markdown)) == set("0123")


def test_fixed_probabilities_are_split():
    markdown = mss.explain(REAL["fixed cause"]).to_markdown()
    assert values_of(sides_of(markdown, r"\beta\,q")[0]) == pytest.approx([0.02] * 2)
    assert values_of(sides_of(markdown, r"(1 - \beta)\,q")[0]) == pytest.approx([0.08] * 2)
    expected = [0.02 * (s == 0) + 0.98 * stats.binom.pmf(s, 3, 0.92) for s in range(4)]
    printed = [evaluate(sides_of(markdown, state(s, "G1"))[0][0]) for s in range(4)]
    assert printed == pytest.approx(expected)


def test_a_thousand_cases_are_abridged():
    units, pipes = (mss.Component(name, failure=0.1, repair=1).copies(10) for name in "up")
    system = mss.common_cause(mss.parallel(map(mss.series, units, pipes)), ["u"], 0.1)
    markdown = mss.explain(system, t=1).to_markdown()
    assert "The other 1,022 cases" in markdown
    printed = list(terms(sides_of(markdown, "U(z)")[-1][-1]).values())
    assert printed == pytest.approx(mss.solve(system, 1).probabilities.tolist(), **ROUNDED)
