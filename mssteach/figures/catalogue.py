"""How a catalogue was read: the account of any table, with each version's stage and price."""

from collections.abc import Mapping
from dataclasses import replace

from mssteach.figures.reading import column_table, doubts_html, result_tables
from mssteach.figures.tables import Table
from mssteach.figures.text import shorten, typeset_html_text, with_unit
from mssteach.files.tables.report import Reading


def catalogue_html(reading: Reading, offers: Mapping[str, tuple[str, float]]) -> str:
    """`offers` has the stage and the price of each version, by its name."""
    currency = next(column.unit for column in reading.columns if column.field == "price")

    def priced(table: Table) -> Table:
        if "Count" not in table.header:
            return table
        rows = [
            [shorten(offers[part.name][0], 24), row[0], f"{offers[part.name][1]:,.10g}", *row[2:]]
            for (part, _), row in zip(reading.entries, table.rows, strict=False)
        ]
        header = ["Stage", "Version", with_unit("Price", currency), *table.header[2:]]
        return replace(table, header=header, rows=rows)

    tables = [column_table(reading.columns), *map(priced, result_tables(reading))]
    title = f"<p><b>Read from {typeset_html_text(reading.file)}</b></p>"
    return title + "".join(table.html() for table in tables) + doubts_html(reading.doubts)
