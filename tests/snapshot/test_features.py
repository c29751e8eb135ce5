"""A snapshot honours each dependency and each kind of repair logistics, or says that it does not."""

import math

import pytest

from engine import InputError, solve
from engine.measures import STATIC
from engine.model.document import model_from_document
from engine.snapshot.chances import ignored_by_snapshot

POOL = {"repair": {"crews": 1, "pools": [{"id": "depot"}]}}


def pumps(keys, **of_model):
    feed = {"id": "feed", "mttf": 500, "mttr": 3}
    own = {"id": "pumps", "count": 2, "mttf": 100} | ({"mttr": 4} if keys.get("repairable", True) else {})
    return model_from_document({"components": [feed, own | keys], "up_when": "pumps", **of_model})


@pytest.mark.parametrize(
    "model",
    [
        pumps({"depends_on": "feed"}),
        pumps({"repair_delay": 7}),
        pumps({"pool": "depot"}, **POOL),
        pumps({"count": 1, "beta": 0.3, "repair_together": True}),
    ],
    ids=["depends_on", "delay", "pools without a queue", "one unit"],
)
def test_what_keeps_units_independent_is_honoured(model):
    assert ignored_by_snapshot(model) is None
    assert solve(model, STATIC).value == pytest.approx(solve(model, "unavailability").value, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (pumps({"beta": 0.1}), "beta factors"),
        (pumps({"rate_factors": [{"while_down": "feed", "factor": 9}]}), "rates that change"),
        (pumps({"standby_for": "feed", "start_failure": 0.1}), "other parts and failures to start"),
        (pumps({"repair_together": True}), "repaired together"),
        (pumps({"stock": "s"}, stocks=[{"id": "s", "size": 1, "lead_time": 9}]), "stocks"),
        (pumps({"pool": "d"}, repair={"pools": [{"id": "d", "crews": 1}]}), "waiting for a repair crew"),
        (pumps({}, common_causes=[{"id": "c", "mttf": 999, "strikes": ["pumps"]}]), "common causes"),
        (pumps({}, fails_while_down=False), "stop while the system is down"),
        (pumps({}, repair={"start_at": 2}), "deferred repair"),
    ],
)
def test_what_ties_units_together_is_named(model, words):
    assert words in ignored_by_snapshot(model)


def test_parts_that_are_never_repaired_need_a_horizon():
    model = pumps({"repairable": False})
    assert ignored_by_snapshot(model) is None
    assert solve(model, STATIC, horizon=10).value == pytest.approx(math.expm1(-0.1) ** 2)
    with pytest.raises(InputError, match=r"'pumps' are never repaired.*give a horizon"):
        solve(model, STATIC)
