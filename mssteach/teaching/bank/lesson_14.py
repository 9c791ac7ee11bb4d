"""Exercises on common causes, shared crews and proof tests."""

from mssteach.analysis.redundancy import Pumps, Valves, mean_pfd, risk
from mssteach.figures.text import latex_number
from mssteach.teaching.draws import Draw
from mssteach.teaching.more_mistakes import PARALLEL_AS_COLD_SPARE
from mssteach.teaching.question import Question

_PEAK = "**The peak taken for the mean.** That is the top of a tooth, just before a test."
_MONTHS = r"**Months mixed with years.** $\lambda$ is per year, so $T$ must be in years."


def shock_stops(draw: Draw) -> Question:
    """Two pumps and a common cause."""
    failure, repair = draw.integer(2, 5), draw.integer(40, 80, 10)
    beta = draw.number(0.1, 0.25, 0.05)
    answer, shock = risk(Pumps(2, failure, repair, beta=beta)).stops, beta * failure
    one = (2 - beta) * failure / repair
    none = (shock + failure * one) / (2 * repair)
    total = 1 + one + none
    return Question(
        f"Two pumps run, and one is enough. Each has $\\lambda = {failure}$ and $\\mu = {repair}$ "
        f"per year, and its own crew. They share a common cause with $\\beta = {beta:g}$. How many "
        "times a year does the flow stop, in the long run?",
        answer,
        unit="per year",
        mistakes={
            "**Independence assumed.** A shock stops both pumps at once.": (
                risk(Pumps(2, failure, repair)).stops
            ),
            "**Only the shocks counted.** A pump can also fail while the other is down.": shock,
        },
        more_mistakes={
            r"**The shock counted twice.** One shock takes both pumps, at the rate "
            r"$\beta\lambda$.": answer + shock / total,
            "**Not scaled to 1.** Divide the weights by their sum.": answer * total,
            "That is the unavailability, not the number of stops.": none / total,
        },
        hints=[
            "Give state 2 the weight 1, and balance the flows across the two borders.",
            r"Two arrows lead into state 0, so $f = \beta\lambda\,p_2 + \lambda\,p_1$.",
        ],
        solution=rf"State 2 has the weight 1, state 1 has $(2 - \beta)\lambda/\mu = {one:.4f}$, "
        rf"and state 0 has $({shock:g} + {failure} \times {one:.4f})/{2 * repair} = {none:.4f}$. "
        rf"So $f = ({shock:g} + {failure} \times {one:.4f})/{total:.4f} = {answer:.4g}$ per year.",
    )


def crew_at_each_station(draw: Draw) -> Question:
    """A line of stations, with a crew each."""
    stations, failure, repair = draw.integer(6, 12), draw.integer(3, 6), draw.integer(30, 50, 5)

    def line(station: float) -> float:
        return 1 - (1 - station) ** stations

    down, odds = risk(Pumps(2, failure, repair, crews=1)).unavailability, failure / repair
    return Question(
        f"A pipeline has {stations} stations in series. Each has two running pumps, of which one "
        f"is enough, and one crew of its own. A pump has $\\lambda = {failure}$ and "
        f"$\\mu = {repair}$ per year. Find the pipeline's steady-state unavailability.",
        line(down),
        mistakes={
            "**Independence assumed.** A station's second failed pump waits for the crew.": line(
                risk(Pumps(2, failure, repair)).unavailability
            ),
            "That is one station. The flow must pass them all.": down,
        },
        more_mistakes={
            "**Unavailabilities added.** That counts twice the times when two stations are "
            "down. Multiply the availabilities.": stations * down,
            PARALLEL_AS_COLD_SPARE: line(odds**2 / (1 + odds + odds**2)),
        },
        hints=[
            r"A station is one chain. With $\rho = \lambda/\mu$, its states have the weights $1$, "
            r"$2\rho$ and $2\rho^2$.",
            "The stations share nothing, so their availabilities multiply.",
        ],
        solution=rf"With $\rho = {odds:.4f}$, a station is down with probability "
        rf"$2\rho^2/(1 + 2\rho + 2\rho^2) = {down:.5f}$. The stations are independent parts, so "
        rf"$1 - A = 1 - (1 - {down:.5f})^{{{stations}}} = {line(down):.4g}$.",
    )


def proof_test_interval(draw: Draw) -> Question:
    """How often must the valve be tested?"""
    failure, target = draw.number(0.006, 0.03, 0.002), draw.number(0.001, 0.004, 0.001)
    years = 2 * target / failure
    return Question(
        f"A valve sticks unseen at the rate $\\lambda = {failure:g}$ per year. Its PFDavg must not "
        f"exceed {target:g}. By the rule of thumb, how many months may pass between its tests?",
        12 * years,
        unit="months",
        mistakes={
            r"**$\lambda T$ taken for $\lambda T/2$.** That keeps the peak under the target. The "
            "mean is half the peak.": 6 * years,
            "That is in years. Give months.": years,
        },
        more_mistakes={
            r"**Halved where it should be doubled.** Solve $\lambda T/2 = \text{PFDavg}$ for "
            "$T$.": 3 * years,
            "That is the valve's MTTF. It must be tested far more often.": 12 / failure,
        },
        hints=[r"A tooth climbs from 0 to about $\lambda T$. What is its mean height?"],
        solution=rf"$\lambda T/2 = {target:g}$ gives $T = 2 \times {target:g}/{failure:g} = "
        f"{years:.4g}$ years, or {12 * years:.4g} months.",
    )


def two_tested_valves(draw: Draw) -> Question:
    """Two valves, tested on the same day."""
    valves, text = _valves(draw, 2)
    x = valves.failure * valves.every
    return Question(
        f"{text} They fail independently. Find the PFDavg of the pair.",
        mean_pfd(valves),
        mistakes={
            "**The product of two means.** Both valves are at their worst together. Multiply at "
            "each moment, and then take the mean.": x**2 / 4,
            _PEAK: x**2,
        },
        more_mistakes={
            "**Half the peak.** That is the mean of a straight tooth. This one is a parabola.": x**2
            / 2,
            "That is for staggered tests. These are on the same day.": 5 * x**2 / 24,
            "That is one valve. Both must be stuck.": x / 2,
            _MONTHS: (12 * x) ** 2 / 3,
        },
        hints=[
            r"At a time $s$ after the tests, both are stuck with probability about "
            r"$(\lambda s)^2$.",
            "The mean of $s^2$ from 0 to $T$ is $T^2/3$.",
        ],
        solution=rf"$\lambda T = {valves.failure:g} \times {valves.every:g} = {x:g}$, so PFDavg is "
        rf"about $(\lambda T)^2/3 = {latex_number(x**2 / 3, 3)}$.",
    )


def third_tested_valve(draw: Draw) -> Question:
    """Three valves and a common cause."""
    valves, text = _valves(draw, 3, draw.choice([0.02, 0.04, 0.05, 0.08, 0.15]))
    x, beta = valves.failure * valves.every, valves.beta
    return Question(
        f"{text} They share a common cause with $\\beta = {beta:g}$. Find the PFDavg of the three "
        "together.",
        mean_pfd(valves),
        mistakes={
            r"**$\beta$ forgotten.** That is the chance of three separate failures. One shock is "
            "far likelier.": x**3 / 4,
            _PEAK: beta * x,
        },
        more_mistakes={
            r"**$\beta$ forgotten, and the means multiplied.** Start with the shock.": x**3 / 8,
            r"**The shock counted three times.** One shock takes all, at the rate "
            r"$\beta\lambda$.": 3 * beta * x / 2,
            r"That is one valve. Only the share $\beta$ of its failures takes all three.": x / 2,
            _MONTHS: 6 * beta * x,
        },
        hints=[
            r"The shock acts like one more valve in series, which sticks at the rate "
            r"$\beta\lambda$.",
            "Three separate failures in one interval are too rare to count beside it.",
        ],
        solution=rf"$\lambda T = {x:g}$. The shock gives $\beta\lambda T/2 = "
        rf"{latex_number(beta * x / 2, 3)}$. Three separate failures add less than "
        rf"$(\lambda T)^3/4 = {latex_number(x**3 / 4, 2)}$, which is nothing beside it.",
    )


def _valves(draw: Draw, count: int, beta: float = 0) -> tuple[Valves, str]:
    """λT is so small that the rules of thumb and the exact answer are both marked right."""
    failure, months = draw.number(0.001, 0.004, 0.0005), draw.choice([3, 6, 9, 18])
    return Valves(count, failure, months / 12, beta=beta), (
        f"Any one of {count} valves can shut off a feed. Each sticks unseen at the rate "
        f"$\\lambda = {failure:g}$ per year. They are tested every {months} months, on one day."
    )
