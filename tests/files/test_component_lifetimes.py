"""Lifetimes and proof tests in component tables."""

import math

import pandas
import pytest
from scipy import stats

import mssteach as mss
from mssteach import Ageing, Fixed, Gamma, Lognormal, Weibull
from mssteach.model.lifetimes import as_lifetime
from mssteach.model.schedule import Schedule
from tests.files.samples import advice, doubts, workbook

WORN = Weibull(1000, 2)


def first(text, **options):
    system, said = doubts(mss.load, text, **options)
    return system.components[0], said


@pytest.mark.parametrize(
    ("text", "failure", "repair"),
    [
        ('MTTF (h),MTTR (h)|"Weibull(1000, 2)",Fixed(10)', WORN, Fixed(10)),
        (
            "MTTF (h),MTTR (h)|weibull(scale=1000, shape=2),Lognormal(8,0.5)",
            WORN,
            Lognormal(8, 0.5),
        ),
        ("MTTF (h),MTTR (h)|Ageing(Weibull(1000, 2)),10", Ageing(WORN), 0.1),
        ("MTTF (h);MTTR (h)|Weibull(1.000; 2,5);Fixed(10,5)", Weibull(1000, 2.5), Fixed(10.5)),
        ("MTTF (h);MTTR (h)|Gamma(1000,5, 2,5);0,5", Gamma(1000.5, 2.5), 2),
        (
            "MTTF (h)\tMTTR (d)|Weibull(1000, 1.234)\tGamma(0.1, 3)",
            Weibull(1000, 1.234),
            Gamma(2.4, 3),
        ),
        ("MTTF (1000 h),MTTR (min)|Weibull(1, 2),Lognormal(90, 2)", WORN, Lognormal(1.5, 2)),
        ("Failure rate (1/h),Repair rate (1/day)|Weibull(1000, 2),Fixed(2)", WORN, Fixed(48)),
        ("Failure (h),Repair (days)|Weibull(1000, 2),Fixed(2)", WORN, Fixed(48)),
        ("FIT,MTTR|Weibull(1000, 2) h,Fixed(2 days)", WORN, Fixed(48)),
        ("MTTF (h),MTTR (d)|100,stats.uniform(1, 2)", 0.01, as_lifetime(stats.uniform(24, 48))),
        ("Weibull shape,Weibull scale (h),MTTR (d)|2,1000,1", WORN, 1 / 24),
        ("Distribution,Shape,Scale (h),MTTR (h)|Gamma,4,250,10", Gamma(250, 4), 0.1),
        ("Distribution,Shape,MTTF (h),MTTR (h)|Gamma,4,1000,10", Gamma(250, 4), 0.1),
        ("Distribution,Shape,Scale (h),MTTR (h)|Exponential,,250,10", 0.004, 0.1),
        ("Weibull shape (β),MTTF (h),MTTR (h)|0.5,1000,10", Weibull(500, 0.5), 0.1),
        ("Weibull shape,Weibull scale (d),MTTF (h),MTTR (h)|2,10,213,1", Weibull(240, 2), 1),
        ("Lifetime (h),Repair distribution (h)|Weibull(1000, 2),Fixed(3)", WORN, Fixed(3)),
        ("MTTF (h),FOR|Gamma(450, 2),0.1", Gamma(450, 2), pytest.approx(0.01)),
    ],
)
def test_what_a_student_writes(text, failure, repair):
    part, said = first(text, columns={"capacity": None})
    assert (part.rates, part.time_unit, said) == ({(1, 0): failure, (0, 1): repair}, "hour", "")


def test_workbooks_frames_and_given_units():
    rows = [["Name", "MW", "MTTF", "MTTR"], ["A", 5, "Weibull(3, 2)", "Fixed(73)"], ["B", 6, 4, 1]]
    objects = [["A", 5, Weibull(3, 2), Fixed(73)], ["B", 6, stats.gamma(2, scale=2), 1]]
    for source in workbook(Data=rows), pandas.DataFrame(objects, columns=rows[0]):
        a, b = mss.load(source, units={"mttf": "months", "mttr": "h"}).components
        assert a.rates == {(1, 0): Weibull(3, 2), (0, 1): Fixed(0.1)}
    assert b.rates[1, 0] == as_lifetime(stats.gamma(2, scale=2))


def test_a_table_of_states():
    text = (
        "Name,State,MW,MTTF (h),Weibull shape,MTTR (h)|A,0,0,-,,Fixed(9)|,1,2,50,,4|,2,5,20,0.5,-"
    )
    rates = {(0, 1): Fixed(9), (1, 0): 0.02, (1, 2): 0.25, (2, 1): Weibull(10, 0.5)}
    assert first(text)[0].rates == rates


def test_tests_in_the_models_unit_of_time():
    text = "Name,MW,λ (1/h),MTTR (h),Proof test interval (years),First test (months)"
    system, said = doubts(mss.load, f"{text}|A,1,1e-6,,1,6|B,1,1e-6,-,0.5,|C,1,1e-6,8,-,")
    assert [p.tests for p in system.components] == [Schedule(8760, 4380), Schedule(4380), None]
    units = {"failure": "per day", "test_interval": "weeks"}
    part, also_said = first("Name,MW,λ,Test interval|A,1,0.01,2", units=units)
    assert (part.tests, said, also_said) == (Schedule(14), "", "")


def test_a_bare_shape_is_a_weibulls_with_a_warning():
    part, said = first(text := "Name,MW,MTTF (h),Shape,MTTR (h)|A,1,1000,2,10")
    assert part.rates[1, 0].parameters == pytest.approx({"scale": 2000 / math.pi**0.5, "shape": 2})
    assert "taken for the shape of a Weibull" in said
    assert first(text, **advice(said)) == (part, "")


def test_beta_is_never_guessed():
    part, said = first(text := "Name,MW,MTTF (h),Beta,MTTR (h)|A,1,1000,0.5,10")
    assert not part.lifetimes and "Weibull shape or the share of a common cause" in said
    assert first(text, **advice(said))[0].rates[1, 0] == Weibull(500, 0.5)
    with pytest.raises(mss.ModelError, match="share of a common cause") as refusal:
        first(text := "Name,MW,Eta (h),β|A,1,1000,2")
    assert first(text, **advice(refusal.value))[0].rates[1, 0] == WORN


def test_a_shape_before_its_scale_is_reported():
    assert "the scale comes first" in first("Name,MW,MTTF (h)|A,1,Weibull(2, 1000)")[1]


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("Test interval (h)", "8760", "without 'Test interval (h)'. In row 2"),
        ("Test interval", "yearly", "'yearly' is not a number"),
        ("Test interval (h),Test interval (d)", "24,1", "Not used"),
        ("First test", "2020-01-05", "Not used"),
        ("Weibull shape", "-2", "out of range"),
        ("Weibull shape,Weibull scale (h)", "2,5", "disagrees with the lifetime's mean"),
        ("Shape", "round", ""),
        ("Scale", "3", "Not used"),
        ("Scale (MW),Weibull shape", "3,round", "Not used"),
        ("Lifetime,Distribution", "25,Exponential", "Not used"),
        ("Lifetime (years)", "25", "Not used"),
        ("Distribution", "North", ""),
        ("Distribution,Shape", "Lognormal,0.5", "needs its numbers in the cell"),
        ("Notes", '"Weibull(1, 2)"', "Not used"),
    ],
)
def test_a_column_that_does_not_fit_is_reported_and_the_table_still_loads(header, cell, message):
    part, said = first(f"Name,MW,MTTF (h),MTTR (h),{header}|Gamma (2),1,100,10,{cell}")
    assert part == mss.Component("Gamma (2)", [0, 1], 0.01, 0.1, unit="MW", time_unit="hour")
    assert message in said and bool(said) == bool(message)


def test_an_unused_column_has_no_say_in_the_others():
    part, said = first("Name;MW;FOR;Lifetime;Repair distribution|A;1.200;0,1;2.5;3")
    assert (part.levels, part.rates) == ((0, 1200), {}) and "Not used" in said


def test_a_rate_beside_a_shape_is_neither_its_scale_nor_its_mean():
    part, said = first("Name,MW,λ (1/h),Weibull shape|A,1,0.01,2")
    assert part.rates == {(1, 0): 0.01} and "needs a scale or an MTTF" in said


def test_a_chosen_column_must_fit():
    with pytest.raises(mss.ModelError, match="both tests and a repair rate"):
        first("MTTF (h),MTTR (h),T (h)|100,10,50", columns={"test_interval": "T (h)"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MTTF|A,Weibull(1000, -2)", "cannot be negative"),
        ("MTTF|A,Weibull(1,000, 2)", "needs its scale and shape"),
        ('MTTF|A,"Weibull(1,000, 2)"', "may be 1.000 or 1000"),
        ("MTTF|A,Fixed(10,5)", "needs its time"),
        ("MTTF|A,Weibull(1000, 2 h)", "the shape cannot be in 'h'"),
        ("MTTF|A,Exponential(1000)", "plain number for a constant rate"),
        ("FIT|A,Weibull(1000, 2)", "a lifetime is a time, and cannot be in 'FIT'"),
        ("MTTF,λ|A,Weibull(1000, 2),0.01", "disagrees"),
        ("MTTF,λ|A,Gamma(500, 2),Fixed(1000)", "two lifetimes"),
        ("MTTF (h),MTTR|A,1000,Fixed(3)", "no stated unit"),
        ("Weibull scale,Weibull shape|A,1000,0", "more than 0"),
        ("Weibull scale,Weibull shape|A,1000,|B,1,1", "has no shape"),
        ("Weibull scale,Weibull shape,MW|A,,,1|B,1,1,1", "the cell is empty"),
    ],
)
def test_faults_name_the_cell_and_the_cause(text, message):
    with pytest.raises(mss.ModelError, match=f"^plant.csv, row 2, column .*{message}"):
        first(f"Name,{text}")
