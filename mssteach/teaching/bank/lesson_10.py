"""Exercises on reliability, frequency, importance and repair crews, for a pumping station."""

import math

from mssteach.analysis.frequency import failure_frequency
from mssteach.analysis.importance import importance
from mssteach.analysis.reliability import mean_time_to_failure, reliability
from mssteach.model.blocks import parallel, series
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import AVAILABILITY_FOR_RELIABILITY
from mssteach.teaching.more_mistakes import NOT_SCALED, PARALLEL_AS_COLD_SPARE
from mssteach.teaching.question import Question


def station_reliability(draw: Draw) -> Question:
    """A whole period without a break."""
    pump = _unit("pump", draw.integer(2, 6), draw.integer(30, 60, 5))
    valve = _unit("valve", draw.number(0.5, 1.5, 0.25), draw.integer(50, 100, 10))
    station, t = series(pump, valve), draw.number(0.1, 0.3, 0.05)
    rates = pump.rates[1, 0], valve.rates[1, 0]
    total = sum(rates)
    return Question(
        "Both parts work at time 0. Find the probability that the station delivers $w = 50$ "
        f"without a break until $t = {t:g}$ year.",
        reliability(station, 50, t),
        system=station,
        mistakes={
            AVAILABILITY_FOR_RELIABILITY: solve(station, t).availability(50),
            "**Only the pump counted.** The valve can stop the flow too.": reliability(pump, 50, t),
        },
        more_mistakes={
            "**Steady state availability.** Reliability asks for no break at all since time "
            "0.": solve(station).availability(50),
            "The parts are in series: both must last.": 1
            - math.prod(-math.expm1(-rate * t) for rate in rates),
            "**Rates multiplied.** The two chances multiply, so the rates add.": math.exp(
                -math.prod(rates) * t
            ),
        },
        hints=[
            "The first failure of either part is a break. Does any repair come before it?",
            r"A part with the failure rate $\lambda$ lasts until $t$ with chance $e^{-\lambda t}$.",
        ],
        solution="Either failure stops the flow, so the repair rates play no part and the failure "
        f"rates add: $R(t, 50) = e^{{-{total:g} \\times {t:g}}} = {math.exp(-total * t):.4f}$.",
    )


def station_frequency(draw: Draw) -> Question:
    """How often does the flow stop?"""
    failure, repair = draw.integer(2, 8), draw.integer(20, 50, 2)
    pair, p = parallel(_unit("pump", failure, repair).copies(2)), repair / (failure + repair)
    answer = failure_frequency(pair, 50)
    return Question(
        "One pump is enough for the demand $w = 50$. How many times a year does the flow stop, "
        "in the long run?",
        answer,
        system=pair,
        unit="per year",
        mistakes={
            "**Every pump failure counted.** Most of them leave the other pump running.": (
                2 * p * failure
            ),
            "**Only one order counted.** Either pump can be the last to fail.": answer / 2,
            "That is the mean time between two stops. Take its reciprocal.": 1 / answer,
        },
        more_mistakes={
            "That is the share of the time without flow, not the number of stops.": (1 - p) ** 2,
            "That is 1/MTTF, for the first failure. Stops come once in each MTBF.": 1
            / mean_time_to_failure(pair, 50),
            "Before a stop only one pump is running, so the rate is λ, not 2λ.": 2 * answer,
            "That is the rate of a pump failure while both run. It stops nothing.": 2 * failure,
        },
        hints=[
            "From which states does one more failure stop the flow?",
            "Multiply the probability of each such state by the rate of that failure.",
        ],
        solution=f"A pump works with probability $p = {repair}/{failure + repair} = {p:.4f}$. The "
        "flow stops when exactly one works and that one fails: "
        f"$f = 2p(1 - p)\\,\\lambda = {2 * p * (1 - p):.4f} \\times {failure} = {answer:.4f}$.",
    )


def station_first_failure(draw: Draw) -> Question:
    """The mean time to the first stop."""
    failure, repair = draw.integer(2, 8), draw.integer(20, 50, 2)
    pair = parallel(_unit("pump", failure, repair).copies(2))
    answer = mean_time_to_failure(pair, 50)
    return Question(
        "Both pumps work at time 0, and one is enough for $w = 50$. Find the mean time to "
        "failure, MTTF.",
        answer,
        system=pair,
        unit="year",
        mistakes={
            "**Repair left out.** A pump can be mended while the other runs.": 1.5 / failure,
            "That is the mean up time, which starts with one pump still down.": (
                answer - 0.5 / failure
            ),
        },
        more_mistakes={
            "That is the MTTF of one pump. The other keeps the flow going.": 1 / failure,
            "That is the time until the first pump fails. One is enough.": 0.5 / failure,
            PARALLEL_AS_COLD_SPARE: mean_time_to_failure(
                _unit("pump", failure, repair).with_standby(), 50
            ),
            "That is the MTBF: the time from one stop to the next, with the repair.": 1
            / failure_frequency(pair, 50),
        },
        hints=[
            "Let $T_2$ and $T_1$ be the mean times to failure when two pumps work, and one.",
            r"$T_2 = \dfrac{1}{2\lambda} + T_1$, and "
            r"$T_1 = \dfrac{1}{\lambda + \mu} + \dfrac{\mu}{\lambda + \mu}\,T_2$.",
        ],
        solution=r"From $T_2 = 1/(2\lambda) + T_1$ and $T_1 = (1 + \mu T_2)/(\lambda + \mu)$, "
        r"$T_2 = (3\lambda + \mu)/(2\lambda^2) = "
        f"{3 * failure + repair}/{2 * failure**2} = {answer:.4g}$ year.",
    )


def station_potential(draw: Draw) -> Question:
    """What would a perfect pump gain?"""
    first, second = (_unit(f"pump {name}", draw.integer(3, 9), 30) for name in "AB")
    valve = _unit("valve", draw.integer(2, 5), draw.integer(40, 60, 5))
    station = series(parallel(first, second), valve)
    found, (a, b, v) = importance(station, 50), map(_down, station.components)
    birnbaum, answer = found.birnbaum[first.name], found.improvement_potential[first.name]
    return Question(
        "The demand is $w = 50$. By how much would the steady-state availability rise if pump A "
        "never failed?",
        answer,
        system=station,
        mistakes={
            "That is Birnbaum's measure, the step from always failed to perfect. Pump A "
            "already works most of the time.": birnbaum,
            "**The valve left out.** A better pump is no use while the valve is down.": a * b,
        },
        more_mistakes={
            "That is the availability with a perfect pump. Take away the present one.": 1 - v,
            "That is the unavailability with a perfect pump. By how much has it fallen?": v,
            "That is pump A's own unavailability. Mostly pump B covers for it.": a,
            "That is the whole station's unavailability. The valve's part remains.": v + answer,
            "That is pump A's share of the unavailability, not the rise itself.": answer
            / (v + answer),
        },
        hints=[
            "When does pump A decide whether the demand is met?",
            "The gain is the probability that it decides, and is down.",
        ],
        solution=f"Pump A decides when pump B is down and the valve is up: ${b:.4f} \\times "
        f"{1 - v:.4f} = {birnbaum:.4f}$. It is itself down with probability {a:.4f}, so the gain "
        f"is ${a:.4f} \\times {birnbaum:.4f} = {answer:.4g}$.",
    )


def station_one_crew(draw: Draw) -> Question:
    """One crew for two pumps."""
    failure, repair = draw.integer(2, 8), draw.integer(20, 50, 2)
    pair, ratio = parallel(_unit("pump", failure, repair).copies(2)), failure / repair
    answer = solve(pair, method="direct", repair_crews=1).unavailability(50)
    return Question(
        "One crew repairs both pumps, one at a time. Find the steady-state unavailability for "
        "$w = 50$.",
        answer,
        system=pair,
        mistakes={
            "**Independence assumed.** With one crew, the second pump to fail has to wait.": (
                solve(pair).unavailability(50)
            )
        },
        more_mistakes={
            PARALLEL_AS_COLD_SPARE: ratio**2 / (1 + ratio + ratio**2),
            NOT_SCALED: 2 * ratio**2,
            "That is the chance that any pump is down. One pump is enough.": 1
            - answer / (2 * ratio**2),
            "That is one pump on its own. The flow stops only when both are down.": ratio
            / (1 + ratio),
        },
        hints=[
            "Draw one chain whose states are 0, 1 and 2 failed pumps.",
            r"The rates onwards are $2\lambda$ and $\lambda$. Both rates back are $\mu$.",
        ],
        solution=f"With $\\rho = \\lambda/\\mu = {ratio:.4f}$, balance gives 0, 1 and 2 failed "
        r"pumps the weights $1$, $2\rho$ and $2\rho^2$. "
        rf"So $1 - A(50) = 2\rho^2/(1 + 2\rho + 2\rho^2) = {answer:.4g}$.",
    )


def _unit(name: str, failure: float, repair: float) -> Component:
    return Component(name, [0, 50], failure, repair, unit="l/s", time_unit="year")


def _down(part: Component) -> float:
    return solve(part).unavailability()
