"""Proof tests: step 2 from the last test, and the long run as a mean over the tests' cycle."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mssteach.chains.cycles import NODES
from mssteach.chains.parts import schedules, source_of
from mssteach.figures.latex import ends
from mssteach.model.blocks import System
from mssteach.model.checks import Array
from mssteach.model.component import Component, behaviour
from mssteach.model.lifetimes import Ageing
from mssteach.model.schedule import SLACK, Schedule, cycle
from mssteach.solver.combined import state_probabilities, system_ugf
from mssteach.structures.ugf import UGF, component_ugf
from mssteach.teaching.worked.chains import chain_working
from mssteach.teaching.worked.document import Equations, Grid, Heading, Omission, Paragraph, Piece
from mssteach.teaching.worked.lifetimes import one_life, survival
from mssteach.teaching.worked.notation import Part, counted, equation, figure
from mssteach.teaching.worked.processes import Chain
from mssteach.teaching.worked.term_tables import stated

TESTS_SHOWN = 5
LEVELS_SHOWN = 6


def cycle_of_tests(parts: System) -> Array:
    """The times of the tests in one cycle, from its start to its end. Empty if there are none."""
    if not (plans := schedules(parts)):
        return np.zeros(0)
    start, length, _ = cycle(plans)
    found = [schedule.between(start, start + length) for schedule in plans]
    times = np.unique(np.concatenate([[start, start + length], *found]))
    return times[np.diff(times, prepend=-length) > 1e-11 * times]


def settled_ugfs(parts: System, times: Array) -> dict[str, UGF]:
    """Each part's UGF at these points of a cycle in the far future."""

    def ugf(part: Component) -> UGF:
        if source := source_of(part):
            return component_ugf(part.levels, replace(source, is_settled=True).probabilities(times))
        return component_ugf(part.levels, state_probabilities(part, times + math.inf))

    kinds = {behaviour(part): part for part in parts.components}
    solved = {kind: ugf(part) for kind, part in kinds.items()}
    return {part.name: solved[behaviour(part)] for part in parts.components}


def tested_solution(chain: Chain, part: Part, t: float, is_settled: bool) -> Iterator[Piece]:
    schedules = [schedule for schedule, _ in chain.process.tests]
    for number, one in enumerate(schedules, 1):
        times = ", ".join(figure(one.start + k * one.every, 10) for k in range(3))
        plan = f" of plan {number}" * (len(schedules) > 1)
        yield Paragraph(
            rf"The tests{plan} are at ${times}, \dots$, and mend at once what they find."
        )
    made = [(one, float(one.made(np.array(t)))) for one in schedules]
    last = max((one.start + (count - 1) * one.every for one, count in made if count), default=None)
    if last is None:
        yield Paragraph(f"None has been made by $t = {figure(t, 10)}$.")
        if chain.process.clocks:
            yield from one_life(chain, part, t)
        else:
            yield from _between_tests(chain, part, chain.initial, t)
        return
    since = (t - last) * (t - last > SLACK * t)
    yield Paragraph(
        f"The last test was at ${figure(last, 10)}$, so the time since then is "
        f"${figure(t, 10)} - {figure(last, 10)} = {figure(since, 10)}$."
    )
    if chain.process.clocks:
        yield from _worn(chain, part, t, last, is_settled)
        return
    start = chain.at(last, is_settled)
    if np.count_nonzero(start) == 1:
        text = f"That test left it in state {start.argmax()}, whatever came before."
    else:
        text = (
            "That test did not renew everything. The probabilities just after it come from "
            "solving the same equations from each test to the next, and making each test's moves"
            + (", until they repeat from cycle to cycle." if is_settled else ".")
        )
    yield Paragraph(f"{text} For this part, let $t$ count from that test.")
    yield from _between_tests(chain, part, start, since)


def _between_tests(chain: Chain, part: Part, start: Array, since: float) -> Iterator[Piece]:
    if chain.is_written_out:
        start = np.array([float(f"{chance:.12g}") for chance in start])
        yield from chain_working(chain.as_component(start), part, since)
    else:
        yield Omission("The differential equations are too many to write, and solved numerically.")


def _worn(chain: Chain, part: Part, t: float, last: float, is_settled: bool) -> Iterator[Piece]:
    ((life, ((up, _),)),), ((schedule, _),) = chain.clocks, chain.tests
    if isinstance(life, Ageing):
        yield from survival(life, [t, last])
        yield Paragraph("The test left it up, but as old as it was. It must have lasted since:")
        yield Equations([f"{part.symbol(up)}(t) &= S(t)/S({figure(last, 10)})"])
    elif is_settled:
        yield from survival(life, [])
        yield Paragraph(
            "A test renews only a part that has failed. In the long run each test is as likely to "
            "do so as any other, and the part is up if it has lasted since one of them:"
        )
        every, since = figure(schedule.every, 10), f"t - {figure(last, 10)}"
        top, bottom = (rf"\sum_{{k \ge 0}} S({age}{every}\,k)" for age in (f"{since} + ", ""))
        yield Equations([rf"{part.symbol(up)}(t) &= \frac{{{top}}}{{{bottom}}}"])
    else:
        yield from _renewed(chain, part, t, schedule)
    yield Paragraph(f"At $t = {figure(t, 10)}$:")


def _renewed(chain: Chain, part: Part, t: float, schedule: Schedule) -> Iterator[Piece]:
    ((life, ((up, _),)),) = chain.clocks
    count, whole = int(schedule.made(np.array(t))), float(chain.initial[up])
    tests = schedule.time_of(np.arange(count if count <= TESTS_SHOWN else 0.0))
    ages = [t, *((t - tests) * (t - tests > SLACK * t)).tolist()]
    yield from survival(life, ages)
    share = rf"{figure(whole, 10)}\," * (whole != 1)
    yield Paragraph(
        "A test renews only a part that has failed. So the part is up if it is the first and has "
        "lasted, or if it was new at the test at some time $t_{k}$ and has lasted since. That test "
        "finds a failure with the probability $r_{k}$, which is 1 minus the same sum just before "
        f"$t_{{k}}$. Here there {'is' if count == 1 else 'are'} {counted(count, 'test')} to count:"
    )
    general = [f"{share}S(t)", r"\sum_{k} r_{k}\,S(t - t_{k})"]
    if count > TESTS_SHOWN:
        yield Equations(equation(f"{part.symbol(up)}(t)", general))
        yield Omission("The terms are too many to list.")
        return
    found: list[float] = []
    for test in tests:  # The failures expected so far, less those that earlier tests found.
        ended = -np.expm1(
            -np.asarray(life.cumulative_hazard(test - np.append(0, tests[: len(found)])))
        )
        found.append(max(1 - whole + ended @ [whole, *found] - sum(found), 0))
    lines = [f"r_{{{k}}} &= {figure(chance)}" for k, chance in enumerate(found, 1)]
    weights = zip([whole, *found], ages, strict=True)
    numbers = [rf"{figure(w)} \cdot {figure(float(life.survival(age)))}" for w, age in weights]
    yield Equations(lines + equation(f"{part.symbol(up)}(t)", general, numbers))


def cycle_mean(parts: System, now: Part, mean: Part, tests: Array) -> Iterator[Piece]:
    """From the system's probabilities at one moment to their means."""
    start, end, length = (figure(x, 10) for x in (tests[0], tests[-1], tests[-1] - tests[0]))
    yield Heading("The mean over a cycle", 2)
    yield Paragraph(
        "That was one moment. Tested parts are at their worst just before their tests, and it "
        "matters if those moments coincide: composing their means would miss this. Repeat steps "
        "2 to 4 at other moments of the cycle instead:"
    )
    yield _through_the_cycle(parts, now, tests)
    yield Paragraph(
        f"The long run is the mean of each of these curves. The solver takes it by Gauss's rule, "
        f"with {len(NODES)} moments in each of the smooth pieces between the tests:"
    )
    integral = rf"\int_{{{start}}}^{{{end}}} {now.symbol('j')}(t)\,dt"
    yield Equations([rf"{mean.symbol('j')} &= \frac{{1}}{{{length}}} {integral}"])
    if isinstance(parts, Component) and len(mean.levels) == 2:
        yield from _one_rate(parts, mean)
    yield from stated(mean)


def _through_the_cycle(parts: System, now: Part, tests: Array) -> Grid:
    gaps = list(pairwise(tests.tolist()))
    moments: dict[float, str] = {}
    for first, last in gaps[:3]:
        moments[first] = f"just after ${figure(first, 10)}$"
        moments[(first + last) / 2] = f"${figure((first + last) / 2, 10)}$"
        moments[last - max(1e-9 * (last - first), 10 * SLACK * last)] = (
            f"just before ${figure(last, 10)}$"
        )
    chances = system_ugf(parts, settled_ugfs(parts, np.array(list(moments)))).probabilities
    shown = ends(len(now.levels), LEVELS_SHOWN)
    header = [r"$\cdots$" if j is None else f"${now.symbol(j)}$" for j in shown]
    rows = [
        [words, *(r"$\cdots$" if j is None else f"${figure(row[j])}$" for j in shown)]
        for words, row in zip(moments.values(), chances, strict=True)
    ]
    more = [[r"$\vdots$"] * (len(shown) + 1)] * (len(gaps) > 3)
    return Grid(["Time $t$", *header], rows + more, has_side=True)


def _one_rate(part: Component, mean: Part) -> Iterator[Piece]:
    if part.tests and len(part.levels) == 2 and part.rates.get((1, 0)) and not part.lifetimes:
        x = figure(part.rates[1, 0] * part.tests.every, 10)
        yield Paragraph(
            rf"For one part with the rate $\lambda$ and the interval $T$, the integral has a "
            rf"closed form in $\lambda T = {x}$. For a small $\lambda T$ it is near $\lambda T/2$."
        )
        formula = ["1", f"-(1 - e^{{-{x}}})/({x})"]
        yield Equations(equation(mean.symbol(0), formula, [figure(mean.ugf.probabilities[0])]))
