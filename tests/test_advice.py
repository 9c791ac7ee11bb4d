"""Every refusal's advice works: each case here is refused, follows the advice, and is answered.

A case lowers its limit where the real one would take long to reach. The call that follows the
advice meets the same lowered limit.
"""

import itertools
import math
import re

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach import limits, panels
from mssteach.cli import main
from mssteach.papers import guilani, mihova
from mssteach.publish.handout import handout
from mssteach.teaching.draws import Draw
from tests.files.samples import rows_of, upload, workbook

PUMP = mss.Component("pump", [0, 1], 1, 9)
GRADED = mss.Component("graded", [0, 1, 2], 1, [4, 9])
SHOP = mss.parallel(mss.Component("machine", mttf=50, mttr=1).copies(20))
TIMES = np.linspace(0, 1, 200)


def units(n, top=lambda i: 1, repair=9):
    return [mss.Component(f"U{i}", [0, top(i)], 1 + i / n, repair) for i in range(n)]


def complete(nodes, **options):
    ends = list(itertools.combinations(range(nodes), 2))
    links = [(*pair, pipe) for pair, pipe in zip(ends, PUMP.copies(len(ends)), strict=True)]
    return mss.network(0, 1, two_way=links, **options)


def fine(states):
    return mss.Component("fine", np.linspace(0, 1, states), 1, 2)


def doubting(names):
    rates = {name: {(1, 0): stats.gamma(5)} for name in names}
    pair = mss.parallel(units(2))
    return lambda: mss.uncertainty(pair, lambda one: mss.solve(one).availability(), rates, draws=16)


def worn(states):
    return mss.Component("worn", range(states), mss.Weibull(1, 2))


def fleet(rows, extra=""):
    return (
        "name,capacity,mttf (h),mttr (h),count\n"
        + "".join(f"A{i},1,9,1,1\n" for i in range(rows))
        + extra
    )


def model(components, count=1, structure="parallel(A0)"):
    entry = '[[component]]\nname = "A{}"\ncount = {}\nlevels = [0, 1]\nfailure = 1.5\n'
    text = "".join(entry.format(i, count) for i in range(components))
    return mss.load(upload(f'format = 1\nstructure = "{structure}"\n{text}', name="a.toml"))


def listed(count, kind="parallel"):
    return f"{kind}({', '.join(f'A{i}' for i in range(count))})"


def log(states, times=(0, 1, 2)):
    return [
        (unit, "A", t + unit / 7, s)
        for unit in range(9)
        for t, s in zip(times, states, strict=True)
    ]


def simulated(system, crews=None, demand=1, **options):
    histories = mss.simulate(system, 1, runs=20, repair_crews=crews, demand=demand, **options)
    return histories.reliability(1)


def solving(system, *time, **options):
    return lambda: mss.solve(system, *time, **options)


ROOTS, CROWD = mss.parallel(units(12, lambda i: math.sqrt(i + 2))), mss.parallel(units(40))
RING = mss.series(mss.parallel(pair) for pair in itertools.combinations(units(20), 2))
STIFF = mss.parallel(PUMP, *mss.Component("slow", [0, 1], 1e-9, 1e-8).copies(2))
CYCLE = mss.Component.from_rates("cycle", [0, 1, 2], {(2, 0): 1, (0, 1): 2, (1, 2): 3})
LOG = mss.simulate(mss.series(GRADED.copies(3)), 5, runs=20).log
HIDDEN, CLOCKWORK = (
    mss.Component("hidden", failure=1),
    mss.Component("C", failure=mss.Fixed(1), repair=mss.Fixed(0.3)),
)
UNEVEN = mss.parallel(HIDDEN.tested(1), HIDDEN.copies(1)[0].tested(math.pi))
CATALOGUE = [[(unit, 1 + i) for i, unit in enumerate(units(4, lambda i: 2 + i))]] * 2
LOADS = "Load (MW),Note\n"


def case(lowered, refused, advice, followed):
    """`lowered` is the name of the limit that is met, or `{name: value}` to lower it."""
    lowered = {lowered: getattr(limits, lowered)} if isinstance(lowered, str) else lowered
    return pytest.param(lowered, refused, advice, followed, id=f"{next(iter(lowered))}: {advice}")


# fmt: off
CASES = [
    case("COMPONENT_STATES", lambda: fine(5000), "Merge similar states", lambda: fine(50)),
    case("COPIES", lambda: PUMP.copies(10**6), "fewer, larger", lambda: PUMP.copies(100)),
    case({"BOXES": 50}, lambda: mss.series(CROWD, mss.parallel(PUMP.copies(20))),
         "from_probabilities",
         lambda: mss.series(CROWD, mss.Component.from_probabilities(
             "rest", range(21), mss.solve(mss.parallel(PUMP.copies(20))).probabilities))),
    case({"DEPTH": 1}, lambda: mss.series(PUMP, mss.series(GRADED, CYCLE)), "side by side",
         lambda: mss.series(PUMP, GRADED, CYCLE)),
    case({"LINKS": 2}, lambda: mss.network(0, 1, one_way=[(0, 1, u) for u in units(3)]),
         "several on one link", lambda: mss.network(0, 1, one_way=[(0, 1, CROWD)])),
    case({"GIVEN_VECTORS": 2}, lambda: mss.from_paths([(1, 0), (0, 1), (1, 1)], units(2)),
         "only the minimal", lambda: mss.from_paths([(1, 0), (0, 1)], units(2))),
    case("LISTED", solving(PUMP, range(10**12)), "far fewer", solving(PUMP, range(9))),
    case({"TIMES": 100}, solving(PUMP, TIMES), "fewer times", solving(PUMP, TIMES[:100])),
    # From one method to another.
    case({"COMPONENT_WORK": 1e4}, solving(fine(30), 1), "Merge similar", solving(fine(10), 1)),
    case("CHAIN_STATES", solving(SHOP, method="direct"), '"combined"', solving(SHOP)),
    case("CHAIN_STATES", solving(SHOP, method="direct", repair_crews=1), '"lumped"',
         solving(SHOP, method="lumped", repair_crews=1)),
    case("CHAIN_STATES", solving(CROWD, method="direct", repair_crews=2), "simulate.*crews=2",
         lambda: simulated(CROWD, 2)),
    case("CHAIN_STATES", solving(CROWD, method="lumped", repair_crews=2), "simulate.*crews=2",
         lambda: simulated(CROWD, 2)),
    case("CHAIN_STATES", solving(mss.parallel(GRADED.copies(1200)), method="lumped"),
         '"combined"', solving(mss.parallel(GRADED.copies(1200)))),
    case({"CHAIN_ENTRIES": 10}, solving(ROOTS, method="direct"), '"combined"', solving(ROOTS)),
    case({"LUMPED_STATES": 9}, solving(SHOP, method="lumped"), '"combined"', solving(SHOP)),
    case({"RECURSION_STEPS": 9}, solving(SHOP, method="recursive"), '"combined"', solving(SHOP)),
    case("WORK", solving(mss.parallel(units(13, repair=1e6)), 1e6, method="direct"),
         'shorter time.*"combined"',
         lambda: (mss.solve(mss.parallel(units(13, repair=1e6)), 1e-6, method="direct"),
                  mss.solve(mss.parallel(units(13, repair=1e6)), 1e6))),
    case({"ELIMINATED_STATES": 3, "WORK": 1e8}, solving(STIFF, method="direct"), '"combined"',
         solving(STIFF)),
    case({"WORK": 1e4}, solving(SHOP, TIMES), "time", solving(SHOP)),
    # Structures.
    case({"TERMS": 2000}, solving(ROOTS), "rounding_bounds",
         lambda: mss.rounding_bounds(ROOTS, 0.1)),
    case({"PROBABILITIES": 1e5}, solving(ROOTS, TIMES), "fewer times", solving(ROOTS, TIMES[:9])),
    case({"BRANCHES": 20}, solving(RING), "simulate", lambda: simulated(RING)),
    case({"LAYER_BYTES": 99}, solving(RING), "simulate", lambda: simulated(RING)),
    case({"DIAGRAM_WORK": 99}, solving(RING, method="lumped"), "simulate", lambda: simulated(RING)),
    case({"BRANCHES": 20}, lambda: mss.explain(RING), "simulate", lambda: simulated(RING)),
    case({"BRANCHES": 20}, lambda: mss.failure_frequency(RING, 1), "simulate",
         lambda: mss.simulate(RING, 1, runs=20).paths()),
    case({"BRANCHES": 20}, lambda: mss.importance(RING), "one subsystem at a time",
         lambda: mss.importance(RING.blocks[0])),
    case({"BRANCHES": 20}, lambda: mss.equivalence_factor(RING, 0.9, "U0", demand=1), "simulate",
         lambda: simulated(mss.scale_rates(RING, "U0", 0.5))),
    case("COMBINATIONS", solving(mss.structure(max, units(40))), "series and parallel.*simulate",
         lambda: (mss.solve(mss.best_of(units(40))), simulated(mss.structure(max, units(40))))),
    case({"INPUTS": 1000}, solving(mss.k_out_of_n(1, units(8)), method="direct"), '"combined"',
         solving(mss.k_out_of_n(1, units(8)))),
    case("CUTS", solving(complete(20)), "minor links.*close.$", solving(complete(5))),
    case({"LAYER_BYTES": 1e5}, solving(complete(20, flow=False)), "simulate",
         lambda: simulated(complete(20, flow=False))),
    case({"FLOW_WORK": 5000}, solving(complete(5), method="direct"), '"combined"',
         solving(complete(5))),
    # Lifetimes, tests and couplings.
    case("COUPLED_STATES", solving(mss.shared_repair(CROWD)), "simulate",
         lambda: simulated(mss.shared_repair(CROWD))),
    case({"LISTING_WORK": 1e4}, solving(mss.shared_repair(SHOP, 3)), "simulate",
         lambda: simulated(mss.shared_repair(SHOP, 3))),
    case("LIFETIME_STATES", solving(worn(99), 1), "simulate", lambda: simulated(worn(99))),
    case({"CURVE_WORK": 30_000}, solving(CLOCKWORK, 1000), "shorter time", solving(CLOCKWORK, 2)),
    case("FAILURE_TIMES", solving(mss.standby(worn(2).copies(8), running=2), 1), "simulate",
         lambda: simulated(mss.standby(worn(2).copies(8), running=2))),
    case("TESTED_STATES", solving(mss.parallel(HIDDEN.tested(1).copies(10)), 1, method="direct"),
         '"combined"', solving(mss.parallel(HIDDEN.tested(1).copies(10)), 1)),
    case("PROOF_TESTS", lambda: mss.average_availability(HIDDEN.tested(1), 1, 1e6), "shorter time",
         lambda: mss.average_availability(HIDDEN.tested(1), 1, 100)),
    case("OUTLASTED_TESTS", solving(worn(2).tested(1e-6)), "Give a time",
         solving(worn(2).tested(1e-6), 1e-4)),
    case("CYCLE_TESTS", solving(UNEVEN), r"solve\(system, t\).*average_availability",
         lambda: (mss.solve(UNEVEN, 9), mss.average_availability(UNEVEN, 1, (0, 9)))),
    # Analyses.
    case({"UNCERTAIN_RATES": 1}, doubting(["U0", "U1"]), "Share some", doubting([("U0", "U1")])),
    case({"SEARCH_WORK": 3e7}, lambda: mss.design_front(CATALOGUE, 9, mixed=True),
         "mixed=False, a lower most", lambda: mss.design_front(CATALOGUE, 9, most=3)),
    case({"CHAIN_STATES": 999}, lambda: mss.reliability(CROWD, 30, 1),
         "simulate.*until_failure.*failure_frequency and mean_up_time",
         lambda: (simulated(CROWD, until_failure=True, demand=30), mss.mean_up_time(CROWD, 30))),
    case({"CHAIN_STATES": 999}, lambda: mss.design_life(CROWD, 30, 0.9, repair_crews=1),
         r"simulate.*crews=1\).$", lambda: simulated(CROWD, 1, until_failure=True, demand=30)),
    case({"PASSAGE_WORK": 1e7, "ELIMINATED_STATES": 3}, lambda: mss.mean_time_to_failure(STIFF, 1),
         "mean_up_time", lambda: mss.mean_up_time(STIFF, 1)),
    case("CHAIN_STATES", lambda: mss.mean_down_time(CROWD, 30, repair_crews=1), "simulate.*crews=1",
         lambda: mss.simulate(CROWD, 1, runs=20, repair_crews=1).paths()),
    case({"CHAIN_STATES": 9}, lambda: mss.interval_availability(RING, 1, (1, 2)),
         "availability_bounds.*simulate",
         lambda: (mss.availability_bounds(RING, 1, (1, 2)),
                  mss.simulate(RING, 2, runs=20).paths(20))),
    case({"PIECES": 9}, lambda: mss.average_availability(PUMP, 1, 1e12), "shorter period",
         lambda: mss.average_availability(PUMP, 1, 0.1)),
    case({"SENSITIVITY_WORK": 1e3}, lambda: mss.importance(fine(20)), "Merge similar",
         lambda: mss.importance(fine(5))),
    case({"SCANNED_PARTS": 400},
         lambda: mss.equivalence_factor(mss.series(CYCLE, CROWD), 0.7, CYCLE, demand=1),
         "from_probabilities",
         lambda: mss.equivalence_factor(mss.series(CYCLE, mss.Component.from_probabilities(
             "rest", range(41), mss.solve(CROWD).probabilities)), 0.7, CYCLE, demand=1)),
    *(case(lowered, lambda: mss.minimal_paths(mss.series(SHOP, ROOTS), 3), "one at a time",
           lambda: mss.minimal_paths(ROOTS, 3))
      for lowered in ({"VECTORS": 99}, {"VECTOR_ENTRIES": 999}, {"VECTOR_WORK": 1e5})),
    case("COMBINATIONS", lambda: mss.classify(mss.series(SHOP, ROOTS)), "one at a time",
         lambda: mss.classify(ROOTS)),
    *(case(lowered, lambda: mss.availability_bounds(fine(30), 1, (0, 1)), "[Mm]erge similar",
           lambda: mss.availability_bounds(fine(3), 1, (0, 1)))
      for lowered in ({"BOUND_LEVELS": 9}, {"BOUND_FACTORS": 20}, {"BOUND_CHAIN_WORK": 1e6})),
    case({"BOUND_WORK": 2e4}, lambda: mss.availability_bounds(PUMP, 1, (0, TIMES)), "fewer end",
         lambda: mss.availability_bounds(PUMP, 1, (0, 1))),
    # Simulation and estimation.
    case("EVENTS", lambda: mss.simulate(PUMP, 1, runs=10**7), "fewer runs",
         lambda: simulated(PUMP)),
    case({"EVENTS": 1e4}, lambda: mss.simulate(PUMP, 1e3), "shorter",
         lambda: mss.simulate(PUMP, 1)),
    case({"EVENTS": 999}, lambda: mss.simulate(fine(600), 1, runs=9), "Merge similar",
         lambda: mss.simulate(fine(6), 1, runs=9)),
    case({"EVENTS": 999}, lambda: mss.simulate(PUMP, 1, runs=9).inspect(TIMES), "less often",
         lambda: mss.simulate(PUMP, 1, runs=9).inspect(TIMES[::9])),
    case({"SIMULATION_WORK": 1e6}, lambda: mss.simulate(PUMP, 1e4, runs=2), "shorter",
         lambda: mss.simulate(PUMP, 1, runs=2)),
    case({"BOXES_EVALUATED": 1e4}, lambda: mss.simulate(SHOP, 9).paths(), "fewer runs",
         lambda: simulated(SHOP)),
    case({"FITTED_RATES": 9}, lambda: mss.estimate_rates(log([50, 20, 0]), method="inspection"),
         "not levels", lambda: mss.estimate_rates(log([2, 1, 0]), method="inspection")),
    case("VISIT_RATES", lambda: mss.estimate_rates(log([90, 50, 0]), method="inspection"),
         "not levels", lambda: mss.estimate_rates(log([2, 1, 0]), method="inspection")),
    case({"VISIT_WORK": 1e5},
         lambda: mss.estimate_rates([(u, "A", t, 1) for u in range(999) for t in (0, 1 + u / 999)],
                                    method="inspection"),
         "Round the times",
         lambda: mss.estimate_rates([(u, "A", t, 1) for u in range(999) for t in (0, 1 + u // 500)],
                                    method="inspection")),
    *(case({name: 9}, lambda: mss.estimate_rates(LOG, method="ratio"), '"mle"',
           lambda: mss.estimate_rates(LOG, method="mle"))
      for name in ("RATIO_ENTRIES", "RATIO_WORK")),
    # Files.
    *(case(lowered, lambda: mss.load_demand(upload(LOADS + "5,a note\n" * 99)), "Keep only",
           lambda: mss.load_demand(upload("Load (MW)\n5\n6\n")))
      for lowered in ({"BYTES": 99}, {"ROWS": 9}, {"CELLS": 20})),
    case({"COLUMNS": 1}, lambda: mss.load_demand(upload(LOADS + "5,a\n")), "Delete unused",
         lambda: mss.load_demand(upload("Load (MW)\n5\n6\n"))),
    *(case({name: 9}, lambda: mss.load(workbook(Units=rows_of(fleet(9)))), "as CSV",
           lambda: mss.load(upload(fleet(9))))
      for name in ("UNPACKED_BYTES", "WORKBOOK_TAGS", "FORMAT_TAGS")),
    case({"COMPONENT_ROWS": 5}, lambda: mss.load(upload(fleet(9))), "one row and a count",
         lambda: mss.load(upload(fleet(0, "A,1,9,1,9\n")))),
    *(case(lowered, lambda: model(9, 1, listed(9)), "count|copies", lambda: model(1, 9))
      for lowered in ({"MODEL_CHARACTERS": 200}, {"MODEL_MARKS": 9}, {"SYMBOLS": 9})),
    case({"PARTS": 9}, lambda: model(1, 20), "fewer, larger", lambda: model(1, 5)),
    case({"ROWS": 9}, lambda: mss.save_log(LOG, "log.csv"), "fewer runs",
         lambda: mss.save_log(mss.simulate(PUMP, 0.1, runs=2).log, "log.csv")),
    # Lessons and exercises.
    case("REPEATED_SYSTEMS", lambda: mihova.sampling_spread(repeats=10**5), "fewer repeats",
         lambda: mihova.sampling_spread(repeats=2)),
    case("LISTED_MEMBERS", lambda: guilani.states(999), "state_counts",
         lambda: mss.state_counts(guilani.system([999]))),
    case("DRAWN_SUBSYSTEMS", lambda: guilani.random_reliabilities(9, 9, draws=10**7), "fewer",
         lambda: guilani.random_reliabilities(9, 9, draws=9)),
    case({"BUILDER_COMPONENTS": 9}, lambda: mss.build(ROOTS), "explore",
         lambda: mss.explore(ROOTS)),
    case({"PLAYED_UNITS": 9}, lambda: mss.play(SHOP), "simulate",
         lambda: mss.simulate(SHOP, 1, runs=10).paths()),
    case("PLOTTED_STATES", lambda: panels.component_panel(fine(9)), "explore",
         lambda: mss.explore(fine(9))),
    case("STEPPED_TERMS", lambda: panels.composition_panel(SHOP, PUMP), "explain",
         lambda: mss.explain(mss.parallel(SHOP, PUMP))),
    case("PRUNING_BARS", lambda: panels.pruning_panel(mss.parallel(units(12, lambda i: 2**i))),
         "pruned", lambda: mss.solve(mss.parallel(units(12, lambda i: 2**i))).pruned(1e-4)),
    case("DRAWN_TESTS", lambda: handout(HIDDEN.tested(1), title="A", horizon=999),
         "shorter time and horizon", lambda: handout(HIDDEN.tested(1), title="A", horizon=9)),
    case("PROBABILITY_STEPS", lambda: Draw("a").probabilities(3, 1e-12), "larger step",
         lambda: Draw("a").probabilities(3, 0.1)),
]
# fmt: on
# These choose a way or end a search, and refuse nothing by themselves.
CHOICES = {"SQUARED_STATES", "THINNED_STATES", "HELD_PARTS", "TITLE_ROWS", "DRAWS"}
CHOICES |= {"EXPLORED_STATES", "TIMED_STATES"}
OF_SHEETS = {"QUESTIONS": 5, "KEY_CHARACTERS": 100_000}


@pytest.mark.parametrize(("lowered", "refused", "advice", "followed"), CASES)
def test_the_advice_leads_to_an_answer(lowered, refused, advice, followed, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mssteach.structures.untie._kept", {})
    for name, value in lowered.items():
        monkeypatch.setattr(limits, name, value)
    with pytest.raises(mss.TooLargeError, match=advice):
        refused()
    assert followed() is not None or (tmp_path / "log.csv").exists()


@pytest.mark.parametrize("name", OF_SHEETS)
def test_fewer_variants_make_a_sheet(name, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(limits, name, OF_SHEETS[name])
    assert main(["sheet", "pipes-output", "-n", "500"]) == 2
    assert "fewer" in capsys.readouterr().err
    assert main(["sheet", "pipes-output", "-n", "1"]) == 0


def test_no_limit_is_left_out():
    tried = {name for one in CASES for name in one.values[0]}
    assert tried | CHOICES | set(OF_SHEETS) == {name for name in vars(limits) if name.isupper()}


@pytest.mark.parametrize("method", ["combined", "direct", "lumped", "recursive"])
@pytest.mark.parametrize("crews", [None, 1])
@pytest.mark.parametrize(
    "system",
    [SHOP, CROWD, RING, complete(4), mss.parallel(units(3)), mss.parallel(GRADED.copies(15))],
    ids=["twins", "different", "shared", "network", "small", "graded twins"],
)
def test_any_method_that_refuses_names_one_that_answers(system, crews, method):
    try:
        found = mss.solve(system, 0.1, method=method, repair_crews=crews).availability()
    except (mss.ModelError, mss.TooLargeError) as error:
        if other := re.search(r'method="(\w+)"', str(error)):
            found = mss.solve(system, 0.1, method=other[1], repair_crews=crews).availability()
        else:
            assert f"simulate(system, horizon, repair_crews={crews})" in str(error)
            found = mss.simulate(system, 0.1, repair_crews=crews).availability(0.1).estimate
    band = mss.simulate(system, 0.1, repair_crews=crews).availability(0.1, confidence=0.9999)
    assert band.lower <= found <= band.upper
