"""What is named as not used changes no answer, and what changes no answer for want of a reader is named."""

import copy
import random
from dataclasses import dataclass, field, replace

import pytest

from engine import InputError, Settings, estimate, solve
from engine.analysis import field_usage as usage
from engine.analysis.bearing import GROUP_FIELDS
from engine.analysis.studies.kinds import unused_in
from engine.analysis.studies.request import StudyRequest
from engine.analysis.unused_inputs import in_words, unused_inputs
from engine.formats.presets import preset, preset_names
from engine.model.document import model_from_document
from engine.model.schema import GroupKeys
from engine.model.system import Group
from engine.schemes.registry import SCHEMES
from tests import random_models

SNAPSHOT, AGED = (Settings(measure="static-unreliability", horizon=horizon) for horizon in (None, 5.0))
RATES = {"mttf": 100, "mttr": 2}
QUEUE = {"crews": 1}


def pair(a=None, b=None, **top):
    components = [{"id": "a", "count": 2, **RATES, **(a or {})}, {"id": "b", **RATES, **(b or {})}]
    return {"components": components, "up_when": {"any": ["a", "b"]}, **top}


def line(up_when, **keys):
    return {"links": [{"id": "a", "from": "s", "to": "t", "count": 2, **RATES, **keys}], "up_when": up_when}


def named(document, settings=None, typed=()):
    found = unused_inputs(model_from_document(document), [settings or Settings()], typed)
    return {" ".join([unused.name or unused.kind, *unused.groups]) for unused in found}


CONNECTED, FLOW = {"connected": ["s", "t"]}, {"flow": {"from": "s", "to": "t", "at_least": 3}}
STRIKE = {"propagates": [{"to": "a", "probability": 0.5}]}


@pytest.mark.parametrize(
    ("document", "unused"),
    [
        (pair({"standby_factor": 0.1}), {"standby_factor a"}),
        (pair({"standby_factor": 0}), {"standby_factor a"}),
        (pair({"standby_factor": 0.1, "active": 2}), {"standby_factor a"}),
        (pair({"standby_factor": 0.1, "active": 1}, {"standby_factor": 0.1}), {"standby_factor b"}),
        (pair({"priority": 1}, repair=QUEUE), {"priority a"}),
        (pair({"priority": 1}, repair=QUEUE | {"discipline": "priority"}), set()),
        (pair({"priority": 1}, repair={"crews": 3, "discipline": "priority"}), {"priority a", "discipline"}),
        (pair({"down_probability": 0.1}), {"down_probability a"}),
        (pair({"capacity": 3, "order": 2}, directed=True), {"capacity a", "order a", "directed"}),
        (pair({"type": "x"}, types=[{"id": "x", "tested": 9, "failed": 1}]), {"type a", "types"}),
        (pair({"need": 2}, up_when={"at_least": 1, "of": ["a", "b"]}), {"need a"}),
        (pair({"need": 2}, up_when={"any": ["a", {"at_least": 3, "of": ["a", "b"]}]}), set()),
        (pair(up_when="a"), {"group b"}),
        (pair(up_when="a", repair=QUEUE), set()),
        (pair(b=STRIKE, up_when="a"), set()),
        (
            pair(b={"mttf": None, "failure_rate": 0, **STRIKE}, up_when={"all": ["a", "b"]}),
            {"mttr b", "propagates b"},
        ),
        (pair({"mttf": None, "failure_rate": 0}, STRIKE), set()),
        (pair(defaults={"failure_rate": 1}), {"failure_rate"}),
        (pair(defaults={"standby_factor": 0.5}), {"standby_factor"}),
        (pair({"active": 1}, defaults={"standby_factor": 0.5}), set()),
        (line(CONNECTED, capacity=3), {"capacity a"}),
        (line(FLOW, capacity=3), set()),
        (line(FLOW, capacity=3) | {"nodes": [{"id": "s", "capacity": 1, **RATES}]}, {"capacity s"}),
    ],
)
def test_through_time(document, unused):
    assert named(document) == unused


@pytest.mark.parametrize(
    ("document", "settings", "unused"),
    [
        (pair({"down_probability": 0.1}), SNAPSHOT, {"mttf a", "mttr a"}),
        (pair({"active": 1}, STRIKE, repair=QUEUE), SNAPSHOT, {"active a", "propagates b", "crews"}),
        (pair(up_when="a", repair=QUEUE), SNAPSHOT, {"group b", "crews"}),
        (pair(), AGED, {"mttr a b"}),
        (line(CONNECTED, down_probability=0.1), AGED, {"mttf a", "mttr a", "horizon"}),
    ],
)
def test_in_a_snapshot(document, settings, unused):
    assert named(document, settings) == unused


NEVER_FAILS = {"mttf": None, "failure_rate": 0}
STORM = {"rate_factors": [{"while_down": "b", "factor": 9}]}
SHELF = [{"id": "shelf", "size": 1, "lead_time": 9, "cost": 3}]
MTTF, GAMMA = Settings(measure="mttf"), Settings(measure="gamma")


def depots(**keys):
    return {"pools": [{"id": "north", **keys}]}


def surges(*targets):
    return [{"id": f"on {name}", "mttf": 900, "strikes": [name]} for name in targets]


@pytest.mark.parametrize(
    ("document", "unused"),
    [
        (pair({"depends_on": "b"}, up_when="a"), set()),
        (pair({"depends_on": "b"}, {"count": 2, "need": 2}, up_when="a"), set()),
        (pair({"depends_on": "b"}, up_when="b", repair=QUEUE), {"depends_on a"}),
        (pair(STORM, up_when="a"), set()),
        (pair(STORM | NEVER_FAILS, up_when={"all": ["a", "b"]}), {"rate_factors a", "mttr a"}),
        (pair({"standby_for": "b", "standby_factor": 0.1}, up_when="a"), set()),
        (pair({"standby_for": "b", "start_failure": 0.1, "active": 1, **NEVER_FAILS}, up_when="a"), set()),
        (pair({"start_failure": 0.1}), {"start_failure a"}),
        (pair({"start_failure": 0.1, "active": 1}), set()),
        (pair({"beta": 0.1}, {"beta": 0.1}), {"beta b"}),
        (pair({"beta": 0.1, **NEVER_FAILS}, up_when={"all": ["a", "b"]}), {"beta a", "mttr a"}),
        (pair(NEVER_FAILS, common_causes=surges("a")), set()),
        (pair(up_when="a", common_causes=surges("b")), {"group b", "common_causes"}),
        (pair(up_when="a", common_causes=surges("a", "b")), {"group b", "the common cause 'on b'"}),
        (pair({"repair_together": True}, {"repair_together": True}), {"repair_together b"}),
        (pair({"pool": "north"}, repair=depots(discipline="shared")), {"discipline of the pool 'north'"}),
        (pair({"pool": "north", "priority": 1}, repair=depots(crews=1, discipline="priority")), set()),
        (
            pair(defaults={"pool": "north"}, repair=depots() | {"crews": 2, "start_at": 2}),
            {"crews", "start_at"},
        ),
        (pair(b={"pool": "north"}, up_when="a", repair=depots() | QUEUE), {"group b", "pools"}),
        (pair(up_when="a", repair={"start_at": 2}), set()),
        (pair(defaults={"stock": "shelf"}, up_when="a", stocks=SHELF), set()),
        (pair(b={"stock": "shelf"}, up_when="a", stocks=SHELF), {"group b", "stocks"}),
        (pair({"cost": 1, "repair_delay": 1}, defaults={"cost": 2}, repair={"cost": 3}), set()),
        (pair(fails_while_down=False), set()),
    ],
)
def test_dependencies_and_logistics(document, unused):
    assert named(document) == unused


def test_what_depends_on_the_measure():
    assert named(pair(fails_while_down=False), MTTF) == {"fails_while_down"}
    assert named(pair(up_when="a"), GAMMA) == set()
    assert named(pair({"mttr": None, "repairable": False}), MTTF) == set()
    assert named(pair({"depends_on": "b", "repair_delay": 3}, up_when="a"), SNAPSHOT) == set()
    assert named(pair({"repair_delay": 3}), AGED) == {"mttr a b", "repair_delay a"}
    coupled = pair(
        STORM | {"beta": 0.1, "stock": "shelf"}, up_when="a", stocks=SHELF, common_causes=surges("a")
    )
    assert named(coupled, SNAPSHOT) == {
        *("rate_factors a", "beta a", "stock a"),
        *("stocks", "common_causes", "group b"),
    }


def without(document, unused):
    """The document with other values for the failure rates of an unused group, or without an unused key."""
    changed = copy.deepcopy(document)
    for entry in (*changed["nodes"], *changed["links"], *changed["components"]):
        if entry["id"] in unused.groups and unused.kind == "group":
            entry["failure_rate"] *= 2
        elif entry["id"] in unused.groups and unused.name in entry:
            entry[unused.name] = VALUES[unused.name][1] if unused.name in ("repair_rate", "modes") else None
    for part in (changed, changed["repair"]) if unused.kind == "key" and not unused.groups else ():
        part.pop(unused.name, None)
    return changed


@pytest.mark.parametrize("measure", ["unavailability", "mttf", "gamma"])
def test_nothing_that_is_named_changes_a_coupled_models_exact_value(measure):
    tried = set()
    for seed in range(40):
        document = random_models.random_document(seed, coupled=True, most_units=5)
        model = model_from_document(document)
        if model.never_repaired and measure != "mttf":
            continue
        value = solve(model, measure).value
        for unused in unused_inputs(model, [Settings(measure=measure)]):
            try:
                other = model_from_document(without(document, unused))
            except InputError:
                continue  # a pool or a stock cannot go without the keys that name it
            assert solve(other, measure).value == pytest.approx(value, rel=1e-9), (seed, unused)
            tried.add(unused.name)
    assert len(tried) >= 8


# Two values for each key. A new key needs a line here or in `bearing`, and is then held to the exact solver.
VALUES = {
    "count": (2, 3),
    "need": (1, 2),
    **dict.fromkeys(("failure_rate", "repair_rate"), (0.1, 0.3)),
    **dict.fromkeys(("mttf", "mtbf", "mttr"), (4, 9)),
    "modes": tuple([{"probability": 0.5, "mttr": 1}, {"probability": 0.5, "mttr": t}] for t in (2, 5)),
    "propagates": tuple([{"to": "x", "probability": p}] for p in (0.2, 0.7)),
    "active": (1, 2),
    **dict.fromkeys(("standby_factor", "down_probability"), (0.2, 0.6)),
    "capacity": (3, 2),
    "priority": (1, -1),
    "type": ("one", "other"),
    "order": (2, 3),
}


def random_document(rng):
    def keys():
        chosen = [rng.choice(["failure_rate", "mttf", "mtbf"]), rng.choice(["repair_rate", "mttr", "modes"])]
        optional = ("need", "propagates", "active", "standby_factor", "down_probability", "priority")
        chosen += [key for key in (*optional, "type", "order") if rng.random() < 0.4]
        return {key: VALUES[key][0] for key in (*chosen, "count", "capacity")}

    outside = rng.choice(["y", {"at_least": 1, "of": ["y"]}, "x"])
    return {
        "links": [{"id": "x", "from": "s", "to": "t", **keys()}],
        "components": [{"id": "y", **keys()}],
        "repair": {"crews": rng.choice([1, "unlimited"]), "discipline": rng.choice(["fcfs", "priority"])},
        "up_when": {"all": [rng.choice([CONNECTED, FLOW]), outside]},
    }


def test_a_key_that_is_named_changes_no_exact_value_and_every_key_that_can_is_seen_to():
    assert {*VALUES, *GROUP_FIELDS, "depends_on", "cost"} == set(GroupKeys.model_fields)
    rng, moving = random.Random(1), set()
    for asked in [Settings(), SNAPSHOT, AGED] * 12:
        document = random_document(rng)
        found = unused_inputs(model_from_document(document), [asked])
        before = solve(model_from_document(document), asked.measure, horizon=asked.horizon).value
        for section in ("links", "components"):
            entry = document[section][0]
            for key in sorted(entry.keys() & VALUES.keys()):
                changed = copy.deepcopy(document)
                changed[section][0][key] = VALUES[key][1]
                after = solve(model_from_document(changed), asked.measure, horizon=asked.horizon).value
                if after != pytest.approx(before, rel=1e-9):
                    moving.add(key)
                    assert not [
                        each for each in found if entry["id"] in each.groups and each.name in (key, "")
                    ]
    assert moving == set(VALUES) - {"type", "order"}


def test_a_new_field_is_unused_until_a_rule_reads_it():
    @dataclass(frozen=True)
    class Stored(Group):
        wear: float = field(default=2.0)

    class Worn(Stored):
        def rate_with(self, failed):
            return self.wear * super().rate_with(failed)

    model = model_from_document(pair())
    groups = tuple(kind(**vars(group)) for kind, group in zip((Stored, Worn), model.groups, strict=True))
    found = usage.usage_of(replace(model, groups=groups), [Settings()])
    assert [group.id for group in found.groups_using("wear")] == ["b"]


def test_ten_thousand_unlike_links_take_one_probe(monkeypatch):
    links = [
        {"from": at, "to": at + 1, "mttf": 1000 + at, "mttr": 1, "priority": at + 2} for at in range(10_000)
    ]
    model = model_from_document({"links": links, "up_when": {"connected": "all"}})
    probes, probe = [], usage._probe
    monkeypatch.setattr(usage, "_probe", lambda *arguments: probes.append(0) or probe(*arguments))
    (words,) = in_words(unused_inputs(model, [Settings()]))
    assert words.startswith("priority of '0-1', '1-2', '2-3', '3-4' and 9,996 more: ")
    assert len(probes) == 1


def test_presets_hold_nothing_idle_but_what_their_own_studies_read():
    models = map(preset, preset_names())
    found = (unused_inputs(model, [SNAPSHOT if model.without_rates else Settings()]) for model in models)
    assert {unused.name for each in found for unused in each} == {"order", "type", "types"}


OPTIONS = {
    "bias": 0.8,
    "bias2": 0.8,
    "allocation": "even",
    "cycle_start": 1,
    "ratio": "dis",
    "time_method": "forcing",
}
MISSION = {"measure": "unreliability", "horizon": 10.0}


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        (Settings(**OPTIONS), {"bias", "bias2", "allocation", "cycle-start", "ratio", "time-method"}),
        (Settings(scheme="bfb", **OPTIONS), {"bias2", "allocation", "ratio", "time-method"}),
        (Settings(scheme="bfb", ratio="dis", cycle_start="auto"), set()),
        (Settings(scheme="blr", **MISSION, **OPTIONS | {"cycle_start": 0}), {"bias", "bias2", "ratio"}),
        (replace(SNAPSHOT, scheme="crude", cycle_start=1), {"cycle-start"}),
        (Settings(sensitivity_rate="repair"), {"sensitivity-rate"}),
        (Settings(sensitivity="a", sensitivity_rate="repair", seed=4, samples=9, confidence=0.5), set()),
    ],
)
def test_options(settings, unused):
    assert named(pair(), settings) == unused


def test_an_option_that_was_typed_counts_at_its_default_too():
    assert named(pair(), typed=["bias", "seed", "threads"]) == {"bias"}


@pytest.mark.parametrize("scheme", ["crude", "sfb", "blr"])
@pytest.mark.parametrize("question", [{}, MISSION])
def test_an_option_is_named_just_when_it_changes_no_number(scheme, question):
    model = model_from_document(pair({"mttf": 9}, {"mttf": 5}))
    plain = Settings(scheme=scheme, samples=300, **question)
    assert {option for each in SCHEMES.values() for option in each.options} == set(OPTIONS)
    before = estimate(model, plain, threads=1).interval
    for option, value in OPTIONS.items():
        if question and option == "cycle_start":
            with pytest.raises(InputError, match="a mission starts with all units up"):
                replace(plain, cycle_start=value)
            continue
        settings = replace(plain, **{option: value})
        same = estimate(model, settings, threads=1).interval == before
        assert same == bool(unused_inputs(model, [settings])), option


@pytest.mark.parametrize(
    ("kind", "unused"),
    [
        ("rates", ["discipline", "priority", "order"]),
        ("crews", ["order"]),
        ("rarity", ["discipline", "priority"]),
    ],
)
def test_a_study_uses_what_any_of_its_variants_does(kind, unused):
    document = pair({"priority": 1, "order": 2}, repair={"discipline": "priority"})
    (found,) = unused_in(StudyRequest(kind=kind, document=document, entrants=(Settings(),)))
    assert [each.name for each in found] == unused
