"""Each function goes from plain data to availabilities, model building included."""

import operator
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import expm

import mssteach as mss
from benchmarks.cases import Plant, Unit
from mssteach.chains import parts
from mssteach.model.blocks import Block
from mssteach.structures import frontier, untie


def ours(plant: Plant, times: Any, demand: float, method: str = "combined") -> Any:
    groups = []
    for i, group in enumerate(plant):
        units = []
        for j, (unit, count) in enumerate(group):
            component = mss.Component(f"U{i}.{j}", *unit)
            units += component.copies(count) if count > 1 else [component]
        groups.append(mss.parallel(units))
    return mss.solve(mss.series(groups), times, method=method).availability(demand)


def ours_fleet(fleet: Any, demand: float) -> float:
    units = [mss.Component.from_probabilities(f"G{i}", *unit) for i, unit in enumerate(fleet)]
    return mss.solve(mss.parallel(units)).availability(demand)


def forget() -> None:
    """Drop what mssteach keeps for the next move of a slider."""
    untie._kept.clear()
    for cached in (frontier.steps, parts._chain, parts._own_source):
        cached.cache_clear()


def network(ends: list[tuple[int, int]], sink: int, link: mss.Component, flow: bool) -> Block:
    links = [(*pair, copy) for pair, copy in zip(ends, link.copies(len(ends)), strict=True)]
    return mss.network(0, sink, two_way=links, flow=flow)


def ours_connection(ends: list[tuple[int, int]], sink: int) -> float:
    forget()
    link = mss.Component.from_probabilities("link", [0, 1], [0.1, 0.9])
    return mss.solve(network(ends, sink, link, flow=False)).availability()


def repyability_connection(ends: list[tuple[int, int]], sink: int) -> float:
    from repyability import Network

    return Network({f"link {i}": (*pair, 0.1) for i, pair in enumerate(ends)}, 0, sink).sf()


def _generator(unit: Unit) -> Any:
    rates = np.diag(unit[1], -1) + np.diag(unit[2], 1)
    return rates - np.diag(rates.sum(axis=1))


def textbook(plant: Plant, times: Any, demand: float) -> list[float]:
    """One `expm` for each kind of unit at each time, and dictionaries for the polynomials."""

    def compose(join: Callable[[float, float], float], ugfs: list[dict]) -> dict:
        def pair(first: dict, second: dict) -> dict:
            result = defaultdict(float)
            for g, p in first.items():
                for h, q in second.items():
                    result[join(g, h)] += p * q
            return result

        return reduce(pair, ugfs)

    chains = [[(unit[0], _generator(unit), count) for unit, count in group] for group in plant]
    answers = []
    for t in times:
        groups = []
        for group in chains:
            ugfs = []
            for levels, generator, count in group:
                ugfs += [dict(zip(levels, expm(generator * t)[-1], strict=True))] * count
            groups.append(compose(operator.add, ugfs))
        answers.append(sum(p for g, p in compose(min, groups).items() if g >= demand))
    return answers


def storm(plant: Plant, times: Any, demand: float) -> list[float]:
    """One PRISM module a unit. The model is built once, then queried at each time."""
    import stormpy

    lines, sums = ["ctmc"], []
    for i, group in enumerate(plant):
        terms = []
        for j, (levels, failure, repair) in enumerate(u for u, n in group for _ in range(n)):
            name, best = f"s{i}_{j}", len(failure)
            lines += [f"module m{name}", f"{name} : [0..{best}] init {best};"]
            for s in range(best):
                lines.append(f"<> {name}={s + 1} -> {failure[s]} : ({name}'={s});")
                lines.append(f"<> {name}={s} -> {repair[s]} : ({name}'={s + 1});")
            lines.append("endmodule")
            terms += [f"({name}={s} ? {level:g} : 0)" for s, level in enumerate(levels) if level]
        sums.append(f"{' + '.join(terms)} >= {demand}")
    lines.append(f'label "ok" = {" & ".join(sums)};')
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plant.prism")).write_text("\n".join(lines))
        program = stormpy.parse_prism_program(str(path))
    queries = ";".join(f'P=? [F[{t:.12f},{t:.12f}] "ok"]' for t in times)
    properties = stormpy.parse_properties(queries, program)
    model = stormpy.build_model(program, properties)
    start = model.initial_states[0]
    results = (stormpy.model_checking(model, one, only_initial_states=True) for one in properties)
    return [result.get_value(start) for result in results]


def relibmss(plant: Plant, times: Any, demand: float) -> list[float]:
    """One decision diagram, with levels in tenths, fed by `expm` at each time."""
    import relibmss as library

    context, sums, generators = library.MSS(), [], {}
    for i, group in enumerate(plant):
        terms = []
        for j, unit in enumerate(u for u, n in group for _ in range(n)):
            state = context.defvar(name := f"s{i}_{j}", len(unit[0]))
            cases = [
                context.case(cond=state == s, then=round(10 * g)) for s, g in enumerate(unit[0])
            ]
            terms.append(context.switch([*cases[:-1], context.case(then=round(10 * unit[0][-1]))]))
            generators[name] = _generator(unit)
        sums.append(reduce(operator.add, terms))
    enough = context.case(cond=context.Min(sums) >= round(10 * demand), then=1)
    diagram = context.getmdd(context.switch([enough, context.case(then=0)]))
    return [
        diagram.prob({name: expm(q * t)[-1].tolist() for name, q in generators.items()}, [1])
        for t in times
    ]


def gen_adequacy(fleet: Any, demand: float) -> float:
    """Its `Generator` has two states, so the units go in as its random variables."""
    from gen_adequacy.randomvar import RandomVariable

    total = RandomVariable(resolution=1)
    for levels, chances in fleet:
        dense = np.zeros(levels[-1] + 1)
        dense[levels] = chances
        total += RandomVariable(resolution=1, base=0, probability_array=dense)
    return total.probability_array[round(demand - total.base) :].sum()


def repyability(fleet: Any, demand: float) -> float:
    from repyability import RBD

    edges = [edge for i in range(len(fleet)) for edge in (("in", i), (i, "out"))]
    working = {i: p[1] + p[2] for i, (_, p) in enumerate(fleet)}
    capacity = {i: {g[s]: p[s] / working[i] for s in (1, 2)} for i, (g, p) in enumerate(fleet)}
    return RBD(edges, capacity=capacity).system_capacity(working).meets(demand)
