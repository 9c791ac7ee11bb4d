"""Small tables, and ways to save them."""

import ast
import csv
import io
import re
import warnings
import zipfile

import openpyxl

import mssteach as mss
from mssteach.files.storage import Upload

PIPES = """\
Component,State,Performance (t/min),Failure rate (1/year),Repair rate (1/year)
C1,0,0,-,100
,1,1.5,7,-
C2,0,0,-,80
,1,2,10,-
C3,0,0,-,120
,1,1.8,7,110
,2,4,10,-
"""
STRUCTURE = "series(parallel(C1, C2), C3)"


def pipes():
    units = {"unit": "t/min", "time_unit": "year"}
    c1 = mss.Component("C1", [0, 1.5], [7], [100], **units)
    c2 = mss.Component("C2", [0, 2], [10], [80], **units)
    c3 = mss.Component("C3", [0, 1.8, 4], [7, 10], [120, 110], **units)
    return mss.series(mss.parallel(c1, c2), c3)


def upload(text, encoding="utf-8", name="plant.csv"):
    return Upload(name, text.encode(encoding))


def doubts(read, source, **options):
    """What a reader returns, and its warnings as one text. In a text, | ends a line."""
    source = upload(source.replace("|", "\n")) if isinstance(source, str) else source
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", mss.ReadWarning)
        result = read(source, **options)
    return result, "\n".join(str(warning.message) for warning in caught)


def advice(message, containing=""):
    """The first argument that a message advises, among those with this text, ready to pass on."""
    calls = re.findall(r"(\w+)=(\{.*?\}|\[.*?\])", str(message))
    name, value = next(call for call in calls if containing in "=".join(call))
    return {name: ast.literal_eval(value)}


def rows_of(text):
    def value(cell):
        return float(cell) if cell.replace(".", "", 1).isdigit() else cell or None

    return [[value(cell) for cell in row] for row in csv.reader(io.StringIO(text))]


def workbook(formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        for address, number_format in formats:
            page[address].number_format = number_format
    stream = io.BytesIO()
    book.save(stream)
    return Upload("plant.xlsx", stream.getvalue())


def with_part(file, name, change):
    """The workbook with one of its parts changed."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(file.content)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return Upload(file.name, stream.getvalue())
