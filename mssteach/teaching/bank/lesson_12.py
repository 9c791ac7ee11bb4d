"""Exercises on loss of load, for two generators and one day."""

import math

from mssteach.figures.latex import written_out
from mssteach.model.blocks import Block, parallel
from mssteach.model.component import Component
from mssteach.model.demand import Demand
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question

_FOUR_LEVELS = "List the four levels of capacity, each with its probability."


def power_hours(draw: Draw) -> Question:
    """Hours of lost load."""
    units, day, story = _town(draw)
    capacity = solve(units)
    answer, (peak, base) = capacity.loss_of_load_expectation(day), day.levels.tolist()
    just_above = Demand(day.levels + 1, day.durations)
    hours, short = day.durations, [capacity.unavailability(load) for load in (peak, base)]
    out = [unit.initial[0] for unit in units.components]
    return Question(
        f"{story} Find the loss-of-load expectation for that day.",
        answer,
        unit="hours",
        mistakes={
            "**The peak taken for the whole day.** Weigh each load by its own hours.": (
                24 * capacity.unavailability(peak)
            ),
            "**A tie counted as a loss.** A capacity equal to the load meets it.": (
                capacity.loss_of_load_expectation(just_above)
            ),
            "That is the share of the day. Multiply it by 24 hours.": answer / 24,
        },
        more_mistakes={
            "That is the peak hours alone. Load can be lost in the others too.": hours[0]
            * short[0],
            "**Only blackouts counted.** Load is lost whenever the capacity is below it.": 24
            * math.prod(out),
            "**Outage rates added.** That counts twice the case in which both are out.": answer
            + hours[0] * math.prod(out),
            "**Hours swapped.** Weigh each load by its own hours.": hours[1] * short[0]
            + hours[0] * short[1],
            "Those are the hours in which the load is met.": 24 - answer,
        },
        hints=[_FOUR_LEVELS, "For each load, add the probabilities of the levels below it."],
        solution=f"$U(z) = {written_out(capacity)}$. The capacity is below {peak:g} MW with "
        f"probability {capacity.unavailability(peak):.4g}, and below {base:g} MW with probability "
        f"{capacity.unavailability(base):.4g}. Weighed by their hours, these give {answer:.4g}.",
    )


def power_energy(draw: Draw) -> Question:
    """Energy not supplied."""
    units, day, story = _town(draw)
    capacity = solve(units)
    answer, (peak, base) = capacity.expected_energy_not_supplied(day), day.levels.tolist()
    periods = zip(day.levels.tolist(), day.durations.tolist(), strict=True)
    whole_load = sum(hours * load * capacity.unavailability(load) for load, hours in periods)
    short = [capacity.expected_deficiency(load) for load in (peak, base)]
    return Question(
        f"{story} Find the expected energy not supplied on that day.",
        answer,
        unit="MWh",
        mistakes={
            "**The whole load counted as lost.** Only the part above the capacity is.": whole_load,
            "That is the mean shortfall in MW. Multiply it by 24 hours.": answer / 24,
        },
        more_mistakes={
            "**The peak taken for the whole day.** Weigh each load by its own hours.": 24
            * short[0],
            "That is the peak hours alone. Energy is lost in the others too.": day.durations[0]
            * short[0],
            "Those are the hours of lost load. Energy also asks how much is "
            "missing.": capacity.loss_of_load_expectation(day),
            "**Capacity out of service counted.** Only what the load needs of it is lost.": 24
            * (capacity.levels[-1] - capacity.expected_performance()),
            "**Shortfalls not weighed.** Multiply each by its hours.": sum(short),
        },
        hints=[_FOUR_LEVELS, "For each load, weigh each level's shortfall by its probability."],
        solution=f"$U(z) = {written_out(capacity)}$. The expected shortfall is "
        f"{capacity.expected_deficiency(peak):.4g} MW at {peak:g} MW, and "
        f"{capacity.expected_deficiency(base):.4g} MW at {base:g} MW. Weighed by their hours, "
        f"these give {answer:.4g} MWh.",
    )


def _town(draw: Draw) -> tuple[Block, Demand, str]:
    """The peak needs both units, and the larger meets the base load exactly."""
    large, small = draw.integer(100, 150, 10), draw.integer(40, 80, 10)
    first, second = draw.number(0.04, 0.12, 0.01), draw.number(0.1, 0.2, 0.01)
    peak, hours = large + draw.integer(10, 30, 10), draw.integer(4, 10)
    units = parallel(
        Component.from_probabilities("large", [0, large], [first, 1 - first]),
        Component.from_probabilities("small", [0, small], [second, 1 - second]),
    )
    story = (
        f"A town has a unit of {large} MW with the forced outage rate {first:g}, and one of "
        f"{small} MW with {second:g}. Its load is {peak} MW for {hours} hours of the day, and "
        f"{large} MW for the other {24 - hours}."
    )
    return units, Demand([peak, large], [hours, 24 - hours]), story
