"""The keys for dependencies and repair logistics, and their names in words; see `Model.features`."""

from collections.abc import Iterable

from engine.phrases import listed

# Those of a group, each with the value that asks for nothing.
GROUP_FEATURES = {
    "depends_on": None,
    "beta": 0.0,
    "rate_factors": (),
    "standby_for": None,
    "start_failure": 0.0,
    "repairable": True,
    "pool": None,
    "repair_together": False,
    "stock": None,
    "repair_delay": 0.0,
}
_FEATURE_WORDS = {
    "depends_on": "parts that depend on others",
    "beta": "beta factors",
    "rate_factors": "failure rates that change with the state",
    "standby_for": "standby for other parts",
    "start_failure": "failures to start",
    "repairable": "parts that are never repaired",
    "pool": "pools of crews",
    "repair_together": "groups that are repaired together",
    "stock": "stocks of spare parts",
    "repair_delay": "repair delays",
    "common_causes": "common causes",
    "fails_while_down": "failures that stop while the system is down",
    "start_at": "deferred repair",
}


def features_in_words(keys: Iterable[str]) -> str:
    """Some of `Model.features` as a phrase, such as `common causes and repair delays`."""
    return listed([_FEATURE_WORDS[key] for key in keys])
