"""Prices as people write them, like $1,200 or 1.200,50 €. They are never converted."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mssteach.files.tables.cells import Cell, Column, decimal_mark
from mssteach.files.tables.table import DataTable
from mssteach.files.tables.units import CURRENCY
from mssteach.model.checks import quoted

_PRICE = re.compile(rf"({CURRENCY})? ?([-+]?[\d.,].*?)(?:[.,][-–—]+)? ?({CURRENCY})?")
_THREE_DIGITS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_SPELLINGS = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "₹": "inr", "rs": "inr"}
_SPELLINGS |= dict.fromkeys(["$", "us$", "dollar", "dollars"], "usd")
# A sign that several currencies share.
_SHARED = {"$": "cad|aud|nzd|mxn|.*\\$", "kr": "sek|nok|dkk", "¥": "jpy|cny|rmb", "fr": "chf"}


def read_prices(table: DataTable, field: str, decimal: str | None) -> dict[int, float]:
    """The price in each row that has one, by the row's number. `decimal` is the user's."""
    column = table[field]
    cells, signs = [], []
    for cell in table.cells(column):
        found = _PRICE.fullmatch(cell.text[:100]) if isinstance(cell.value, str) else None
        if found and (sign := found[1] or found[3]):
            signs.append(replace(cell, value=sign))
        if cell.is_given:
            cells.append(replace(cell, value=found[2]) if found else cell)
    _check_one_currency(table, column, signs)
    column.decimal = decimal or _mark(table, column, cells, signs)
    if re.search(r"(/|\bper )(?! ?(unit|piece|pc|item))", f"{column.header} {column.unit}"):
        table.warn(
            f"{column.header!r} was taken as the price of one whole unit. If it is not, multiply "
            "it out, and head the column Price."
        )
    prices = {cell.row: cell.number() for cell in cells}
    column.unit = column.unit or (signs[0].text if signs else "")
    return prices


def _check_one_currency(table: DataTable, column: Column, signs: Sequence[Cell]) -> None:
    stated = re.search(rf"(?<![^\W_]){CURRENCY}(?![^\W_])", f"{column.header} {column.unit}")
    for other in table.spare():
        cells = [cell for cell in table.cells(other) if cell.is_given]
        if all(re.fullmatch(CURRENCY, cell.text) for cell in cells):
            signs = [*signs, *cells]
    seen = [stated[0]] if stated else []
    for cell in signs:
        for earlier in seen:
            if not _is_same(earlier, cell.text):
                raise cell.error(
                    f"the prices are in both {earlier!r} and {cell.text!r}. Convert them to one "
                    "currency."
                )
        seen = list(dict.fromkeys([*seen, cell.text]))


def _is_same(*signs: str) -> bool:
    first, second = (sign.lower().rstrip(".") for sign in signs)
    return _SPELLINGS.get(first, first) == _SPELLINGS.get(second, second) or any(
        re.fullmatch(_SHARED.get(a, ""), b) for a, b in [(first, second), (second, first)]
    )


def _mark(
    table: DataTable, column: Column, cells: Sequence[Cell], signs: Sequence[Cell]
) -> str | None:
    """The decimal mark. Money seldom has three decimals, so where nothing shows it, they group."""
    if own := decimal_mark((cell.value for cell in cells), None):
        return own
    texts = (cell.value for cell in cells if isinstance(cell.value, str))
    doubtful = list(filter(None, map(_THREE_DIGITS.fullmatch, texts)))
    if not doubtful:
        return column.decimal
    text, sign = doubtful[0][0], doubtful[0][1]
    other = "," if sign == "." else "."
    if column.decimal == other or len({found[1] for found in doubtful}) > 1:
        return column.decimal if column.decimal == other else None
    is_decimal = column.decimal == sign or (sign == "." and not signs)
    if is_decimal and not signs:
        return column.decimal
    if is_decimal or not (sign == "," and signs and signs[0].text[-1] in "$£¥₹"):
        taken = text.replace(sign, "." if is_decimal else "")
        table.warn(
            f"In {column.header!r}, {quoted(text)} was taken as {float(taken):g}, and others like "
            f"it alike. Confirm that with decimal={sign if is_decimal else other!r}, or write the "
            "prices without a thousands mark."
        )
    return sign if is_decimal else other
