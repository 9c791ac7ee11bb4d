import pytest

from mssteach.panels.lessons.power import power_panel
from mssteach.papers import ieee_rts
from tests.panels.sweeping import sweep, traces


def test_the_plots_hold_the_published_indices():
    panel = power_panel()
    assert repr(panel) == (
        "Each year: LOLE by daily peaks 1.369 days, by hourly loads 9.394 hours, EENS 1176 MWh"
    )
    assert round(traces(panel, "this peak")[0]["y"][0], 5) == ieee_rts.PUBLISHED_DAYS
    weeks = traces(panel, "loss of load", "By week")[0]["y"]
    assert round(sum(weeks), 5) == ieee_rts.PUBLISHED_HOURS


def test_with_one_unreliable_unit_the_risk_can_be_counted():
    panel = power_panel()
    with panel.paused():
        for size in ieee_rts.OUTAGE_RATES:
            panel.control(f"U{size}").value = 0.05 * (size == 350)
        panel.control("All outage rates ×").value = 2
    panel.control("Peak load (MW)").value = 3200
    days = sum(peak > 3405 - 350 for peak in ieee_rts.daily_peaks(3200).levels)
    curve = traces(panel, "LOLE")[0]
    assert curve["y"][curve["x"].index(3200)] == pytest.approx(0.1 * days)
    hours = sum(ieee_rts.hourly_load(3200).levels > 3405 - 350)
    assert traces(panel, "hours saved", "Which unit?")[0]["x"][0] == pytest.approx(0.1 * hours)
    tail = traces(panel, "1 − A(w): capacity below w", "Two tails")[0]
    assert tail["y"][tail["x"].index(3200)] == pytest.approx(0.1)


def test_every_control_reaches_both_ends():
    sweep(power_panel())
