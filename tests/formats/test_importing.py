"""Columns, units, rates and terminals."""

import pytest

from engine.errors import InputError
from engine.formats.headings import guess_roles
from engine.formats.importing.columns import stated_unit

RATES = {"mttf": "1 yr", "mttr": "4 h"}
# Laid out like a power grid's branch table: no units, a rate that is not the rate, and a double circuit.
BRANCHES = """UID,From Bus,To Bus,X,Tran OutRate,Perm OutRate,Duration,Length
K1,11,12,0.02,2.5,0.2,10,30
K2,12,13,0.05,1.5,0.4,12,0
K3-1,11,13,0.07,0.5,0.5,700,45
K3-2,11,13,0.07,0.5,0.5,700,45
"""


def topics(draft):
    return [question.topic for question in draft.questions]


def test_a_branch_table_needs_only_its_units(imported):
    draft = imported(BRANCHES)
    assert [question.text for question in draft.questions] == [
        "What unit is 'Perm OutRate' in?",
        "What unit is 'Duration' in?",
    ]
    assert draft.model is None
    model = imported(BRANCHES, units={"failure_rate": "per year", "mttr": "hours"}).model
    assert [link.id for link in model.links] == ["K1", "K2", "K3-1", "K3-2"]
    assert [link.failure_rate * 8760 for link in model.links] == pytest.approx([0.2, 0.4, 0.5, 0.5])
    assert [link.mean_repair_time for link in model.links] == pytest.approx([10, 12, 700, 700])


def test_an_unlikely_unit_is_pointed_out(imported):
    notes = imported(BRANCHES, units={"failure_rate": "/h", "mttr": "h"}).notes
    assert any(note.startswith("Check the units") for note in notes)


def test_the_user_overrules_a_guess(imported):
    columns = {"mtbf": "tran outrate", "mttr": None, "capacity": "8"}
    draft = imported(BRANCHES, columns=columns, units={"mtbf": "yr"}, defaults={"mttr": "3 h"})
    first = draft.model.links[0]
    assert (1 / first.failure_rate, first.mean_repair_time, first.capacity) == pytest.approx((21900, 3, 30))


@pytest.mark.parametrize(
    ("heading", "role", "unit"),
    [
        ("Failure rate [1/yr]", "failure_rate", "/yr"),
        ("failures_per_year", "failure_rate", "/yr"),
        ("λ (h⁻¹)", "failure_rate", "/h"),
        ("Annual failure rate", "failure_rate", "/yr"),
        ("FIT", "failure_rate", "FIT"),
        ("failureRate (per million hours)", "failure_rate", "/1e6h"),
        ("Failure rate (f/yr.km)", "failure_rate", "/km/yr"),
        ("Faults per 100 km per year", "failure_rate", "/100km/yr"),
        ("Failure rate (10⁻³/yr)", "failure_rate", None),
        ("Failure rate (%/yr)", "failure_rate", "%/yr"),
        ("Failure rate (h)", "failure_rate", None),
        ("Cable MTBF（years）", "mttf", "yr"),
        ("MTBF (1000 h)", "mttf", None),
        ("MTBF (1/h)", "mttf", None),
        ("mttr_min", "mttr", "min"),
        ("Repair time in days", "mttr", "d"),
        ("length_km", "length", "km"),
        ("Miles", "length", "mi"),
        ("Availability %", "up_probability", "%"),
    ],
)
def test_a_heading_gives_a_unit_only_when_all_of_it_is_understood(heading, role, unit):
    assert guess_roles([heading]) == {role: heading}
    assert stated_unit(role, heading) == unit


@pytest.mark.parametrize(
    "pair", [("Source", "Target"), ("Node A", "Node B"), ("A-End", "Z-End"), ("node1", "node2"), ("u", "v")]
)
def test_headings_for_the_ends(pair):
    assert guess_roles(["UID", *pair]) == {"id": "UID", "from": pair[0], "to": pair[1]}


@pytest.mark.parametrize(
    ("heading", "cell", "per_hour"),
    [
        ("FIT", "250", 2.5e-7),
        ("failure_rate", "1/2000", 5e-4),
        ("Failure rate (FPMH)", "3", 3e-6),
        ("Failure rate", "250 FIT", 2.5e-7),
        ("Failure rate (/yr)", "1/2000 h", 5e-4),
        ("Failure rate (per 100 km per year)", "2", 2 * 0.5 / 8760),
        ("MTBF (d)", "10", 1 / 240),
    ],
)
def test_units_give_the_right_rate(imported, heading, cell, per_hour):
    (link,) = imported(
        f"from,to,{heading},length (m)\na,b,{cell},50000", defaults={"mttr": "1 h"}
    ).model.links
    assert link.failure_rate == pytest.approx(per_hour, rel=1e-9)


@pytest.mark.parametrize(
    "cell", ["about 4", "#DIV/0!", "inf", "-4", "0", "4 parsecs", "4/h", "10³", "1.2.3", "4:75"]
)
def test_a_bad_cell_is_named_even_when_there_is_a_default(imported, cell):
    draft = imported(f"from,to,mttr\na,b,4\nb,c,{cell}", defaults=RATES)
    assert topics(draft) == ["cell"]
    assert draft.questions[0].text.startswith("line 3, column 'mttr'")


def test_missing_rates_are_asked_for_and_defaults_are_listed(imported):
    assert topics(imported("a b\nb c")) == ["failure", "repair"]
    gappy = "from,to,mtbf,mttr\na,b,1000,4\nb,c,n/a,4"
    assert imported(gappy).questions[0].text == "The file gives no failure rate for 1 link (line 3)."
    draft = imported(gappy, defaults={"failure_rate": "0.002"})
    assert [link.failure_rate for link in draft.model.links] == [0.001, 0.002]
    assert any("used failure_rate 0.002" in note for note in draft.notes)


def test_a_link_of_no_length_is_not_made_perfect(imported):
    answers = {"columns": {"failure_rate": None}, "cut_rate": "2"}
    assert "What unit is 'Length' in?" in [
        question.text for question in imported(BRANCHES, **answers).questions
    ]
    answers["units"] = {"length": "mi", "mttr": "h"}
    assert topics(imported(BRANCHES, **answers)) == ["failure"]
    links = imported(BRANCHES, **answers, defaults={"mttf": "10 yr"}).model.links
    assert [link.failure_rate * 8760 for link in links[:2]] == pytest.approx([2 * 30 * 1.609344e-3, 0.1])


def test_probabilities_of_zero_and_one_are_numbers(imported):
    links = imported("from,to,availability\na,b,1\nb,c,0.999\na,c,0").model.links
    assert [link.down_probability for link in links] == [0, 0.001, 1]
    assert "is it in %?" in imported("from,to,availability\na,b,99.9").questions[0].text


def test_what_is_dropped_or_renamed_is_listed(imported):
    draft = imported("id,from,to,owner\nx,a,b,us\nx,a,b,us\ny,b,b,us\nx#2,b,A,us\n#z,b,c,us", defaults=RATES)
    assert [link.id for link in draft.model.links] == ["x", "x#3", "x#2", "#z"]
    for words in (
        "to itself: 'b' (line 4)",
        "1 parallel link",
        "share a name: 'x'",
        "a / A",
        "Kept line 6",
        "Did not use 'owner'",
    ):
        assert any(words in note for note in draft.notes), words


def test_terminals(imported):
    pieces = "a b\nb c\nx y"
    assert imported(pieces, defaults=RATES).model.up_when.nodes == ("a", "b", "c")
    assert imported(pieces, defaults=RATES, terminals=("y", "x")).model.up_when.nodes == ("y", "x")
    assert (
        "'a' does not reach 'x'" in imported(pieces, defaults=RATES, terminals=("a", "x")).questions[0].text
    )
    assert topics(imported("a b\nc b", defaults=RATES, directed=True)) == ["terminals"]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"columns": {"mttr": "Durration"}}, "did you mean 'Duration'"),
        ({"columns": {"lenght": "X"}}, "did you mean 'length'"),
        ({"units": {"mttr": "/h"}}, "not a unit of mttr"),
        ({"units": {"mttf": "h"}}, "no column is read as mttf"),
        ({"defaults": {"mttf": "1", "failure_rate": "1"}}, "not both"),
        ({"defaults": {"mttr": "0"}}, "above zero"),
        ({"terminals": ("11", "99")}, "no node '99'"),
    ],
)
def test_a_bad_answer_is_refused(imported, answers, message):
    with pytest.raises(InputError, match=message):
        imported(BRANCHES, **answers)


def test_one_end_missing_is_asked_for(imported):
    assert topics(imported("id,from,mttr\nx,a,4\ny,b,4")) == ["ends"]
