"""How the keys of dependencies and repair logistics are read, checked and fingerprinted."""

import pytest

from engine.errors import InputError
from engine.formats.model_file import document_from_text, document_to_text, model_from_text
from engine.formats.presets import preset
from engine.model import limits
from engine.model.condition_reader import ConditionReader
from engine.model.conditions import GroupUp
from engine.model.document import model_from_document
from engine.model.status import is_up
from engine.model.system import CommonCause, Pool, RateFactor, Stock

RATES = {"mttf": 100, "mttr": 1}
POOL = "repair: {pools: [{id: depot}]}"
STOCK = "stocks: [{id: shelf, size: 1, lead_time: 2 d}]"


def text(a="", b="", top="", defaults=""):
    """A model file with the defaults on line 1, `a` on line 3, `b` on line 4, and `top` from line 6."""
    return (
        f"defaults: {{mttf: 100, mttr: 1, {defaults}}}\ncomponents:\n"
        f"  - {{id: a, count: 3, {a}}}\n  - {{id: b, {b}}}\nup_when: a\n{top}"
    )


def read(*parts, **named):
    return model_from_text(text(*parts, **named))


def shock(keys):
    return f"common_causes: [{{id: surge, {keys}}}]"


def test_every_key_is_read_in_the_models_unit_of_time():
    model = read(
        "depends_on: b, beta: 5%, rate_factors: [{while_down: b, factor: 2}], standby_for: b, active: 2, "
        "start_failure: 1/50, pool: depot, stock: shelf, repair_delay: 6 h, repair_together: true, cost: 7",
        "repairable: false",
        "time_unit: d\nfails_while_down: false\n"
        "repair: {crews: 2, discipline: shared, start_at: 3, cost: 5, pools: [{id: depot}]}\n"
        f"{STOCK}\n{shock('mttf: 1 wk, strikes: [b, a]')}",
    )
    a, b = model.groups
    assert (a.depends_on, a.standby_for) == (GroupUp("b"), GroupUp("b"))
    assert a.rate_factors == (RateFactor(GroupUp("b"), 2),)
    assert (a.beta, a.start_failure, a.repair_delay, a.repair_together, a.cost) == (0.05, 0.02, 0.25, True, 7)
    assert (b.repairable, b.modes, model.never_repaired) == (False, (), (b,))
    assert model.crew_pools == (Pool("depot", None, "fcfs", 1),)  # it takes nothing from `repair`
    assert (model.start_at, model.crew_cost, model.fails_while_down) == (3, 5, False)
    assert model.stocks == (Stock("shelf", 1, 2),)
    assert model.common_causes == (CommonCause("surge", pytest.approx(1 / 7), ("b", "a"), 1),)


def test_defaults_are_inherited_and_none_undoes_them():
    model = read(
        b="depends_on: none, standby_for: none, pool: none, stock: none, rate_factors: [], beta: 0",
        defaults="depends_on: b, standby_for: b, pool: depot, stock: shelf, beta: 0.1, "
        "rate_factors: [{while_down: b, factor: 2}]",
        top=f"{POOL}\n{STOCK}",
    )
    heir, exempt = (
        (g.depends_on, g.standby_for, g.pool, g.stock, len(g.rate_factors), g.beta) for g in model.groups
    )
    assert heir == (GroupUp("b"), GroupUp("b"), "depot", "shelf", 1, 0.1)
    assert exempt == (None, None, None, None, 0, 0)


def test_something_may_be_called_none():
    document = {
        "defaults": RATES,
        "repair": {"pools": [{"id": "none"}]},
        "components": [{"id": "a", "depends_on": "none", "pool": "none"}, {"id": "none"}],
        "up_when": "a",
    }
    group = model_from_document(document).groups[0]
    assert (group.depends_on, group.pool) == (GroupUp("none"), "none")


def test_a_part_that_is_never_repaired_takes_no_default_about_repair():
    defaults = "pool: depot, stock: shelf, repair_delay: 1, repair_together: true"
    for keys in ("repairable: false", "repairable: false, pool: none, repair_delay: 0"):
        b = read(b=keys, defaults=defaults, top=f"{POOL}\n{STOCK}").groups[1]
        assert (b.modes, b.pool, b.stock, b.repair_delay, b.repair_together) == ((), None, None, 0, False)
    a, b = read("mttr: 2", defaults="repairable: false").groups
    assert (a.repairable, b.repairable) == (True, False)


def test_a_group_is_down_with_all_that_it_depends_on_in_turn():
    chain = [{"id": "a", "depends_on": "b"}, {"id": "b", "depends_on": "c", "failure_rate": 0}, {"id": "c"}]
    model = model_from_document({"defaults": RATES, "components": chain, "up_when": "a"})
    assert (is_up(model, [0, 0, 0]), is_up(model, [0, 0, 1])) == (True, False)
    assert (model.features, model.couplings, model.groups_behind(model.up_when)) == (
        ("depends_on",),
        (),
        {0, 1, 2},
    )


def factors(*values, on="b"):
    return f"rate_factors: [{', '.join(f'{{while_down: {on}, factor: {value}}}' for value in values)}]"


A, B, SURGE = "line 3: component 'a'", "line 4: component 'b'", "line 6: common cause 'surge'"
NO_REPAIR = "components: [{id: a, mttf: 9, mttr: 1}, {id: b, failure_rate: 0, @}]\nup_when: a\n"
FAULTS = [
    (text("pool: dpot", top=POOL), f"{A}, pool: there is no pool 'dpot'; did you mean 'depot'"),
    (text("stock: shelf"), f"{A}, stock: there is no stock 'shelf'; list it under stocks"),
    (text(defaults="pool: depot"), "line 1: defaults, pool: there is no pool 'depot'"),
    (
        text(defaults=factors(2, on="c")),
        "line 1: defaults, rate_factors, item 1, while_down: there is no group",
    ),
    (text(top=POOL), "line 6: pool 'depot': no group uses it"),
    (text(top=STOCK), "line 6: stock 'shelf': no group uses it"),
    (text(top="repair:\n  pools:\n  - id: p\n  - id: p"), "line 9: pool 'p', id: 'p' is listed twice"),
    (text("depends_on: c"), f"{A}, depends_on: there is no group 'c'"),
    (text("depends_on: a"), f"{A}, depends_on: goes in a circle: 'a' depends on itself"),
    (
        text("depends_on: b", "depends_on: {any: [a]}"),
        f"{B}, depends_on: goes in a circle: 'b' depends on 'a', which depends on 'b'",
    ),
    (
        text(defaults="depends_on: b"),
        f"{B}, depends_on: goes in a circle: 'b' depends on itself; it has that from",
    ),
    (
        text(top="links: [{id: l, from: s, to: t, depends_on: {connected: all}}]"),
        "line 6: link 'l', depends_on: goes in a circle: 'l' depends on itself (a condition on the network",
    ),
    (
        text("standby_for: {at_least: 2, of: [b]}"),
        f"{A}, standby_for: does not hold even while every unit works",
    ),
    (text(factors(1e7, 0, 1e7)), f"{A}, rate_factors: they multiply to more than the limit of 1e+12"),
    (text(factors(1e-60, 1e-60)), f"{A}, rate_factors: they multiply to less than 1e-100"),
    (text("repairable: false, mttr: 2"), f"{A}, mttr: is for a unit that is repaired"),
    (text("repairable: false, stock: shelf", top=STOCK), f"{A}, stock: is for a unit that is repaired"),
    (
        "components: [{id: a, mttf: 9}]\nup_when: a",
        "line 1: component 'a': has no repair_rate, mttr or modes; give one here or in defaults "
        "(repairable: false",
    ),
    (
        NO_REPAIR.replace("@", "standby_for: a, start_failure: 0.1"),
        "line 1: component 'b', start_failure: takes a unit down",
    ),
    (
        NO_REPAIR.replace("@", "") + shock("mttf: 9, strikes: [b]"),
        "line 3: common cause 'surge', strikes, item 1: takes down 'b', which has no repair",
    ),
    (text(top=shock("strikes: [a]")), f"{SURGE}: needs one of failure_rate and mttf"),
    (text(top=shock("mttf: 1, failure_rate: 1, strikes: [a]")), f"{SURGE}: needs one of"),
    (text(top=shock("mttf: 1, strikes: []")), f"{SURGE}, strikes: should list one or more groups"),
    (text(top=shock("mttf: 1, strikes: [a, a]")), f"{SURGE}, strikes, item 2: 'a' is listed twice"),
    (text(top=shock("mttf: 1, strikes: [a, c]")), f"{SURGE}, strikes, item 2: there is no group 'c'"),
    (text(top=shock("failure_rate: 0, strikes: [a]")), f"{SURGE}, failure_rate: is 0"),
    (text(top=shock("mttf: 1, strikes: [a], probability: 0")), f"{SURGE}, probability: is 0"),
    (text(top=shock("mttf: 1, strikes: a")), f"{SURGE}, strikes: should be a list"),
    (text("depends_on: [b]"), f"{A}, depends_on: a list needs a word before it"),
    (text("beta: 2"), f"{A}, beta: must be at most 1"),
    (text("start_failure: nan"), f"{A}, start_failure: 'nan' is not a number"),
    (text("rate_factors: 2"), f"{A}, rate_factors: should be a list"),
    (text("rate_factors: [{factor: 2}]"), f"{A}, rate_factors, item 1, while_down: is missing"),
    (text(factors(-1)), f"{A}, rate_factors, item 1, factor: must be at least 0"),
    (text("repairable: maybe"), f"{A}, repairable: should be true or false"),
    (text("pool: [depot]"), f"{A}, pool: should be text"),
    (text("repair_delay: 2/h"), f"{A}, repair_delay: '2/h' is a rate, not a time"),
    (text("cost: -1"), f"{A}, cost: must be at least 0"),
    (text(top="repair: {start_at: 0}"), "line 6: repair, start_at: must be at least 1"),
    (text(top="repair: {pools: [depot]}"), "line 6: pool 1: should be a set of keys"),
    (text(top="repair: {pools: [{id: p, crews: 0}]}"), "line 6: pool 'p', crews: should be a whole number"),
    (text(top="stocks: [{id: s, size: 1}]"), "line 6: stock 's', lead_time: is missing"),
    (
        text(top="stocks: [{id: s, size: 1.5, lead_time: 1}]"),
        "line 6: stock 's', size: should be a whole number",
    ),
]


@pytest.mark.parametrize(("file", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_a_fault_gets_one_message_with_its_line_place_and_cause(file, message):
    with pytest.raises(InputError) as caught:
        model_from_text(file)
    assert str(caught.value).startswith(f"model, {message}")
    assert "\n" not in str(caught.value)


EVERYTHING = {
    "defaults": RATES,
    "repair": {"crews": 1, "start_at": 2, "pools": [{"id": "depot", "crews": 1, "start_at": 1}]},
    "stocks": [{"id": "shelf", "size": 1, "lead_time": 9}],
    "common_causes": [{"id": "surge", "mttf": 99, "strikes": ["a"], "probability": 0.5}],
    "components": [
        {"id": "a", "count": 3, "active": 2, "rate_factors": [{"while_down": "b", "factor": 2}]},
        {"id": "b", "pool": "depot", "stock": "shelf"},
        {"id": "c"},
    ],
    "up_when": "a",
}


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield from places_in(value[step], (*path, step))


def changed(path, value):
    document = part = document_from_text(document_to_text(EVERYTHING))
    for step in path[:-1]:
        part = part[step]
    part[path[-1]] = value
    return document


GROUP_CHANGES = {
    "depends_on": "b",
    "beta": 0.1,
    "rate_factors": [{"while_down": "c", "factor": 2}],
    "standby_for": "b",
    "start_failure": 0.1,
    "repairable": False,
    "pool": "depot",
    "repair_together": True,
    "stock": "shelf",
    "repair_delay": 1,
}
CHANGES = {("components", 0, key): value for key, value in GROUP_CHANGES.items()} | {
    ("components", 0, "rate_factors", 0, "factor"): 3,
    ("repair", "start_at"): 3,
    ("repair", "pools", 0, "crews"): 2,
    ("repair", "pools", 0, "discipline"): "shared",
    ("repair", "pools", 0, "start_at"): 2,
    ("stocks", 0, "size"): 2,
    ("stocks", 0, "lead_time"): 8,
    ("common_causes", 0, "mttf"): 98,
    ("common_causes", 0, "strikes"): ["a", "b"],
    ("common_causes", 0, "probability"): 1,
    ("fails_while_down",): False,
}


def test_every_key_but_cost_changes_the_fingerprint():
    before = model_from_document(EVERYTHING).fingerprint
    after = {model_from_document(changed(path, value)).fingerprint for path, value in CHANGES.items()}
    assert len(after - {before}) == len(CHANGES)
    for path in (("components", 0), ("repair",), ("repair", "pools", 0), ("stocks", 0)):
        assert model_from_document(changed((*path, "cost"), 5)).fingerprint == before


def test_neutral_values_leave_a_simple_model_as_it_was():
    neutral = (
        "beta: 0, start_failure: 0, repairable: true, repair_delay: 0, rate_factors: [], pool: none, cost: 1"
    )
    model = read(neutral, top="fails_while_down: true\nrepair: {start_at: 1, pools: []}\nstocks: []")
    assert (model.features, model.fingerprint) == ((), read().fingerprint)


@pytest.mark.parametrize(
    ("name", "released"), [("computer-balanced", "7e9dd6510751b91e"), ("network21", "e89e57e7197f2042")]
)
def test_a_model_without_these_keys_keeps_the_fingerprint_that_saved_runs_know_it_by(name, released):
    assert preset(name).fingerprint == released


def test_any_value_in_any_place_gives_a_model_or_a_short_message():
    odd = [
        None,
        True,
        -1,
        0,
        1e308,
        float("nan"),
        "",
        "none",
        "x" * 5000,
        [],
        [[]],
        [None],
        {},
        {1: 2},
        ["a"] * 999,
    ]
    refusals = []
    for path in {*places_in(EVERYTHING), *CHANGES} - {()}:
        for value in odd:
            try:
                model_from_text(document_to_text(changed(path, value)))
            except InputError as error:
                refusals.append(str(error))
    assert len(refusals) > 500
    assert max(map(len, refusals)) < 700


def test_a_condition_in_the_defaults_is_read_once_for_the_most_links_there_can_be(monkeypatch):
    paths, original = [], ConditionReader.read
    monkeypatch.setattr(
        ConditionReader, "read", lambda self, given, *path: paths.append(path) or original(self, given, *path)
    )
    model = model_from_document(
        {
            "defaults": RATES | {"depends_on": {"any": ["mains", "diesel"]}},
            "links": [{"from": n, "to": n + 1} for n in range(limits.MAX_LINKS)],
            "components": [{"id": name, "depends_on": "none"} for name in ("mains", "diesel")],
            "up_when": {"connected": [0, 1]},
        }
    )
    assert len(paths) == 2
    assert [len(dependents) for _, dependents in model.dependency_order] == [limits.MAX_LINKS]


def test_a_long_chain_of_dependencies_is_read_and_a_long_circle_is_named_in_brief():
    chain = [{"id": f"c{n}", "depends_on": f"c{n + 1}"} for n in range(3000)]
    document = {"defaults": RATES, "components": [*chain, {"id": "c3000"}], "up_when": "c0"}
    assert not is_up(model_from_document(document), [0] * 3000 + [1])
    document["components"][-1]["depends_on"] = "c0"
    with pytest.raises(InputError, match="goes in a circle") as caught:
        model_from_document(document)
    assert len(str(caught.value)) < 300
