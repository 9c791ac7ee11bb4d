"""A catalogue: a component table in which each version has a stage and a price."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module

from mssteach.files import component_columns
from mssteach.files.components import read_entries
from mssteach.files.tables.cells import Cell, Match
from mssteach.files.tables.headers import Field
from mssteach.files.tables.money import read_prices
from mssteach.files.tables.reader import read_table
from mssteach.files.tables.report import Reading
from mssteach.files.tables.states import States, state_key
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, quoted
from mssteach.model.component import Component

_NUMBERED = "(no|nr|number|name|id|index|[ijk])?"
FIELDS = {
    "stage": Field(
        "name",
        "stage, subsystem, stages, subsystems",
        f"(stage|subsystem|section|step|block|position|function|group|category){_NUMBERED}",
        r"\b(stage|sub-?system)\b",
        is_heading=True,
    ),
    "version": Field("name", "version", f"(version|variant|option|alternative|model){_NUMBERED}"),
    "price": Field(
        "number",
        "price, cost, unit price, unit cost, price each, cost each, price per unit, cost per unit, "
        "purchase price, purchase cost, capital cost, investment cost",
        "(unit|list|net)?(price|cost)s?(k?(usd|eur|euros?|gbp|chf)|[km]|c)?|capex|investment",
        r"^(?!.*(repair|maint|operat|running|down|fail|total)).*\b(price|cost)\b",
    ),
    **{name: field for name, field in component_columns.FIELDS.items() if name != "count"},
}
FIELDS["availability"] = FIELDS["availability"]._replace(
    guessed=FIELDS["availability"].guessed + r"|^reliability\b"
)


class Catalogue(list[list[tuple[Component, float]]]):
    """The stages, each a list of `(component, price)`. A notebook shows how they were read."""

    _reading: Reading
    _offers: dict[str, tuple[str, float]]  # The stage and the price, by the version's name.

    def _repr_html_(self) -> str:
        figures = import_module("mssteach.figures.catalogue")
        return str(figures.catalogue_html(self._reading, self._offers))


def load_catalogue(
    source: object,
    *,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    units: Mapping[str, str] | None = None,
    states: States = None,
) -> Catalogue:
    """The `stages` for `cheapest_design`, from a table of versions with a Stage and a Price.

    Its other columns, and the options, are those of `load`. The stages keep the table's order.

    >>> table = {"Stage": ["Pump", None], "MW": [5, 8], "FOR": [0.1, 0.2], "Cost": ["$9", "$12"]}
    >>> load_catalogue(table)[0][1]
    (<Component 'Pump version 2' with levels 0, 8>, 12.0)
    """
    table = read_table(
        source,
        FIELDS,
        ["stage price", "price"],
        columns=columns,
        units=units,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    _choose_stage(table)
    headings = _take_headings(table)
    component_columns.choose_columns(table)
    if "version" in table and "name" in table and table["name"].match == Match.GUESSED:
        table.release("name")
    stages = _stages(table, headings)
    names = _names(table, stages)
    prices = _prices(table, names, decimal)
    reading = read_entries(table, states, names)
    stage_of = {name.text: stage for name, stage in zip(names, stages, strict=True)}
    versions: dict[str, list[tuple[Component, float]]] = {stage: [] for stage in stages}
    for part, _ in reading.entries:
        versions[stage_of[part.name]].append((part, prices[part.name]))
    reading.announce()
    catalogue = Catalogue(versions.values())
    catalogue._reading = reading
    catalogue._offers = {name: (stage_of[name], price) for name, price in prices.items()}
    return catalogue


def _choose_stage(table: DataTable) -> None:
    """Beside a column of versions, one of names says what they are versions of."""
    if "version" in table:
        table.guess("stage", table.having("name"))
    if "stage" not in table and "stage" not in table.chosen:
        seen = ", ".join(quoted(column.header) for column in table.reading.columns[:12])
        raise ModelError(
            f"{table.reading.file}, row {table.top}: there is no column for 'stage' among {seen}. "
            "Add one, or say which it is with columns={'stage': 'its header'}. If all the rows "
            "are versions of one stage, give columns={'stage': None}."
        )


def _take_headings(table: DataTable) -> list[Cell]:
    """Remove the rows that hold only the name of a stage."""
    if "stage" not in table:
        return []
    lone = {n for n, values in table.lines if sum(value is not None for value in values) == 1}
    headings = [cell for cell in table.cells("stage") if cell.row in lone and not cell.is_empty]
    rows = {cell.row for cell in headings}
    table.lines = [line for line in table.lines if line[0] not in rows]
    if not table.lines:
        raise ModelError(f"{table.reading.file} has stages, but no versions. Add a row for each.")
    return headings


def _stages(table: DataTable, headings: Sequence[Cell]) -> list[str]:
    """Each row's stage: its own, or the last one above it. Capitals make no difference."""
    if "stage" not in table:
        return ["1"] * len(table.lines)
    cells, alone = table.cells("stage"), {cell.row for cell in headings}
    stages, spellings, last = [], dict[str, str](), None
    for cell in sorted([*cells, *headings], key=lambda cell: cell.row):
        if cell.is_given and cell.text not in ('"', "〃", "''"):
            last = spellings.setdefault(_label(cell).casefold(), _label(cell))
        if last is None:
            raise cell.error("the stage is missing. Give it on the first row of each stage.")
        if cell.row not in alone:
            stages.append(last)
    written = {_label(cell).casefold() for cell in cells if cell.is_given}
    for cell in headings:
        key = _label(cell).casefold()
        if spellings.get(key) not in stages:
            table.reading.left_out[cell.row] = cell.text
            table.warn(f"Row {cell.row}, {quoted(cell.text)}, has no data, and was left out.")
        elif written and key not in written:
            table.warn(
                f"Row {cell.row}, {quoted(cell.text)}, was taken for the stage of the rows below "
                "it. If it is a note, delete it."
            )
    return stages


def _names(table: DataTable, stages: Sequence[str]) -> list[Cell]:
    """For each row, its version's name. One that does not tell it from all others gains a stage."""
    labels = _labels(table, stages)
    uses = Counter(label for _, label in set(zip(stages, labels, strict=True)))
    vague = {label for label, count in uses.items() if count > 1 or _is_number(label)}
    unclear = {stage for stage, label in zip(stages, labels, strict=True) if label in vague}
    cells = table.cells(table.having("name", "version", "stage", "price")[0])
    names, owners = [], dict[str, str]()
    for cell, stage, label in zip(cells, stages, labels, strict=True):
        name = label
        if stage in unclear:
            name = f"{'Stage ' * _is_number(stage)}{stage} {'version ' * _is_number(label)}{label}"
        if owners.setdefault(name, stage) != stage:
            raise cell.error(f"two stages have a version named {quoted(name)}. Rename one.")
        names.append(replace(cell, value=name))
    return names


def _label(cell: Cell) -> str:
    """A program that writes all numbers alike makes 2.0 of version 2."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.text)


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[\d.]+", text))


def _labels(table: DataTable, stages: Sequence[str]) -> list[str]:
    """What tells a stage's versions apart: the name, the version, both, or else their order."""
    filled = (_filled(table, field, stages) for field in ("name", "version") if field in table)
    if not (columns := list(filter(any, filled))):
        return _numbered(table, stages)
    both = [" ".join(filter(None, texts)) for texts in zip(*columns, strict=True)]
    for cell, label in zip(table.cells(table.having("name", "version")[0]), both, strict=True):
        if not label:
            raise cell.error("the version has no name. Give it one, or a number.")
    versions, names = (set(zip(stages, texts, strict=True)) for texts in (both, columns[0]))
    return columns[0] if all(columns[0]) and len(names) == len(versions) else both


def _filled(table: DataTable, field: str, stages: Sequence[str]) -> list[str]:
    """In a table of states, an empty cell repeats the one above it in its stage."""
    texts, last = [], dict[str, str]()
    for cell, stage in zip(table.cells(field), stages, strict=True):
        last[stage] = _label(cell) or (last.get(stage, "") if "state" in table else "")
        texts.append(last[stage])
    return texts


def _numbered(table: DataTable, stages: Sequence[str]) -> list[str]:
    """Each row is a version. In a table of states, the next begins where a state comes again."""
    labels, counts, seen = [], Counter[str](), dict[str, set[str]]()
    for row, stage in zip(table.rows(), stages, strict=True):
        state = state_key(row["state"].text) if "state" in row else ""
        if stage not in seen or state in seen[stage]:
            counts[stage] += 1
            seen[stage] = set()
        seen[stage].add(state)
        labels.append(str(counts[stage]))
    return labels


def _prices(table: DataTable, names: Sequence[Cell], decimal: str | None) -> dict[str, float]:
    """Each version's price, which in a table of states stands on one of its rows, or on several."""
    given, first = read_prices(table, "price", decimal), dict[str, int]()
    rows = list(zip(names, table.cells("price"), strict=True))
    for name, cell in rows:
        if cell.row in given:
            row = first.setdefault(name.text, cell.row)
            if "state" in table and given[row] != given[cell.row]:
                raise cell.error(f"row {row} has another price for this version. Give it once.")
    for name, cell in rows:
        if name.text not in first:
            raise cell.error(f"{quoted(name.text)} has no price. Give one, or delete the version.")
    return {name: given[row] for name, row in first.items()}
