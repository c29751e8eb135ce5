"""Groups are merged into a bank only where no dependency or repair rule tells them apart."""

import pytest

from engine.model.document import model_from_document
from engine.structure.banks import banks_of

SURGE = {"id": "surge", "mttf": 1000}


def banks_with(of_c=None, of_feed=None, **of_model):
    components = [{"id": "a"}, {"id": "b"}, {"id": "c", **(of_c or {})}, {"id": "feed", **(of_feed or {})}]
    up_when = {"at_least": 2, "of": ["a", "b", "c"]}
    document = {"defaults": {"mttf": 100, "mttr": 1}, "components": components, "up_when": up_when}
    return banks_of(model_from_document(document | of_model))


@pytest.mark.parametrize(
    "keys",
    [
        {"of_c": {"depends_on": "feed"}},
        {"of_c": {"standby_for": "feed"}},
        {"of_c": {"rate_factors": [{"while_down": "feed", "factor": 2}]}},
        {"of_c": {"beta": 0.1}},
        {"of_c": {"repair_together": True}},
        {"of_c": {"repair_delay": 1}},
        {"of_c": {"repairable": False}},
        {"of_c": {"pool": "depot"}, "repair": {"pools": [{"id": "depot"}]}},
        {"of_c": {"stock": "shelf"}, "stocks": [{"id": "shelf", "size": 1, "lead_time": 5}]},
        {"of_feed": {"depends_on": "c"}},
        {"of_feed": {"standby_for": "c"}},
        {"of_feed": {"rate_factors": [{"while_down": "c", "factor": 2}]}},
        {"common_causes": [SURGE | {"strikes": ["a", "b"]}]},
    ],
    ids=str,
)
def test_a_group_that_differs_or_is_read_stays_apart(keys):
    assert banks_with(**keys).members == ((0, 1), (2,), (3,))


def test_a_common_cause_strikes_the_bank_in_place_of_its_members():
    banks = banks_with(common_causes=[SURGE | {"strikes": ["c", "b", "a"]}])
    assert (banks.members, banks.model.common_causes[0].strikes) == (((0, 1, 2), (3,)), ("a",))
