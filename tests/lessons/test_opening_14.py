"""Lesson 14 points to a shock in its first picture, so its seed must put one there."""

from mssteach.analysis.playback import record
from mssteach.publish.course import find_lesson
from tests.lessons import reading


def test_the_plant_opens_just_after_all_three_pumps_failed_at_once():
    panel = reading.run_cell(reading.sources(find_lesson("14"), "code")[0], {})
    seen, opening = record(panel.state.history, 50), panel.state.film["opening"]
    panel.close()
    jumps = seen.times[1:][(seen.output[:-1] == 150) & (seen.output[1:] == 0)]
    assert any(opening - 2 < t < opening for t in jumps)
