"""One composition, shown as a table of every product of terms and then collected."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mssteach.figures.latex import ends, latex_level, term
from mssteach.model.blocks import Block, Rule
from mssteach.model.checks import Array, count_text
from mssteach.model.levels import distinct
from mssteach.model.network import Network
from mssteach.model.performance import joint_states
from mssteach.structures.compose import term_table
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.document import Equations, Grid, Omission, Paragraph, Piece, literal
from mssteach.teaching.worked.events import by_level, either, level_equations
from mssteach.teaching.worked.notation import (
    TERMS_SHOWN,
    Part,
    counted,
    equation,
    figure,
    ugf_terms,
)

COLUMNS_SHOWN = 6
ROWS_SHOWN = 32
COMBINATIONS_LISTED = 5_000

Output = Callable[[Sequence[Array]], Array]


def composed(result: Part, parts: Sequence[Part], operator: str, output: Output) -> Iterator[Piece]:
    """The working from the parts' UGFs to the result's."""
    count = math.prod(len(part.ugf.levels) for part in parts)
    if len(parts) == 2:
        formula = rf"{parts[0].function} \otimes_{{{operator}}} {parts[1].function}"
        if any(len(part.ugf.levels) == 1 for part in parts) and count <= TERMS_SHOWN:
            yield from _with_constant(result, parts, formula, output)
            return
        yield from _grid(parts, output, f"{result.function} = {formula}")
    elif len(parts) <= COLUMNS_SHOWN and count <= COMBINATIONS_LISTED:
        yield from _list(parts, output)
    else:
        yield Omission(f"The table of {count_text(count)} combinations is too large to show.")
    collected = level_equations(result, parts, output)
    terms = counted(len(result.levels), "term")
    text = f"Collect like terms: adding the probabilities of equal powers of $z$ leaves {terms}."
    if count == len(result.levels):
        text = f"No two products have the same power of $z$, so the result has {terms}."
    yield Paragraph(text)
    if collected is not None:
        yield collected
        yield Paragraph("So the UGF is")
    yield from stated(result)


def weighed(result: Part, pivot: Part, cases: Sequence[Part]) -> Iterator[Piece]:
    """The working from the cases of a shared component to their weighted sum."""
    places, others = distinct(np.array(pivot.levels))[1], len(pivot.ugf.levels) - len(cases)
    weights = [either(pivot, np.flatnonzero(places == i).tolist()) for i in range(len(cases))]
    terms = [rf"{weight}\,{case.function}" for weight, case in zip(weights, cases, strict=True)]
    yield Paragraph("By the law of total probability, each case counts as much as it is likely:")
    yield Equations(equation(result.function, terms + [r"\cdots"] * bool(others)))
    if others:
        yield Omission(f"The other {others:,} cases are found in the same way.")
    elif len(result.levels) <= TERMS_SHOWN:
        sums: list[list[str]] = [[] for _ in result.levels]
        for weight, case in zip(pivot.ugf.probabilities, cases, strict=True):
            for level, probability in zip(case.levels, case.ugf.probabilities, strict=True):
                product = rf"{figure(weight)} \cdot {figure(probability)}"
                sums[int(np.abs(result.ugf.levels - level).argmin())].append(product)
        yield by_level(result, sums)
        yield Paragraph("So the UGF is")
    yield from stated(result)


def block_rule(block: Block, parts: Sequence[Part]) -> tuple[str, str]:
    """What to call a block that takes all its parts at once, and how it finds its level."""
    if block.k is not None:
        rule = f"The block's level is the highest that at least {block.k:,} of its "
        return f"{block.k:,} out of", rule + f"{len(block.blocks):,} parts reach."
    if isinstance(block.phi, Network):
        links = [
            f"{part.name} {'between' if link.two_way else 'from'} {literal(link.start)} "
            f"{'and' if link.two_way else 'to'} {literal(link.end)}"
            for part, link in zip(parts, block.phi.links, strict=False)
        ]
        on_nodes = zip(parts[len(block.phi.links) :], block.phi.nodes, strict=False)
        nodes = "".join(f" {part.name} limits the node {literal(n)}." for part, n in on_nodes)
        verb = "are" if len(links) == len(block.phi.links) else "include"
        source, sink = literal(block.phi.source), literal(block.phi.sink)
        most = "can flow" if block.phi.flow else "one single route can carry"
        return "a network of", (
            f"The block's level is the most that {most} from {source} to {sink}, when each "
            f"link carries at most its own level. The links {verb} {'; '.join(links)}.{nodes}"
        )
    name = f" ({literal(block.phi.label)})" if isinstance(block.phi, Rule) else ""
    rule = rf"The model's own structure function $\varphi${name} gives the block's level."
    return "a function of", rule


def stated(result: Part) -> Iterator[Piece]:
    """The result's UGF in numbers."""
    yield Equations(equation(result.function, ugf_terms(result.ugf)))
    if len(result.levels) > TERMS_SHOWN:
        yield Omission(f"The dots stand for the rest of its {len(result.levels):,} terms.")


def _with_constant(
    result: Part, parts: Sequence[Part], formula: str, output: Output
) -> Iterator[Piece]:
    """A table of one row or one column is better read as a line."""
    products = ugf_terms(UGF(*term_table(output, [part.ugf for part in parts])))
    yield Equations(equation(result.function, [formula], products, ugf_terms(result.ugf)))


def _grid(parts: Sequence[Part], output: Output, formula: str) -> Iterator[Piece]:
    """A multiplication table, with the longer polynomial down the side."""
    side = int(len(parts[1].ugf.levels) > max(len(parts[0].ugf.levels), COLUMNS_SHOWN - 2))
    limits = [TERMS_SHOWN if i == side else COLUMNS_SHOWN for i in range(2)]
    sizes = [len(part.ugf.levels) for part in parts]
    if sizes[side] > TERMS_SHOWN:
        limits[side] = TERMS_SHOWN // 2
    shown = [ends(size, limit) for size, limit in zip(sizes, limits, strict=True)]
    kept = [[i for i in indices if i is not None] for indices in shown]
    ugfs = [UGF(p.ugf.levels[k], p.ugf.probabilities[k]) for p, k in zip(parts, kept, strict=True)]
    products = _terms(*term_table(output, ugfs)).reshape(len(kept[0]), -1)
    top, left = (_terms(ugfs[i].levels, ugfs[i].probabilities) for i in (1 - side, side))
    cells = np.vstack([top, products.T if side else products])
    corner = rf"${parts[side].function} \;\backslash\; {parts[1 - side].function}$"
    cells = np.column_stack([np.array([corner, *left], dtype=object), cells])
    for axis, indices, dots in ((0, shown[side], r"$\vdots$"), (1, shown[1 - side], r"$\cdots$")):
        if None in indices:
            cells = np.insert(cells, 1 + indices.index(None), dots, axis=axis)
    yield Paragraph(f"For ${formula}$, each cell joins the term on its left with the one above:")
    yield Grid(cells[0].tolist(), cells[1:].tolist(), has_side=True)
    if products.size < math.prod(sizes):
        yield Omission(f"The table shows {products.size} of {math.prod(sizes):,} products.")


def _terms(levels: Array, probabilities: Array) -> np.ndarray:
    pairs = zip(probabilities.tolist(), levels.tolist(), strict=True)
    return np.array([f"${term(figure(p, 4), g)}$" for p, g in pairs], dtype=object)


def _list(parts: Sequence[Part], output: Output) -> Iterator[Piece]:
    """One row for each combination of the parts' levels."""
    levels, probabilities = term_table(output, [part.ugf for part in parts])
    sizes = [len(part.ugf.levels) for part in parts]
    inputs = [part.ugf.levels[joint_states(sizes, i)] for i, part in enumerate(parts)]
    rows = []
    for row in ends(len(levels), ROWS_SHOWN if len(levels) <= ROWS_SHOWN else TERMS_SHOWN):
        if row is None:
            rows.append([r"$\vdots$"] * (len(parts) + 2))
        else:
            cells = [latex_level(column[row]) for column in (*inputs, levels)]
            rows.append([f"${cell}$" for cell in (*cells, figure(probabilities[row]))])
    yield Paragraph(
        "Each row takes one level of each part. Its probability is the product of theirs:"
    )
    yield Grid([*(part.name for part in parts), "Result", "Probability"], rows)
    if len(levels) > ROWS_SHOWN:
        yield Omission(f"The table shows {len(rows) - 1} of {len(levels):,} combinations.")
