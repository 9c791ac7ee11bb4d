"""Whatever a reader is given, it returns a model or raises one of our two errors."""

import os
import random
import re
from pathlib import Path

import pytest

import mssteach as mss
from mssteach.files.storage import Upload
from tests.files.samples import PIPES, rows_of, upload, with_part, workbook

pytestmark = pytest.mark.filterwarnings("ignore::mssteach.ReadWarning")

ROUNDS = int(os.environ.get("MSSTEACH_FUZZ_ROUNDS", 1000))
MODEL = (Path(__file__).parent / "data" / "format-1.toml").read_text(encoding="utf-8")
STRUCTURE = MODEL.split('"""')[1].replace("\\\\", "\\")
DEPENDENT = (Path(__file__).parent / "data" / "format-2-dependent.toml").read_text(encoding="utf-8")
LIFETIMES = [
    "Name,MW,MTTF (h),MTTR (d),Test interval (a),First test\n"
    "A,1,Ageing(Weibull(9, 2)),Fixed(1 h),,\n"
    'B,2,"stats.gamma(2, scale=5)",-,1,3 h\n',
    "Name;Distribution;Shape;Scale (h);Repair rate (1/h)\nA;Gamma;2,5;100;Lognormal(8; 0,5)\n"
    "B;Fixed(3);;;1\n",
    "Name,State,MW,MTTF,Weibull shape,Test interval\nA,0,0,-,,9\n,1,2,50,2,\n,2,5,Fixed(2),,\n",
]
FLEET = "Name;Count;MW;FOR (%);MTTF (h);Repair rate (1/h)\nA;2;1,5;2;980;0,05\nB;1;1.200;10;-;1\n"
CURVE = "Time,Load (MW)\n31/01/2024 10:00,5\n2024-02-01,6.5\n2 Feb 2024,7\n"
LOGS = [
    "Unit,Start,End,Duration (h)\nA,2024-01-01 08:00,2024-01-01 10:00,2\n"
    "A,2024-02-01,2024-02-02,24\n",
    "Part,State,Duration\nA,up,90\nA,down,1\nB,up,0\n",
    "Unit,Date,Hour,State\n1,20240101,8,2\n1,20240105,9,1\n1,20240105,9,2\n",
    "Times in h\nSerial,Time,Failed\n1,40,yes\n2,80,no\nTotal,120,\n",
]
RECORDS = (
    "Note: rates per year\nQty,MW,Failures,Service hours,Availability\n1,5,3,900,0.9\n2,6,1,1/2,1\n"
)
PERIODS = "From,To,Load,%\n00:00,06:00,5,25\n06:00,24:00,7,75\n"
PIECES = [
    *"\"'(),;:*#=-.%[]{}\\\n\t\0 019é²٣\u2028",
    *["", "->", "<->", "1e999", "1e-320", "1e300", "-1", "0", "nan", "inf", "true", "9" * 400],
    *["[]", "{}", '""', "[[1]]", "1979-05-27", "9999-12-31T23:59-23:00", "series(", "3 * ", "h"],
    *["State", "Probability", "Duration", "count", "Pump#0", "Pump#²", "\\ud800", "(per year)"],
    *["standby(", "switch=", "beta=", "Weibull(", "Ageing(", "scipy.stats.", "Fixed(1)", "beta"],
]


def mutated(text, draw):
    words = re.findall(r'"\w+"|[\w.]+|.', text, re.DOTALL)
    for _ in range(draw.choice([1, 1, 2, 5])):
        at = draw.randrange(len(words))
        words[at : at + draw.choice([0, 1, 1, 1, 4])] = [draw.choice(draw.choice([PIECES, words]))]
    return "".join(words)


def damaged(content, draw):
    at = draw.randrange(len(content))
    return content[:at] + draw.randbytes(draw.randrange(4)) + content[at + draw.randrange(4) :]


def structure(draw):
    return mss.load(upload(MODEL, name="m.toml"), structure=mutated(STRUCTURE, draw))


def model_file(draw):
    return mss.load(upload(mutated(MODEL, draw), name="m.toml"))


def couplings(draw):
    text = mutated(DEPENDENT.split('"""')[1], draw)
    return mss.load(upload(re.sub('"scipy.*"', "1", DEPENDENT), name="m.toml"), structure=text)


def dependent_file(draw):
    return mss.load(upload(mutated(DEPENDENT, draw), name="m.toml"))


def lifetime_table(draw):
    return mss.load(upload(mutated(draw.choice(LIFETIMES), draw)))


def table(draw):
    return mss.load(upload(mutated(draw.choice([PIPES, FLEET, RECORDS]), draw)))


def demand_curve(draw):
    return mss.load_demand(upload(mutated(draw.choice([CURVE, PERIODS]), draw)))


def log(draw):
    return mss.estimate_rates(upload(mutated(draw.choice(LOGS), draw)))


def raw_bytes(draw):
    name, text = draw.choice([("a.csv", PIPES), ("m.toml", MODEL)])
    return mss.load(Upload(name, damaged(text.encode(draw.choice(["utf-8", "utf-16"])), draw)))


BOOK = workbook(Data=rows_of(PIPES))


def spreadsheet(draw):
    if draw.random() < 0.3:
        return mss.load(Upload(BOOK.name, damaged(BOOK.content, draw)))
    part = draw.choice(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
    return mss.load(with_part(BOOK, part, lambda xml: mutated(xml.decode(), draw).encode()))


SLOW = [spreadsheet, couplings, dependent_file]


@pytest.mark.parametrize(
    "read", [structure, model_file, table, lifetime_table, demand_curve, log, raw_bytes, *SLOW]
)
def test_a_model_or_a_clear_error(read):
    accepted = refused = 0
    for seed in range(ROUNDS // 4 if read in SLOW else ROUNDS):
        try:
            result = read(random.Random(seed))
        except (mss.ModelError, mss.TooLargeError) as error:
            assert 20 < len(str(error)) < 1000, seed
            refused += 1
        else:
            assert isinstance(result, mss.Demand) or (
                result if read is log else result.components
            ), seed
            accepted += 1
    assert accepted and refused
