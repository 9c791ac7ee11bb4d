"""The design search against enumeration, and against a published benchmark."""

import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest

import mssteach as mss
from mssteach import Component
from mssteach.analysis.design.results import design_of

SMALL, LARGE = Component("small", [0, 5], 1, 9), Component("large", [0, 10], 1, 9)
PUMPS = [(SMALL, 2), (LARGE, 5)]
pytestmark = pytest.mark.filterwarnings("ignore:No design within the budget")
each_problem = pytest.mark.parametrize("seed", range(40))


@cache
def problem(seed):
    """Stages, a demand, the options, and every design's cost and unavailability by hand."""
    random, stages = np.random.default_rng(seed), []
    unit = [1, 0.1, math.pi][seed % 3]
    for i in range(random.integers(1, 4)):
        stages.append([])
        for j in range(random.integers(1, 4)):
            levels = np.sort(random.choice(9, random.integers(2, 4), replace=False)) * unit
            levels = levels + (seed % 5 == 0) * random.random()
            chances = random.dirichlet([0.5] * (len(levels) - 1) + [5])
            part = Component.from_probabilities(f"{i}.{j}", levels, chances)
            stages[-1].append((part, int(random.integers(0, 30)) / 10))
    asked, durations = random.integers(0, 12, 3) * unit, random.integers(1, 5, 3)
    options = {"mixed": bool(seed % 2), "most": 2 if seed % 2 else 4}
    choices = []
    for stage in stages:
        choices.append([])
        for counts in itertools.product(range(options["most"] + 1), repeat=len(stage)):
            if not any(counts) or (np.count_nonzero(counts) > 1 and not options["mixed"]):
                continue
            totals = Counter({0: 1})
            for part in (
                part for (part, _), n in zip(stage, counts, strict=True) for _ in range(n)
            ):
                before, totals = totals, Counter()
                for (g, p), (h, q) in itertools.product(
                    before.items(), zip(part.levels, part.initial, strict=True)
                ):
                    totals[g + h] += p * q
            met = [sum(p for g, p in totals.items() if g >= w - 1e-9) for w in asked]
            choices[-1].append((np.dot(counts, [price for _, price in stage]), np.array(met)))
    designs = [
        (
            sum(cost for cost, _ in picks),
            1 - math.prod(met for _, met in picks) @ durations / durations.sum(),
        )
        for picks in itertools.product(*choices)
    ]
    return stages, mss.Demand(asked, durations), options, *np.transpose(designs)


def check(design, stages, demand, options):
    assert mss.solve(design.system).availability(demand) == pytest.approx(design.availability)
    assert design_of(stages, demand, design.counts).cost == design.cost
    assert max(map(max, design.counts)) <= options["most"]
    assert options["mixed"] or all(np.count_nonzero(own) == 1 for own in design.counts)


@each_problem
def test_the_cheapest_design_against_enumeration(seed):
    stages, demand, options, costs, risks = problem(seed)
    for target in np.clip(1 - np.quantile(risks, [0, 0.05, 0.4, 1]) - 1e-9, 0, 1):
        design = mss.cheapest_design(stages, demand, target, **options)
        assert design.cost == pytest.approx(costs[risks <= 1 - target + 1e-14].min())
        check(design, stages, demand, options)


@each_problem
def test_the_best_design_against_enumeration(seed):
    stages, demand, options, costs, risks = problem(seed)
    for budget in np.quantile(costs, [0, 0.1, 0.5, 1], method="nearest"):
        design = mss.best_design(stages, demand, budget, **options)
        assert design.cost <= budget + 1e-9
        assert design.unavailability == pytest.approx(
            risks[costs <= budget + 1e-9].min(), 1e-8, 1e-14
        )
        check(design, stages, demand, options)


@each_problem
def test_the_front_against_enumeration(seed):
    stages, demand, options, costs, risks = problem(seed)
    front = mss.design_front(stages, demand, budget=math.inf, **options)
    assert (np.diff(front.costs) > 0).all()
    assert (np.diff(front.unavailabilities) < 0).all()
    for cost in np.unique(costs.round(9)):
        found = front.unavailabilities[front.costs <= cost + 1e-9][-1]
        assert found == pytest.approx(risks[costs <= cost + 1e-9].min(), 1e-8, 1e-14)
    check(front[len(front) // 2], stages, demand, options)


# Availability, cost and capacity of a five-stage benchmark, as STarrio/TS-RAP transcribed it.
BENCHMARK = [
    [
        (0.98, 0.59, 120),
        (0.977, 0.535, 100),
        (0.982, 0.47, 85),
        (0.978, 0.42, 85),
        (0.983, 0.4, 48),
        (0.92, 0.18, 31),
        (0.984, 0.22, 26),
    ],
    [
        (0.995, 0.205, 100),
        (0.996, 0.189, 92),
        (0.997, 0.091, 53),
        (0.997, 0.056, 28),
        (0.998, 0.042, 21),
    ],
    [(0.971, 7.525, 100), (0.973, 4.72, 60), (0.971, 3.59, 40), (0.976, 2.42, 20)],
    [
        (0.977, 0.18, 115),
        (0.978, 0.16, 100),
        (0.978, 0.15, 91),
        (0.983, 0.121, 72),
        (0.981, 0.102, 72),
        (0.971, 0.096, 72),
        (0.983, 0.071, 55),
        (0.982, 0.049, 25),
        (0.977, 0.044, 25),
    ],
    [(0.984, 0.986, 128), (0.983, 0.825, 100), (0.987, 0.49, 60), (0.981, 0.475, 51)],
]


@pytest.mark.parametrize(
    ("mixed", "target", "cost"),
    [
        *((False, 0.975, 16.45), (False, 0.98, 16.52), (False, 0.99, 17.05)),
        *((True, 0.975, 12.855), (True, 0.98, 14.77), (True, 0.99, 15.87)),
    ],
)
def test_a_benchmark(mixed, target, cost):
    """The optima come from a separate exact search."""
    stages = [
        [(Component.from_probabilities("V", [0, g], [1 - a, a]), price) for a, price, g in stage]
        for stage in BENCHMARK
    ]
    demand = mss.Demand([100, 80, 50, 20], [4203, 788, 1228, 2536])
    design = mss.cheapest_design(stages, demand, target, mixed=mixed)
    assert design.cost == cost
    assert mss.solve(design.system).availability(demand) >= target


def test_a_target_or_a_budget_that_is_met_exactly_is_met():
    assert mss.cheapest_design([PUMPS], None, 0.99).counts == ((2, 0),)
    assert mss.cheapest_design([[(SMALL, 0.1)]], 5, 0.999).cost == 0.3
    assert mss.best_design([[(SMALL, 0.1)]], 5, 0.3).counts == ((3,),)


def test_a_version_in_two_stages_is_bought_twice():
    design = mss.best_design([PUMPS, PUMPS], 10, 10)
    assert mss.solve(design.system).availability(10) == pytest.approx(0.9**2)
    assert design.counts == ((0, 1), (0, 1))


def test_a_version_may_wear():
    worn = Component("worn", [0, 5], mss.Gamma(3, 3), mss.Fixed(1))
    assert mss.cheapest_design([[(worn, 1)]], 5, 0.99).cost == 2


def test_a_front_without_a_budget_ends_when_enough_is_reached():
    front = mss.design_front([[(SMALL, 2)]], 5)
    assert front.costs[:6].tolist() == [2, 4, 6, 8, 10, 12]
    assert front[:3].availabilities == pytest.approx([0.9, 0.99, 0.999])
    assert len(front) <= 7
    assert len(mss.design_front([[(SMALL, 2)]], 5, most=3)) == 3


def test_a_budget_that_buys_nothing_useful_is_warned_of():
    with pytest.warns(UserWarning, match="ever meets the demand"):
        assert mss.best_design([PUMPS], 10, 3).availability == 0
    with pytest.warns(UserWarning, match="ever meets the demand"):
        assert len(mss.design_front([PUMPS], 1e4)) == 1


def test_a_year_of_hourly_loads():
    demand = mss.Demand(np.random.default_rng(0).uniform(0, 20, 8760))
    design = mss.cheapest_design([PUMPS, [(LARGE, 1)]], demand, 0.99, mixed=True)
    assert mss.solve(design.system).availability(demand) == pytest.approx(design.availability)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: mss.cheapest_design([PUMPS], 10, 0.999, most=2),
            "best is 0.990000, at a cost of 10",
        ),
        (lambda: mss.cheapest_design([PUMPS], 500, 0.5, mixed=True), "best is 0.000000"),
        (lambda: mss.cheapest_design([PUMPS], 5, 1), "reaches an availability of 1.*below 1"),
        (
            lambda: mss.cheapest_design([[(Component("V", failure=1), 1)]], 1, 0.9),
            "failed for good",
        ),
        (lambda: mss.cheapest_design([PUMPS], 5, 99), "is 99. Give one like 0.99"),
        (lambda: mss.best_design([PUMPS, PUMPS], 5, 3), "buys no design.*costs 4"),
        (lambda: mss.best_design(PUMPS, 5, 9), r"Stage 1 is.*\(component, price\) pairs"),
        (lambda: mss.best_design([PUMPS, []], 5, 9), "Stage 2 is"),
        (lambda: mss.best_design([], 5, 9), "The stages are"),
        (lambda: mss.best_design([[(SMALL, -1)]], 5, 9), "price of 'small' is -1"),
        (lambda: mss.best_design([PUMPS], 5, 9, most=0), "most is 0"),
        (lambda: mss.best_design([PUMPS], 5, 9, mixed="yes"), "True or False"),
        (lambda: mss.design_front([[(Component("V", failure=1).tested(1), 1)]], 1), "keep in step"),
        (
            lambda: mss.design_front(
                [[(SMALL.with_rates({(1, 0): mss.Ageing(mss.Weibull(1, 2))}), 1)]], 1
            ),
            "no steady state.*from_probabilities",
        ),
    ],
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises(mss.ModelError, match=cause):
        call()
