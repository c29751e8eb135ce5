"""Link tables and edge lists, as people save them."""

import datetime
import unicodedata

import pytest

from engine.errors import InputError

CLEAN = """id,from,to,failure rate (1/yr),MTTR (h)
L1,Zürich,Köln,0.25,16
L2,Köln,007,1.5,4.5
L3,007,Zürich,2.5e-7,1200
"""
HEADER, *BODY = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";")
ROWS = [
    HEADER.split(","),
    ["L1", "Zürich", "Köln", 0.25, 16],
    ["L2", "Köln", "007", 1.5, 4.5],
    ["L3", "007", "Zürich", 2.5e-7, 1200],
]
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "bare CR": CLEAN.replace("\n", "\r"),
    "accents apart in one row": CLEAN.replace("L2,Köln", unicodedata.normalize("NFD", "L2,Köln")),
    "semicolons and decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1200", "1\xa0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "separator line": "sep=;\n" + SEMICOLONS,
    "title": f"Links from the survey, to check\n\n{CLEAN}",
    "comments": f"# from one site to another\n{HEADER}\n# north\n" + "\n".join(BODY),
    "two-row header": f"Link,,,Data,\n{CLEAN}",
    "row of units": "\n".join(["id,from,to,failure rate,MTTR", ",,,per year,h", *BODY]),
    "units in the cells": CLEAN.replace(",16", ",960 min").replace(",0.25", ",0.25/yr"),
    "empty rows": CLEAN.replace("\n", "\n,,,,\n  \n"),
    "total": CLEAN + "Total,,,1.75,1220.5\n",
    "total of the ends too": CLEAN + "Total,310,420,1.75,1220.5\n",
    "header again": "\n".join([HEADER, BODY[0], HEADER, *BODY[1:]]),
    "capitals": "\n".join([HEADER.upper(), *BODY]),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "reversed columns": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
}


def assert_is_the_clean_table(draft):
    assert draft.questions == []
    links = draft.model.links
    assert [(link.id, *link.ends) for link in links] == [tuple(row[:3]) for row in ROWS[1:]]
    assert [link.failure_rate * 8760 for link in links] == pytest.approx([0.25, 1.5, 2.5e-7], rel=1e-12)
    assert [link.mean_repair_time for link in links] == pytest.approx([16, 4.5, 1200])


def ends(draft):
    return [f"{link.tail} {link.head}" for link in draft.wiring.links]


@pytest.mark.parametrize("variant", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(imported, variant):
    assert_is_the_clean_table(imported(SAVED_AS[variant]))


def test_a_code_page_is_asked_for_and_not_guessed(imported):
    with pytest.raises(InputError, match="line 2: is not UTF-8"):
        imported(CLEAN.encode("cp1252"))
    assert_is_the_clean_table(imported(CLEAN.encode("cp1252"), encoding="cp1252"))


@pytest.mark.parametrize(
    ("text", "decimal", "hours"),
    [
        ("from;to;mttr\na;b;1,200", ",", 1.2),
        ("from;to;mttr\na;b;1.200", ",", 1200),
        ('from,to,mttr\na,b,"1,200"', ".", 1200),
        ("from;to;mttr;x;y\na;b;1.200;0,5;0.5", ".", 1.2),
    ],
)
def test_a_number_that_could_be_either_is_asked_about(imported, text, decimal, hours):
    (question,) = imported(text, defaults={"mttf": "1 yr"}).questions
    assert "line 2, column 'mttr'" in question.text
    assert "1.2 or 1200" in question.text
    (link,) = imported(text, defaults={"mttf": "1 yr"}, decimal=decimal).model.links
    assert link.mean_repair_time == pytest.approx(hours)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEADER, "has no links"),
        ("just\nwords\n", "at least two cells"),
        (CLEAN.replace("4.5", "4,5"), "line 3: has 6 cells where the table has 5"),
        (CLEAN.replace("L2,Köln", "L2,"), "line 3: 'from' is empty"),
        (CLEAN.replace("L2,Köln", 'L2,"Köln'), "line 3: a quotation mark"),
        (",a,b,c\na,0,1,1\nb,1,0,-1\nc,1,1,0", "line 3: the matrix has '-1' under 'c'"),
        ("1 2 3\n2 3\n3 4\n", "line 2: has 2 cells"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"old \.xls"),
        (b"PK\x03\x04 cut short", "is damaged"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(imported, text, message):
    with pytest.raises(InputError, match=f"^net.csv.*{message}"):
        imported(text)


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1\n",
        "  1\t 2\n2   3 # a remark\n3 1",
        "# Nodes: 3 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1",
        "% from a survey\n1 2 0.5\n2 3 0.5\n3 1 0.5",
        "1 2 0,5\n2 3 0,5\n3 1 0,5",
        "3 3\n1 2\n2 3\n3 1",
        "3\n3\n1 2\n2 3\n3 1",
        "3 3\n1 2\n2 1\n2 3\n3 2\n3 1\n1 3",
        "1 2 {}\n2 3 {'weight': 2}\n3 1 {}",
        "Anfang;Ende\n1;2\n2;3\n3;1",
        "from,to\n1,2.0\n2,3.0\n3,1.0",
        "id,from,to\n,-,-\nx,1,2\ny,2,3\nz,3,1\nTotal,6,6",
        "from to\n1 2\n2 3\n3 1",
    ],
)
def test_edge_lists_of_a_triangle(imported, text):
    assert ends(imported(text, "net.txt")) == ["1 2", "2 3", "3 1"]


def test_a_first_link_is_not_taken_for_a_header(imported):
    assert ends(imported("source sink\nsource a\na sink")) == ["source sink", "source a", "a sink"]
    assert len(ends(imported("New York,Los Angeles\nLos Angeles,San Jose"))) == 2


def test_opposite_links_merge_only_when_nothing_tells_them_apart(imported):
    both_ways = "from,to,mttr\na,b,4\nb,a,4\nb,c,5\nc,b,5\n"
    assert ends(imported(both_ways)) == ["a b", "b c"]
    assert any("Merged 2 pairs" in note for note in imported(both_ways).notes)
    assert len(ends(imported(both_ways, merge_reverse=False))) == 4
    assert len(ends(imported(both_ways, directed=True))) == 4
    assert len(ends(imported(both_ways.replace("b,a,4", "b,a,9")))) == 4
    assert len(ends(imported("id,from,to\nx,a,b\ny,b,a"))) == 2


def test_a_workbook_is_read_from_the_sheet_with_the_links(imported, workbook):
    offset = [[], [None, "Cable survey"], *([None, *row] for row in ROWS)]
    data = workbook(Notes=[["made", "by us"], ["in", "March"]], Links=offset, Next=[["from", "to"]])
    assert_is_the_clean_table(draft := imported(data, "net.xlsx"))
    assert "Read the sheet 'Links', and not 'Notes' and 'Next'." in draft.notes
    with pytest.raises(InputError, match="did you mean 'Links'"):
        imported(data, "net.xlsx", sheet="link")


def test_a_workbook_stores_numbers_and_durations_beyond_doubt(imported, workbook):
    data = workbook(Links=[["from", "to", "MTBF (yr)", "MTTR (d)"], [1, 2, 1.234, datetime.time(4, 30)]])
    (link,) = imported(data, "net.xlsx").model.links
    assert (1 / link.failure_rate, link.mean_repair_time) == pytest.approx((1.234 * 8760, 4.5))
