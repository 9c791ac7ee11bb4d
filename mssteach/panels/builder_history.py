"""The steps that Undo and Redo go through."""

from collections import deque
from time import monotonic
from typing import Generic, TypeVar

STEPS_KEPT = 100
PAUSE = 1.5  # Seconds without a key that end a run of typing.

State = TypeVar("State")


class History(Generic[State]):
    """Each step is the state before a change, and the state after it."""

    def __init__(self, first: State) -> None:
        self.first = self._now = first
        self.past: deque[tuple[State, State]] = deque(maxlen=STEPS_KEPT)
        self.future: list[tuple[State, State]] = []
        self._box: object = None
        self._typed_at = 0.0

    def record(self, state: State, box: object = None) -> None:
        """Note the present state. A run of typing in one `box` makes one step."""
        before, self._now = self._now, state
        if state == before:
            return
        if box is not None and box == self._box and monotonic() - self._typed_at < PAUSE:
            before = self.past.pop()[0]
        self.future.clear()
        self._box, self._typed_at = box, monotonic()
        if state == before:  # It was typed and deleted again.
            self._box = None
        else:
            self.past.append((before, state))

    def undo(self) -> State:
        if self.past:
            self.future.append(self.past.pop())
            self._now, self._box = self.future[-1][0], None
        return self._now

    def redo(self) -> State:
        if self.future:
            self.past.append(self.future.pop())
            self._now, self._box = self.past[-1][1], None
        return self._now
