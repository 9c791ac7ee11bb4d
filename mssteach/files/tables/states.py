"""A file's states, which may be words, or numbers that run either way."""

import re
from collections.abc import Sequence

from mssteach.files.tables.cells import Cell, is_figure
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, is_list, listed, quoted

States = Sequence[object] | None  # From the worst to the best. A list within is one state.

DOWN, DEGRADED, UP = range(3)
_WORDS = {
    DOWN: "down|fail(ed|ure)?|faulty?|broken|dead|tripped|off(line)?|stopped|unavailable"
    "|out( of service)?|(forced )?outage|(in|under) repair",
    DEGRADED: "degraded|derated|partial(ly failed)?|reduced|worn",
    UP: "up|ok|good|new|healthy|normal|full|on(line)?|working|running|operati(ng|onal)|available"
    "|in service|repaired|restored",
}


def state_key(state: object) -> str:
    """What makes two spellings one state: 'Up' and 'up', or 1, 1.0 and '1'."""
    return re.sub(r"(?<=\d)[.,]0+$", "", " ".join(str(state).casefold().replace("_", " ").split()))


def word_rank(text: str) -> int | None:
    """`DOWN`, `DEGRADED` or `UP`, if a word says so plainly."""
    key = state_key(text)
    return next((rank for rank, words in _WORDS.items() if re.fullmatch(words, key)), None)


def has_words(cells: Sequence[Cell]) -> bool:
    return cells[0].is_given and not is_figure(cells[0].value)


def given_order(table: DataTable, states: States) -> dict[str, int]:
    """The number, from 0, of each of the user's `states`, if there are any."""
    if states is None:
        return {}
    if "state" not in table:
        raise ModelError(
            f"{table.reading.file} has no column of states. Leave out states, or name the column "
            "with columns={'state': 'its header'}."
        )
    items = listed(states, "states") if is_list(states) else []
    spellings = [
        (n, s) for n, item in enumerate(items) for s in (item if is_list(item) else [item])
    ]
    order = {state_key(state): number for number, state in spellings}
    if len(items) < 2 or len(order) < len(spellings):
        raise ModelError(
            f"states is {quoted(states)}. List the file's states once each, from the worst to the "
            "best, like ['down', 'degraded', 'up']."
        )
    return order


def word_order(cells: Sequence[Cell]) -> dict[str, int]:
    """The numbers of one component's states, if their words leave no doubt."""
    ranks = {key: word_rank(key) for key in dict.fromkeys(state_key(cell.text) for cell in cells)}
    if None in ranks.values() or len(set(ranks.values())) < len(ranks):
        raise cells[0].column.error(
            f"the order of the states {quoted(list(ranks))} is not plain. List them from the "
            "worst to the best in states=[...]; two words for one state go in a list of their own."
        )
    best = UP if DEGRADED in ranks.values() else 1
    return {"up": best} | {key: min(rank or 0, best) for key, rank in ranks.items()}


def numbered(cells: Sequence[Cell], order: dict[str, int]) -> list[int]:
    keys = {text: state_key(text) for text in {cell.text for cell in cells}}
    for cell in cells:
        if keys[cell.text] not in order:
            raise cell.error(
                f"{quoted(cell.text)} is not among the states {quoted(list(order))}. Correct the "
                "cell, or add it to states=[...]."
            )
    return [order[keys[cell.text]] for cell in cells]
