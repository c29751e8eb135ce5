"""Number formats and units, wherever a table puts them."""

import datetime

import pytest

RATES = {"mttf": "1 yr", "mttr": "4 h"}


def numbers(link):
    return link.failure_rate, link.mean_repair_time, link.down_probability or 0, link.capacity


@pytest.mark.parametrize(
    ("heading", "stored", "number_format", "shown"),
    [
        ("Unavailability (%)", 0.001, "0.00%", "0.10%"),
        ("Unavailability", 0.001, "0.00%;[Red]-0.00%", "0.10%"),
        ("Unavailability", 0.1, '0.00"%"', "0.10%"),
        ("Unavailability", 0.1, r"0.00\%", "0.10%"),
        ("Availability (%)", 0.99999, "0.000%", "99.999%"),
        ("Availability (%)", 1, "0%", "100%"),
        ("Annual failure rate", 0.02, "0%", "2%"),
        ("MTTR", 1.25, "h:mm", "30:00"),
        ("MTTR", 60.5, "hh:mm:ss", "1452:00:00"),
        ("MTTR (h)", 1.25, "[h]:mm", "30:00"),
        ("MTTR", 0.1875, "[$-F400]h:mm:ss", "4:30:00"),
        ("MTTR", 1.25, 'd "d" h:mm', "1 d 6:00"),
        ("MTTR (mm:ss)", 90 / 86400, "mm:ss", "01:30"),
        ("MTTR (h)", 30, '0 "min"', "30 min"),
        ("MTBF", 1.234, r"0.000\ \y\r", "1.234 yr"),
        ("MTBF (h)", 9000, '_(* #,##0_);_(* (#,##0);_(* "-"_)', "9000"),
        ("MTBF (h)", 9000.5, "0.00E+00", "9.0005E+03"),
        ("Capacity", 2500, '0.0," Gbps"', "2.5 Gbps"),
    ],
)
def test_a_workbook_gives_the_model_of_what_its_cells_show(
    imported, workbook, heading, stored, number_format, shown
):
    data = workbook(Links=[["From", "To", heading], ["a", "b", (stored, number_format)]])
    (link,) = imported(data, "net.xlsx", defaults=RATES).model.links
    (typed,) = imported(f"From,To,{heading}\na,b,{shown}", defaults=RATES).model.links
    assert numbers(link) == pytest.approx(numbers(typed), rel=1e-12)


def test_names_are_as_a_workbook_shows_them(imported, workbook):
    day = datetime.datetime(2024, 3, 1, 14, 5)
    rows = [[(7, "000"), (day, "mmm-d")], [(3, '"Bus "0'), (day, "yyyy-mm-dd hh:mm")]]
    draft = imported(workbook(Links=[["From", "To"], *rows]), "net.xlsx")
    assert list(draft.wiring.nodes) == ["007", "Mar-1", "Bus 3", "2024-03-01 14:05"]


@pytest.mark.parametrize(
    "cell", ["04:30", "4:30:00", "0 days 04:30:00", "4h 30m", "4 hours 30 min", "4h30", "PT4H30M"]
)
def test_a_time_in_parts(imported, cell):
    (link,) = imported(f"from,to,MTTR\na,b,{cell}", defaults={"mttf": "1 yr"}).model.links
    assert link.mean_repair_time == pytest.approx(4.5)


def test_a_clock_time_in_a_column_of_minutes_is_asked_about(imported):
    table = "from,to,mtbf,MTTR (min)\na,b,100,4:30"
    assert "hours and minutes" in imported(table).questions[0].text
    assert imported(table, units={"mttr": "mm:ss"}).model.links[0].mean_repair_time == pytest.approx(0.075)


@pytest.mark.parametrize(
    ("headings", "cells", "per_year"),
    [
        ("Failure rate (/km/yr),Length", "2,1000 Feet", 0.6096),
        ("Failures per 1000 ft per year,Length (ft)", "2,500", 1),
        ("Failure rate (FIT/km),Length (km)", "1000,10", 0.0876),
        ("Failure rate,Length (mi)", "0.5 per mile per year,4", 2),
        ("Failure rate (/km/yr),length,length_unit", "2,500,m", 1),
        ("Failure rate,Unit,Length,Unit", "2,f/km/yr,500,m", 1),
        ("MTBF,MTBF unit", "6,months", 2),
        ("Failure rate,Failure rate units", "3,1/yr", 3),
        ("Annual failure rate (%)", "2", 0.02),
        ("Annual failure rate (%)", "2%", 0.02),
        ("Failure rate", "3 failures/year", 3),
    ],
)
def test_a_unit_per_length_or_in_a_column_of_its_own(imported, headings, cells, per_year):
    (link,) = imported(f"from,to,{headings}\na,b,{cells}", defaults={"mttr": "4 h"}).model.links
    assert link.failure_rate * 8760 == pytest.approx(per_year)


def test_a_unit_column_goes_row_by_row(imported):
    table = "from,to,mtbf,mttr,MTTR unit\na,b,900,30,min\nb,c,900,2,d"
    assert [link.mean_repair_time for link in imported(table).model.links] == pytest.approx([0.5, 48])
    assert "'shifts' in 'MTTR unit'" in imported(table + "\nc,d,900,2,shifts").questions[0].text


def test_capacities_are_brought_to_one_unit(imported):
    table = "from,to,Capacity\na,b,10 Gbps\nb,c,400 Mbit/s\nc,d,1T"
    assert [link.capacity for link in imported(table, defaults=RATES).model.links] == pytest.approx(
        [10, 0.4, 1000]
    )
    in_megabits = table.replace("Capacity", "Capacity (Mbps)")
    assert imported(in_megabits, defaults=RATES).model.links[0].capacity == 10_000
    assert "cannot be compared" in imported(table + "\nd,e,5 MW", defaults=RATES).questions[0].text


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Unavailability (h/yr)", 175.2),
        ("Downtime (minutes a year)", 10512),
        ("Annual outage time (h)", 175.2),
        ("Forced Outage Rate (%)", 2),
        ("Forced outage rate", 0.02),
        ("FOR", 0.02),
    ],
)
def test_a_share_of_the_time_is_a_probability_and_implies_a_rate(imported, heading, cell):
    (link,) = imported(f"from,to,{heading},MTTR (h)\na,b,{cell},40").model.links
    assert (link.down_probability, 1 / link.failure_rate) == pytest.approx((0.02, 1960))
