import pytest

from mssteach.panels.lessons.race_timing import RUNNERS, race
from mssteach.papers import guilani
from mssteach.progress import watching

ROWS = list(guilani.PRINTED_TABLE_3)


def test_every_runner_reaches_the_printed_reliability():
    laps = list(race([guilani.system(sizes) for sizes in ROWS[:2]], 100, budget=600))
    assert [(lap.method, lap.components) for lap in laps] == [
        (m, n) for n in (6, 12) for m in RUNNERS
    ]
    for lap in laps:
        printed = guilani.PRINTED_TABLE_3[(lap.components // 6,) * 6]
        assert lap.reliability == pytest.approx(printed, abs=1e-12)
        assert lap.seconds > 0


@pytest.mark.parametrize(("n", "reason"), [(6, "out of time"), (20, "too large")])
def test_a_runner_drops_out_once(n, reason):
    systems = [guilani.system([n] * 6), guilani.system([1] * 6)]
    laps = [lap for lap in race(systems, 100, 2 if n == 6 else 600) if lap.method == "uncollected"]
    assert [(lap.seconds, lap.reason) for lap in laps] == [(None, reason)]


def test_the_callers_watcher_can_stop_a_lap():
    def stop(fraction):
        assert 0 <= fraction <= 1
        raise InterruptedError

    with watching(stop), pytest.raises(InterruptedError):
        next(race([guilani.system([6] * 6)], 100, budget=600))
