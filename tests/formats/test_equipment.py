"""Lists of equipment."""

from math import prod

import pytest
from scipy.stats import binom

from engine import solve
from engine.errors import InputError

RATES = {"mttf": "9 h", "mttr": "1 h"}
LIST = "Equipment,Qty,Required,MTBF (h),MTTR (h)\nPump,3,2,8000,24\nUPS,2,1,50000,8\nPLC,1,1,90000,4\n"
TRAINS = "System,Item,Qty\nFeed > A,Pump,2\nFeed > A,Valve,1\nFeed > B,Pump,1\n,PLC,1"


def sizes(draft):
    return [(group.id, group.count, group.need) for group in draft.model.groups]


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        f"Plant 4, as built\n\n{LIST}Total,6,4,,\nSource: vendor data\n",
        LIST.replace(",", ";"),
        LIST.replace("Equipment,Qty,Required", "Name,N,K"),
        LIST.replace("Equipment,Qty,Required", "Wat,No. of units,Min. required"),
        LIST.replace("MTBF (h),MTTR (h)", "MTBF,MTTR\n,,,h,h"),
    ],
)
def test_components_are_in_series_and_each_k_out_of_n(imported, text):
    parts = [(3, 2, 8000, 24), (2, 1, 50000, 8), (1, 1, 90000, 4)]
    up = prod(binom.sf(k - 1, n, mtbf / (mtbf + mttr)) for n, k, mtbf, mttr in parts)
    assert solve(imported(text).model).value == pytest.approx(1 - up, rel=1e-8)


@pytest.mark.parametrize(
    ("headings", "cells", "count", "need"),
    [
        ("Qty", "3", 3, 3),
        ("Redundancy", "2oo3", 3, 2),
        ("Required", "2 of 3", 3, 2),
        ("Qty,Redundancy", "4,N+1", 4, 3),
        ("Qty,Redundancy", "4,2N", 4, 2),
        ("Configuration", "3 x 50%", 3, 2),
        ("Qty,Arrangement", "3,Parallel", 3, 1),
    ],
)
def test_ways_to_state_redundancy(imported, headings, cells, count, need):
    assert sizes(imported(f"Item,{headings}\nFan,{cells}", defaults=RATES)) == [("Fan", count, need)]


def test_a_missing_quantity_is_one_and_is_noted(imported):
    draft = imported("Item,Qty\nPump,n/a\nUPS,\nFan,1", defaults=RATES)
    assert sizes(draft) == [("Pump", 1, 1), ("UPS", 1, 1), ("Fan", 1, 1)]
    assert "The file gives no quantity for 'Pump' and 'UPS', so took one unit." in draft.notes


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Qty,Required", "2,3", "3 are required, but the quantity is 2"),
        ("Qty,Redundancy", "2,2oo3", "does not fit a quantity of 2"),
        ("Redundancy", "N+1", "needs a quantity"),
        ("Qty,Redundancy", "2,some", "is not a redundancy"),
    ],
)
def test_a_redundancy_that_cannot_be_is_named(imported, headings, cells, cause):
    (question,) = imported(f"Item,{headings}\nFan,{cells}", defaults=RATES).questions
    assert question.text.startswith("line 2")
    assert cause in question.text


def test_rows_of_a_subsystem_can_back_each_other_up(imported):
    text = "Subsystem,Item,Arrangement\nPower,Mains,parallel\nPower,Diesel,parallel\nControl,PLC,series"
    assert solve(imported(text, defaults=RATES).model).value == pytest.approx(1 - 0.99 * 0.9)


def test_subsystems_are_in_series_until_the_user_says_otherwise(imported):
    def up(**answers):
        return 1 - solve(imported(TRAINS, defaults=RATES, **answers).model).value

    assert up() == pytest.approx(0.9**5)
    assert up(needs={"Feed": 1}) == pytest.approx((1 - (1 - 0.9**3) * 0.1) * 0.9)
    # Two of the three, where the pair of pumps counts once.
    regrouped = up(subsystems={"PLC": "Feed>A"}, needs={"Feed > A": 2})
    assert regrouped == pytest.approx((0.81 * 0.99 + 0.19 * 0.81) * 0.9)
    with pytest.raises(InputError, match="did you mean 'Feed'"):
        up(needs={"Fed": 1})


def test_a_list_of_bare_names_is_taken_at_the_users_word(imported):
    draft = imported("Part,Maker\nPump,Acme\nFan,Bolt", equipment=True, defaults=RATES)
    assert sizes(draft) == [("Pump", 1, 1), ("Fan", 1, 1)]
