import pytest

from engine.errors import InputError
from engine.model.units import parse_number, parse_rate, parse_time


@pytest.mark.parametrize(
    ("typed", "unit", "rate"),
    [
        ("1e-5", "h", 1e-5),
        (0.25, "d", 0.25),
        ("1/2000", "h", 5e-4),
        ("0.5/yr", "h", 0.5 / 8760),
        ("2 per Year", "d", 2 / 365),
        ("1/2000 h", "d", 24 / 2000),
        ("1/(4 h)", "min", 1 / 240),
        ("250 FIT", "h", 2.5e-7),
        ("250 fit", "yr", 2.5e-7 * 8760),
    ],
)
def test_rates_are_read_as_typed(typed, unit, rate):
    assert parse_rate(typed, unit) == pytest.approx(rate, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("typed", "unit", "time"),
    [("4 h", "h", 4), ("30 min", "h", 0.5), ("1/2 h", "min", 30), ("2days", "h", 48), (3, "yr", 3)],
)
def test_times_are_read_as_typed(typed, unit, time):
    assert parse_time(typed, unit) == pytest.approx(time)


def test_a_plain_number_may_be_a_percentage_or_a_fraction():
    assert (parse_number("2.5%"), parse_number("1/8")) == (0.025, 0.125)


@pytest.mark.parametrize(
    ("parse", "typed", "cause"),
    [
        (parse_rate, "4 h", "is a time, not a rate"),
        (parse_time, "2/yr", "is a rate, not a time"),
        (parse_time, "250 FIT", "is a rate, not a time"),
        (parse_rate, "0,5", "write a point for decimals"),
        (parse_rate, "1/0", "divides by zero"),
        (parse_rate, "3/", "lacks a unit"),
        (parse_rate, "1e999", "too large"),
        (parse_rate, "nan", "not a number"),
        (parse_rate, True, "should be a number"),
        (parse_time, "4 huors", "did you mean 'hours'"),
        (parse_number, "4 h", "plain number"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(parse, typed, cause):
    with pytest.raises(InputError, match=cause):
        parse(typed)
