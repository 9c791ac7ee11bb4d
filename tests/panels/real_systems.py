"""A small system for each kind of lifetime, test and coupling."""

from scipy import stats

import mssteach as mss

PUMP = mss.Component("pump", failure=1, repair=4)
WORN = mss.Component("pump", failure=mss.Weibull(1, 2), repair=4)
VALVE = mss.Component("valve", failure=0.2).tested(1)
UNLIKE = mss.Component("A", failure=1, repair=4), mss.Component("B", failure=1, repair=9)

REAL = {
    "wear": mss.parallel(WORN.copies(2)),
    "fixed": mss.Component("lamp", failure=mss.Fixed(1), repair=mss.Fixed(0.35)),
    "scipy": mss.Component("seal", failure=stats.weibull_min(2, scale=3), repair=4),
    "ageing": mss.Component("pump", failure=mss.Ageing(mss.Weibull(1, 2)), repair=4),
    "tested": mss.common_cause(mss.best_of(VALVE.copies(2)), "valve", 0.1),
    "standby": mss.standby(PUMP.copies(2), dormant_failure=0.1, switch=0.9),
    "cold": mss.standby(mss.Component("lamp", failure=mss.Gamma(1, 2)).copies(2)),
    "crew": mss.shared_repair(mss.parallel(PUMP.copies(2))),
    "cause": mss.common_cause(mss.parallel(UNLIKE), ["A", "B"], 0.2),
    "inexact": mss.shared_repair(mss.parallel(WORN.copies(2))),
}
