import json
import re

import pytest

from engine.errors import InputError
from engine.formats.model_file import document_from_text, document_to_text, model_from_text
from engine.model.conditions import Connected

GOOD = """\
format: 1
defaults: {failure_rate: 1e-3, repair_rate: 0.5}
repair: {crews: 1, discipline: fcfs}
links:
  - {id: north, from: a, to: b}
  - {id: south, from: b, to: c, count: 2}
components:
  - {id: power, mttf: 2 yr, mttr: 30 min}
up_when: {all: [power, {connected: [a, c]}]}
"""


def test_a_groups_own_mean_times_override_default_rates():
    north, _, power = model_from_text(GOOD).groups
    assert (north.failure_rate, north.modes[0].repair_rate) == (1e-3, 0.5)
    assert (power.failure_rate, power.modes[0].repair_rate) == (1 / 17520, 2)


def test_defaults_do_not_make_a_node_fail():
    model = model_from_text(GOOD + "nodes: [{id: a, x: 0, y: 0}, {id: b, mtbf: 100, mttr: 1}]")
    assert [group.id for group in model.groups if group.kind == "node"] == ["b"]


def test_names_are_text_whatever_they_look_like():
    model = model_from_text(
        "defaults: {failure_rate: 1, repair_rate: 9}\n"
        "links: [{from: 1, to: no}, {from: no, to: 007}, {from: 007, to: 1.10}, {from: '1', to: no}]\n"
        "up_when: {connected: ['1', 1.10]}"
    )
    assert [node.id for node in model.nodes] == ["1", "no", "007", "1.10"]
    assert [group.id for group in model.groups] == ["1-no", "no-007", "007-1.10", "1-no#2"]
    assert model.up_when == Connected(("1", "1.10"))


def test_json_and_rewritten_yaml_give_the_same_model():
    document = document_from_text(GOOD)
    assert model_from_text(json.dumps(document, indent="\t")) == model_from_text(GOOD)
    assert model_from_text(document_to_text(document)) == model_from_text(GOOD)


def test_the_fingerprint_follows_behaviour_and_not_looks():
    fingerprint = model_from_text(GOOD).fingerprint
    assert model_from_text(GOOD + "name: Other\nnodes: [{id: c, x: 3, y: 1}]").fingerprint == fingerprint
    assert model_from_text(GOOD.replace("crews: 1", "crews: 2")).fingerprint != fingerprint


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("count: 2", "failure_rate: -1", "line 6: link 'south', failure_rate: cannot be negative"),
        ("count: 2", "cuont: 2", "line 6: link 'south', cuont: unknown key; did you mean 'count'?"),
        ("count: 2", "count: 2, need: 3", "link 'south', need: is 3, but the group has only 2"),
        ("count: 2", "count: 1.5", "count: should be a whole number"),
        ("count: 2", "count: 1000000000", "count: must be at most 1,000,000"),
        ("count: 2", "count: 2, count: 3", "the key 'count' is given twice"),
        ("count: 2", "mttf: 3, failure_rate: 1", "give failure_rate or mttf, not both"),
        ("count: 2", "repair_rate: 0", "repair_rate: must be above zero"),
        ("count: 2", "standby_factor: 2", "standby_factor: must be at most 1"),
        ("count: 2", "modes: [{probability: 0.5, repair_rate: 1}]", "modes: the probabilities sum to 0.5"),
        ("count: 2", "propagates: [{to: powr, probability: 0.1}]", "no group 'powr'; did you mean 'power'?"),
        ("id: south", "id: north", "line 6: link 'north', id: 'north' is already the id of a link"),
        ("from: b, to: c", "from: b, to: b", "joins node 'b' to itself"),
        ("from: b, to: c", "from: b", "link 'south', to: is missing"),
        ("[a, c]", "[a, z]", "line 9: up_when, all, item 2, connected, item 2: there is no node 'z'"),
        (
            "from: b, to: c",
            "from: d, to: c",
            "down from the start, with every unit working: 'a' does not reach 'c'",
        ),
        ("connected: [a, c]", "flow: {from: a, to: c, at_least: 2}", "at most 1 of the 2 flows"),
        ("{all: [power,", "{any: [power], all: [", "needs exactly one of"),
        ("{all: [power,", "{all: [a,", "node 'a' has no failure data"),
        ("failure_rate: 1e-3, ", "", "link 'north': has no failure_rate or mttf"),
        ("crews: 1", "crews: 0", "repair, crews: should be a whole number from 1, or 'unlimited'"),
        ("fcfs", "fifo", "'fifo' is not a repair discipline"),
        ("format: 1", "format: 2", "this version of Raresight reads format 1"),
        ("format: 1", "time_unit: fortnight", "'fortnight' is not a unit of time"),
        ("links:", "links: [", "is not valid YAML"),
    ],
)
def test_a_fault_is_named_with_its_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=f"^plant.yaml.*{re.escape(message)}"):
        model_from_text(GOOD.replace(old, new), "plant.yaml")


def test_a_system_that_can_never_fail_is_refused():
    text = GOOD.replace("{all:", "{any:").replace("mttf: 2 yr", "failure_rate: 0")
    with pytest.raises(InputError, match="can never fail"):
        model_from_text(text)
    struck = text.replace("count: 2", "propagates: [{to: power, probability: 0.1}]")
    assert model_from_text(struck).failing == {0, 1, 2}


def test_down_probabilities_alone_make_a_model_but_not_a_repairable_one():
    model = model_from_text("components: [{id: a, down_probability: 0.1}]\nup_when: a")
    with pytest.raises(InputError, match="component 'a' has a down_probability, but"):
        model.require_rates()
