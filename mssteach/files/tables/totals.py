"""Rows of totals, known by their label, by their arithmetic and by what they leave blank."""

import math
import re
from collections.abc import Sequence

from mssteach.files.tables.cells import Cell, is_figure
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, quoted

_TOTAL = (
    r"\b((sub|grand)?-?tota(l|ls|le|li|al|lt|ux)|sum|(zwischen|gesamt)?summe|(ins)?gesamt|summ?a"
    r"|somm[ae]|soma|razem|celkem|toplam|итого|всего|overall)\b|[合总總小][计計]|합계|^[σ∑]$"
)
_FILLER = r"\b(installed|plant|system|station|fleet|annual|capacity|all|of|units|grand|sub)\b"
_SUMMARY = r"\b(average|avg|mean|median|max(imum)?|min(imum)?|all)\b"


def drop_totals(
    table: DataTable, label: str, added: Sequence[str] = (), count: str = "", named: str = ""
) -> None:
    """Leave out totals and subtotals, with a warning. In doubt a row stays, with a warning too.

    `label` is the field that names a row, `added` are those that a total adds up, and `count`
    weighs them. A row that the text `named` mentions is a real one.
    """
    fields = [field for field in added if field in table]
    kept, sums, block, size = [], [0.0] * 2 * len(fields), [0.0] * 2 * len(fields), 0
    rows, previous = table.rows(), dict[str, Cell]()
    whole = [sum(_number(row[field]) for row in rows) for field in fields]
    for line, row in zip(table.lines, rows, strict=True):
        texts = [row[label].text] if label in row and row[label].text else line[1]
        words = [text for text in texts if isinstance(text, str) and not is_figure(text)]
        name = next(
            (w for w in words if re.search(_TOTAL, w.casefold())), words[0] if words else ""
        )
        own = [_number(row[field]) for field in fields]
        is_sum = any(
            value and math.isclose(value, total, rel_tol=2e-3)
            for i, value in enumerate(own)
            for total in [
                *(sums[i :: len(own)] if len(kept) > 1 else []),
                *(block[i :: len(own)] if size > 1 else []),
                *([whole[i] - value] if not kept and len(rows) > 2 else []),
            ]
        )
        lost = [row[f] for f, cell in previous.items() if cell.is_given and not row[f].is_given]
        is_last, folded = line is table.lines[-1], name.casefold()
        is_labelled = bool(re.search(_TOTAL, folded))
        is_plain = is_labelled and not re.search(r"\w", re.sub(f"{_TOTAL}|{_FILLER}", "", folded))
        is_bare = any(cell.is_empty for cell in lost) or (bool(lost) and is_last)
        if name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", named):
            pass
        elif is_plain or is_labelled + is_sum + is_bare > 1:
            table.reading.left_out[line[0]] = f"{name or 'no name'}: a total"
            table.warn(f"Row {line[0]}, {quoted(name)}, was left out as a row of totals.")
            block, size = [0.0] * len(block), 0
            continue
        elif (
            fields and name and (is_labelled or is_sum or (is_last and re.search(_SUMMARY, folded)))
        ):
            table.warn(
                f"Row {line[0]}, {quoted(name)}, was kept, but may only sum up other rows. If it "
                "does, delete it or name it Total."
            )
        own += [value * (_number(row[count]) if count in row else 1) for value in own]
        sums, block = ([a + b for a, b in zip(s, own, strict=True)] for s in (sums, block))
        kept.append(line)
        previous, size = row, size + 1
    if not kept:
        raise ModelError(f"{table.reading.file} has only totals below its header. Add the data.")
    table.lines = kept


def _number(cell: Cell) -> float:
    try:
        return cell.quantity()[0]
    except ModelError:
        return 0.0
