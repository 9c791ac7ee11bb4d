"""Rows of totals, known by their label, by their arithmetic and by what they leave blank."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from mssteach.files.tables.cells import Cell, is_figure
from mssteach.files.tables.sheets import Row
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, quoted

_TOTAL = re.compile(
    r"\b((sub|grand)?-?tota(l|ls|le|li|al|lt|ux)|sum|(zwischen|gesamt)?summe|(ins)?gesamt|summ?a"
    r"|somm[ae]|soma|razem|celkem|toplam|итого|всего|overall)\b|[合总總小][计計]|합계|^[σ∑]$"
)
_FILLER = r"\b(installed|plant|system|station|fleet|annual|capacity|all|of|units|grand|sub)\b"
_SUMMARY = re.compile(r"\b(average|avg|mean|median|max(imum)?|min(imum)?|all)\b")


def drop_totals(
    table: DataTable, label: str, added: Sequence[str] = (), count: str = "", named: str = ""
) -> None:
    """Leave out totals and subtotals, with a warning. In doubt a row stays, with a warning too.

    `label` is the field that names a row, `added` are those that a total adds up, and `count`
    weighs them. A row that the text `named` mentions is a real one.
    """
    fields = [field for field in added if field in table]
    rows, kept, block = table.rows(), list[Row](), 0
    amounts = np.array([[_number(row[field]) for field in fields] for row in rows])
    weights = np.array([[_number(row[count]) if count in row else 1] for row in rows])
    amounts = np.stack([amounts, amounts * weights], axis=1)
    sums = np.zeros((2, *amounts.shape[1:]))  # Of the rows kept, and of those since a total.
    for line, row, amount in zip(table.lines, rows, amounts, strict=True):
        first = next(value for value in line[1] if value is not None)
        name = (row[label].text if label in row else "") or ("" if is_figure(first) else str(first))
        folded, is_last = name.casefold(), line is table.lines[-1]
        is_labelled = bool(_TOTAL.search(folded))
        is_plain = is_labelled and not re.search(r"\w", re.sub(_FILLER, "", _TOTAL.sub("", folded)))
        is_sum = False
        if fields and (name or is_last or label in row):
            totals = sums[: (len(kept) > 1) + (block > 1)]
            if not kept and len(rows) > 2:
                totals = amounts[1:].sum(axis=0, keepdims=True)
            is_sum = bool((abs(amount[0] - totals) < 1e-3 * totals).any())
        is_odd = is_last and not re.search(r"\d", name)
        is_bare = (is_labelled or is_sum) and _is_bare(row, label, fields, count, is_odd)
        if is_plain or is_labelled + is_sum + is_bare > 1:
            if not (name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", named)):
                table.reading.left_out[line[0]] = f"{name or 'no name'}: a total"
                table.warn(f"Row {line[0]}, {quoted(name)}, was left out as a row of totals.")
                sums[1], block = 0, 0
                continue
        elif fields and (
            is_labelled
            or (is_sum and (name or line[1][0] is None))
            or (is_last and _SUMMARY.search(folded))
        ):
            table.warn(
                f"Row {line[0]}, {quoted(name)}, was kept, but may only sum up other rows. If it "
                "does, delete it or name it Total."
            )
            sums[1], block = -amount, -1
        kept.append(line)
        sums, block = sums + amount, block + 1
    if not kept:
        raise ModelError(f"{table.reading.file} has only totals below its header. Add the data.")
    table.lines = kept


def _is_bare(
    row: Mapping[str, Cell], label: str, added: Sequence[str], count: str, is_odd: bool
) -> bool:
    """Whether a row lacks what a real one needs. Dashes are valid, so count only if it is odd."""
    others = [cell for field, cell in row.items() if field not in (label, count, *added)]
    is_blank = all(cell.is_empty or (is_odd and cell.is_dash) for cell in others)
    return any(row[f].is_empty for f in (label, *added) if f in row) or bool(others and is_blank)


def _number(cell: Cell) -> float:
    try:
        return min(cell.quantity()[0], 1e100)
    except ModelError:
        return 0.0
