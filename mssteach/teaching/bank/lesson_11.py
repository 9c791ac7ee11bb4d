"""Exercises on reading a fleet list, writing a structure and solving a bridge."""

from mssteach.files.structure import Entry, assemble
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.more_mistakes import PROBABILITIES_ADDED, more_mistakes
from mssteach.teaching.question import Question


def fleet_list_row(draw: Draw) -> Question:
    """From a row of a fleet list to an availability."""
    size, days, hours = draw.integer(20, 60, 5), draw.integer(20, 60, 5), draw.integer(72, 168, 24)
    pump = Component("Pump", [0, size], failure=1 / days, repair=24 / hours)
    met = solve(assemble([Entry(pump, 3)], None)).availability(2 * size)
    p, mixed = days / (days + hours / 24), days / (days + hours)
    return Question(
        "This table is loaded without a structure. In the steady state, what is the probability "
        f"of meeting a demand of {2 * size} l/s?\n\n"
        "| Name | Count | Capacity (l/s) | MTTF (days) | MTTR (hours) |\n|---|---|---|---|---|\n"
        f"| Pump | 3 | {size} | {days} | {hours} |",
        met,
        mistakes={
            "**Days mixed with hours.** Convert one of the mean times first.": mixed**2
            * (3 - 2 * mixed),
            "That is all three pumps working. Two are enough.": p**3,
            "That is one pump's availability. The demand needs two of the three.": p,
        },
        more_mistakes=more_mistakes(assemble([Entry(pump, 3)], None), demand=2 * size)
        | {"**One order only.** Any of the three may be the one that is down.": p**2},
        hints=[
            "Without a structure the pumps are in parallel, so two of the three must work.",
            "One pump works with probability MTTF / (MTTF + MTTR), both in one unit.",
        ],
        solution=f"{hours} hours are {hours // 24} days, so a pump works with probability "
        f"$p = {days}/{days + hours // 24} = {p:.4f}$. Two or three must work: "
        f"$3p^2(1 - p) + p^3 = {met:.4f}$.",
    )


def shared_or_copied(draw: Draw) -> Question:
    """One name, one component."""
    p, f = draw.number(0.7, 0.9, 0.01), draw.number(0.8, 0.95, 0.01)
    entries = [_two_state("A", p), _two_state("B", p), _two_state("F", f)]
    text = "parallel(series(A, F), series(B, F))"
    working = solve(assemble(entries, text)).availability()
    return Question(
        f"Pumps A and B each work with probability {p:g}, and the filter F with probability "
        f"{f:g}. What is the probability that the structure `{text}` gives any output?",
        working,
        mistakes={
            "**Two filters.** The name F appears twice, but it is one filter: when it fails, "
            "both branches stop.": 1 - (1 - p * f) ** 2,
            "That needs both pumps. One is enough for some output.": f * p**2,
        },
        more_mistakes={
            "**The filter left out.** Both branches pass through it.": 1 - (1 - p) ** 2,
            "That is one branch. The other can supply the output too.": p * f,
            PROBABILITIES_ADDED: 2 * p * f,
            "**The filter counted twice.** It is one filter, and one factor.": working * f,
        },
        hints=["How many filters are there?", "Take the cases F works and F has failed apart."],
        solution="Both branches pass through the one filter, so it must work, and so must at "
        rf"least one pump: ${f:g} \times (1 - {1 - p:.2f}^2) = {working:.4f}$.",
    )


def bridge_by_cases(draw: Draw) -> Question:
    """A bridge, by conditioning on its cross link."""
    p, cross = draw.number(0.6, 0.85, 0.01), draw.number(0.3, 0.7, 0.05)
    text = "network(s, t, s -> a: P#1, s -> b: P#2, a -> t: P#3, b -> t: P#4, a <-> b: X)"
    entries = [Entry(_two_state("P", p).component, 4), _two_state("X", cross)]
    flowing = solve(assemble(entries, text)).availability()
    joined, apart = (1 - (1 - p) ** 2) ** 2, 1 - (1 - p**2) ** 2
    return Question(
        "Four pipes lead from s to a, s to b, a to t and b to t. Each works with probability "
        f"{p:g}. A two-way link between a and b works with probability {cross:g}. What is the "
        "probability that anything can flow from s to t?",
        flowing,
        mistakes={
            "That is the answer without the link between a and b.": apart,
            "That is the answer if the link between a and b never fails.": joined,
        },
        more_mistakes={
            "**Weights swapped.** Weigh the case with the link by the chance that it works.": (
                1 - cross
            )
            * joined
            + cross * apart,
            "That is only the case in which the link works. Add the other.": cross * joined,
            "**The four routes taken as independent.** They share pipes.": 1
            - (1 - apart) * (1 - cross * p**2) ** 2,
            "**One way only.** The link carries from a to b, and from b to a.": (apart + flowing)
            / 2,
        },
        hints=[
            "Solve it twice: with the link working, and with the link failed.",
            "With the link, a and b act as one node: two parallel pairs in series. Without it, "
            "there are two separate routes.",
        ],
        solution=f"With the link: $(1 - {1 - p:.2f}^2)^2 = {joined:.4f}$. Without it: "
        f"$1 - (1 - {p:g}^2)^2 = {apart:.4f}$. Weigh the two cases: "
        rf"${cross:g} \times {joined:.4f} + {1 - cross:.2f} \times {apart:.4f} = {flowing:.4f}$.",
    )


def _two_state(name: str, working: float) -> Entry:
    return Entry(Component.from_probabilities(name, [0, 1], [1 - working, working]))
