"""A prediction: the student commits to an answer, moves a control, and is told why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """All texts are plain, and short enough to stay in view above the plot.

    `start` and `move` give controls their values by name, before and after. `action` tells the
    student to make that move. `shows` is text that the panel has on show after it, and ties `why`
    to what the student sees.
    """

    question: str
    choices: Sequence[str]
    answer: str
    action: str
    move: Mapping[str, object]
    why: str
    shows: Sequence[str]
    start: Mapping[str, object] = field(default_factory=dict)
    tab: str = ""
