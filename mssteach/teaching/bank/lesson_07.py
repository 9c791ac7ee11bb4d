"""Exercises on structure functions, minimal vectors and Natvig's classes."""

from collections.abc import Iterable

from mssteach.analysis.coherence import CLASSES, classify
from mssteach.analysis.vectors import minimal_cuts, minimal_paths
from mssteach.figures.rigs import vector_text
from mssteach.model.blocks import parallel, series, structure
from mssteach.model.component import Component
from mssteach.model.vectors import Vector
from mssteach.papers import natvig
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question

# What to call a structure that passes so many of the tests of `classify`, from two up.
_NARROWEST = dict(enumerate(list(CLASSES.values())[1:], start=2))
_DEFINITIONS = {
    "monotone": "it never decreases, and runs from 0 to m",
    "weakly coherent": "it also lies between the lowest and highest component, and both matter",
    "coherent": "every step of each component also matters",
    "strongly coherent": "each component can also decide each level w by crossing w itself",
    "binary type": "which components reach w also settles whether the system does",
}


def count_paths(draw: Draw) -> Question:
    """How many minimal paths?"""
    first, second = ([0, *sorted(draw.sample(range(1, 7), 2))] for _ in range(2))
    third, level = [0, draw.integer(2, 6), 12], draw.integer(3, 8)
    a, b, c = (Component(n, g, 1) for n, g in zip("ABC", (first, second, third), strict=True))
    system = series(parallel(a, b), c)
    paths = minimal_paths(system, level)
    draw.require(len(paths) >= 2)
    working = sum(min(x + y, z) >= level for x in first for y in second for z in third)
    sums = [x + y for x in first for y in second if x + y >= level]
    return Question(
        f"Pump A has the levels {_listed(first)}. Pump B has {_listed(second)}. They share the "
        f"load and feed a pipe C with the levels {_listed(third)}, so "
        rf"$\varphi = \min(x_A + x_B,\ x_C)$. How many minimal paths lead to level {level}?",
        len(paths),
        mistakes={
            "**All paths counted.** A path is minimal only if lowering any one component by one "
            "step loses the level.": working,
            "**Cuts counted.** Paths reach the level; cuts miss it.": len(
                minimal_cuts(system, level)
            ),
        },
        more_mistakes={
            "Some of those pairs are not minimal: A or B can be lowered.": len(sums),
            f"A minimal path may overshoot: it need not give exactly {level}.": sums.count(level),
            "That is every state vector, whether it reaches the level or not.": len(first)
            * len(second)
            * len(third),
        },
        hints=[
            f"In a minimal path, C stands at its lowest level that is {level} or more.",
            "For each level of A, find the lowest level of B that is enough. Then strike out "
            "any pair in which A could be lowered.",
        ],
        solution=f"C must be at {paths[0][2]:g}, and A and B must add up to {level} or more with "
        f"no step to spare. That leaves {_vectors(paths)}.",
    )


def rig_cut(draw: Draw) -> Question:
    """Which vector is a minimal cut?"""
    system, level = natvig.system(), draw.integer(2, 4)
    cut = draw.choice(minimal_cuts(system, level))
    place = draw.choice([i for i, g in enumerate(cut) if g])
    lower = (*cut[:place], cut[place] - 2, *cut[place + 1 :])
    place = draw.choice([i for i, g in enumerate(cut) if g < 4])
    higher = (*cut[:place], cut[place] + 2, *cut[place + 1 :])
    path = draw.choice([y for y in minimal_paths(system, level) if y != higher])
    return Question(
        "For the oil rigs, vectors list the levels of A1, A2, A3, U and L, and\n\n"
        r"$\varphi = I(x_4 > 0)\,"
        r"\min\big(x_3 + \max(x_1 + x_2 I(x_4 = 4) - 4,\ 0)\,x_5/4,\ 4\big)$."
        f"\n\nWhich vector is a minimal cut to level {level}?",
        vector_text(cut),
        choices=draw.shuffled([vector_text(x) for x in (cut, lower, higher, path)]),
        mistakes={
            "**A cut, but not minimal.** One component can be raised and the level is still "
            "missed.": vector_text(lower),
            "**This vector reaches the level**, so it is no cut.": vector_text(higher),
            "**That is a minimal path.** A cut misses the level.": vector_text(path),
        },
        hints=[
            f"Work out φ for each vector, and keep those below {level}.",
            "In a minimal cut, raising any one component by one step reaches the level.",
        ],
        solution=", ".join(f"φ{vector_text(x)} = {natvig.phi(*x):g}" for x in (higher, path))
        + f": these reach level {level}. The other two miss it, but {vector_text(lower)} can be "
        f"raised to {vector_text(cut)}, so it is not minimal. Every step up from "
        f"{vector_text(cut)} reaches the level.",
    )


def narrowest_class(draw: Draw) -> Question:
    """How coherent is this structure?"""
    table = [[0] * 3 for _ in range(3)]
    for a in range(3):
        for b in range(3):
            floor = max(table[a - 1][b] if a else 0, table[a][b - 1] if b else 0, min(a, b))
            ceiling = 2 if a == b == 1 else max(a, b)
            table[a][b] = draw.integer(floor, ceiling) if floor < ceiling else floor
    parts = [Component(name, [0, 1, 2], 1) for name in "AB"]
    result = classify(structure(lambda a, b: table[int(a)][int(b)], parts))
    passed = len(CLASSES) - len(result.counterexamples)
    draw.require(passed > 2 or draw.integer(0, 3) == 0)  # Or half of the tables would be these.
    answer, why_not = _NARROWEST[passed], [str(c) for c in result.counterexamples.values()][:1]
    rows = "".join(f"| **A = {a}** | {_listed(row, ' | ')} |\n" for a, row in enumerate(table))
    return Question(
        "The table gives φ(A, B) for two components with the levels 0, 1 and 2. Which is the "
        f"narrowest class that it belongs to?\n\n| φ | B = 0 | B = 1 | B = 2 |\n|-|-|-|-|\n{rows}",
        answer,
        choices=list(_NARROWEST.values()),
        mistakes={
            f"**It is {name}**, but it belongs to a narrower class too."
            if count < passed
            else f"**It is not {name}.** That class asks that {_DEFINITIONS[name]}. Check each "
            "condition up to there, for rows and for columns.": name
            for count, name in _NARROWEST.items()
            if count != passed
        },
        hints=["\n".join(f"- **{name}**: {text}" for name, text in _DEFINITIONS.items())],
        solution=f"The narrowest class is **{answer}**. "
        + (f"The next fails. {why_not[0]}" if why_not else "It passes every test."),
    )


def _listed(levels: Iterable[int], separator: str = ", ") -> str:
    return separator.join(map(str, levels))


def _vectors(vectors: Iterable[Vector]) -> str:
    return ", ".join(map(vector_text, vectors))
