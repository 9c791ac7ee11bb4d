"""Models of every kind that a worked solution has to cope with."""

import mssteach as mss
from mssteach import Component
from mssteach.papers import qin

a, b, c, d, e = (Component(name, [0, i], i, 20 + i) for i, name in enumerate("abcde", 1))
three = Component("three", [0, 1, 3], [1, 2], 9)
spare = Component("spare", [0, 2], 1, 5).with_standby(0.1)

SYSTEMS = {
    "example 1": qin.example_1(),
    "example 2": qin.example_2(),
    "one component": three,
    "one state": mss.series(Component("wire", [4], 0), a),
    "block of one": mss.series(mss.parallel(a)),
    "shared": mss.parallel(mss.series(a, three), mss.series(b, three)),
    "shared with a spare": mss.best_of(mss.series(c, spare, a), mss.parallel(a, spare)),
    "two out of three": mss.k_out_of_n(2, three.copies(3)),
    "function": mss.structure(lambda x, y, z: x * y - z, a, b, three),
    "function of one": mss.structure(lambda x: x * x, three),
    "bridge": mss.network(
        "in",
        "out",
        one_way=[("in", "x", e), ("in", "y", a), ("x", "out", b), ("y", "out", d)],
        two_way=[("x", "y", c)],
    ),
    "reducible network": mss.network(1, 3, one_way=[(1, 2, a), (2, 3, b), (1, 3, c)]),
    "fixed": mss.best_of(Component.from_probabilities("fixed", [0, 2, 5], [0, 0.25, 0.75]), c),
}

CHAINS = {
    "two states": Component("C", [0, 1], 7, 100),
    "two states, mixed start": Component("C", [0, 1], 7, 10, initial=[0.3, 0.7]),
    "no repair": Component("C", [0, 1], 0.5),
    "three states": Component("C", [0, 1.8, 4], [7, 10], [120, 110]),
    "five states": Component("C", range(5), [0.5, 0.3, 0.2, 0.1], 2),
    "repeated": Component("C", range(4), 2),
    "nearly repeated": Component("C", range(3), [1, 1.0001]),
    "decimal sum": Component.from_rates("C", range(3), {(2, 1): 0.1, (2, 0): 0.2, (1, 0): 0.3}),
    "cycle": Component.from_rates("C", range(3), {(2, 1): 1, (1, 0): 1, (0, 2): 1}),
    "two endings": Component.from_rates("C", range(3), {(1, 0): 1, (1, 2): 3}, initial=1),
    "unreachable": Component("C", range(4), [1, 2, 3], initial=1),
    "stiff": Component("C", range(4), [1e-9, 1e-3, 10], [1e6, 1, 1e-4]),
}


def nested(depth):
    system = a
    for i in range(depth):
        system = (mss.series, mss.best_of)[i % 2](system, Component(f"n{i}", [0, 4], 1, 9 + i))
    return system


def subsystems(count, units):
    return mss.series(
        mss.parallel(Component(f"u{i}", [0, 1, 2], 0.1 + i % 40 / 100, 9).copies(units))
        for i in range(count)
    )


wide = Component("wide", range(40), 1, 3)
many = three.copies(6)

LARGE = {
    "1,000 subsystems": lambda: subsystems(1000, 3),
    "200 copies": lambda: mss.parallel(three.copies(200)),
    "30 out of 40": lambda: mss.k_out_of_n(30, three.copies(40)),
    "4 out of 6": lambda: mss.k_out_of_n(4, many),
    "99 deep": lambda: nested(99),
    "40 states": lambda: mss.parallel(wide.copies(2)),
    "40 states shared": lambda: mss.parallel(mss.series(wide, c), mss.series(wide, d)),
    "6 shared": lambda: mss.series(mss.parallel(many), mss.best_of(many)),
}

NAMES = [
    r"$x$ \(y\) \input{secret} }",
    "<b>&amp;</b><script>alert(1)</script>",
    "50% #1 a_b^c~d |*`[e](f)",
    "泵 λ₁ Łódź 🔧 <<\n--",
    r"$\{<b>|%",
    "泵_λ₁ é",
]
AWKWARD = mss.series(
    mss.parallel(
        Component(name, [0, 1 + i % 2], 1 + i, 9, unit="m³/$ <i>", time_unit="h_%")
        for i, name in enumerate(NAMES)
    ),
    mss.network("$in", "<b>", one_way=[("$in", "<b>", a)]),
)


def _real():
    """Systems with lifetimes, tests and couplings."""
    life, plain = mss.Weibull(10, 2), mss.Component("pipe", [0, 2], 0.05, 1)
    u = mss.Component("u", failure=0.1, repair=0.5).copies(12)
    v = mss.Component("v", failure=0.1)
    pipes, worn = plain.copies(2), mss.Component("C", [0, 1], life, mss.Lognormal(2, 0.5))
    fixed = mss.Component.from_probabilities("f", [0, 1], [0.1, 0.9]).copies(3)
    staggered = [one.tested(4, first) for one, first in zip(v.copies(2), (2, 4), strict=True)]
    branches = mss.parallel(map(mss.series, u[:2], pipes))
    links = [("s", "a", u[0]), ("s", "b", pipes[0]), ("a", "t", pipes[1]), ("b", "t", u[1])]
    bridge = mss.network("s", "t", one_way=links, two_way=[("a", "b", worn)])
    return {
        "worn": worn,
        "three worn states": mss.Component("C", [0, 1, 2], [life, mss.Gamma(2, 3)], [1, 0.5]),
        "race": mss.Component("C", [0, 1, 2], life, [mss.Fixed(2), mss.Fixed(5)]),
        "no repair": mss.series(mss.Component("C", [0, 1, 2], life), plain),
        "shape 1": mss.Component("C", [0, 1, 2], mss.Weibull(10, 1), 1),
        "ageing": mss.Component("C", failure=mss.Ageing(life), repair=0.5),
        "tested ageing": mss.Component("C", failure=mss.Ageing(life)).tested(3),
        "tested wear": mss.series(mss.Component("w", failure=life).tested(3), worn, plain),
        "tested states": mss.Component("C", [0, 1, 1], 0.1).tested(2, first=0),
        "staggered cause": mss.common_cause(mss.parallel(staggered), ["v"], 0.1),
        "switch": mss.series(mss.standby(u[:2], dormant_failure=0.01, switch=0.9), plain),
        "cold wear": mss.standby(mss.Component("lamp", failure=life).copies(3), switch=0.9),
        "crew and cause": mss.shared_repair(mss.common_cause(mss.parallel(u[:2]), ["u"], 0.2)),
        "stations": mss.series(mss.shared_repair(mss.parallel(u[i : i + 2])) for i in (0, 2, 4)),
        "long chain": mss.shared_repair(mss.k_out_of_n(9, u), 2),
        "across branches": mss.common_cause(branches, ["u"], 0.2),
        "bridge": mss.common_cause(bridge, ["u"], 0.2),
        "fixed cause": mss.common_cause(mss.k_out_of_n(2, fixed), ["f"], 0.2),
        "fixed spares": mss.standby(fixed[:2], switch=0.9),
        "enough crews": mss.shared_repair(mss.parallel(u[:2]), 2),
    }


REAL = _real()
