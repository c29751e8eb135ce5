import pytest

from engine import load_model
from engine.analysis.field_usage import usage_of
from engine.formats.presets import preset
from engine.model.document import model_from_document
from engine.reporting.assumptions import assumptions_of, left_out, small_figure_remark
from engine.reporting.dependency_words import couplings_in_words, dependency_tables
from engine.reporting.report import report_html
from engine.settings import Settings
from tests.saved_runs import finished
from tests.service_models import RING

PAIR = {"id": "pair", "count": 2, "need": 1, "failure_rate": 0.001, "repair_rate": 1}


@pytest.mark.parametrize(
    ("change", "said", "unsaid"),
    [
        ({}, "Nodes cannot fail", "standby"),
        ({}, "There is no common cause", "The only common cause"),
        ({}, "Crews are unlimited", "lacks rates"),
        ({"repair": {"crews": 1}}, "waits for a spare part", "Crews are unlimited"),
        ({"nodes": [{"id": "a", "mttf": 9, "mttr": 1}]}, "3 cannot fail: b, c and d", "Nodes cannot"),
        ({"components": [PAIR | {"active": 1, "standby_factor": 0}]}, "never fails to start", "lacks rates"),
        ({"components": [PAIR | {"failure_rate": 0}]}, "pair cannot fail", "Links cannot"),
        (
            {"components": [PAIR, PAIR | {"id": "feed", "propagates": [{"to": "pair", "probability": 0.1}]}]},
            "a failure of feed may take other units down",
            "There is no common cause",
        ),
        ({"defaults": {"down_probability": 0.1}}, "lacks rates", "Rates are constant"),
    ],
)
def test_what_is_left_out_follows_from_the_model(change, said, unsaid):
    words = " ".join(left_out(model_from_document(RING | change)))
    assert said in words
    assert unsaid not in words


def test_only_a_very_small_figure_gets_a_remark_which_names_the_causes():
    ring = model_from_document(RING)
    remark = small_figure_remark(ring, 1 / (8760 * 5000))
    assert "failures of nodes, common causes and human error" in remark
    assert "One hour lost to them in 5,000 years would double the downtime" in remark
    assert "nodes" not in small_figure_remark(preset("database"), 1e-9)
    assert "dominate" in small_figure_remark(ring, 1e9, "mttf")
    for value, measure in ((1e-5, "unavailability"), (0, "unavailability"), (1e4, "mttf"), (1e-9, "gamma")):
        assert not small_figure_remark(ring, value, measure)


FEED = PAIR | {"id": "feed", "count": 1}
DEPOT = {"repair": {"pools": [{"id": "depot", "crews": 1}]}}
SHELF = {"stocks": [{"id": "shelf", "size": 2, "lead_time": "3 d"}]}
SURGE = {"common_causes": [{"id": "surge", "mttf": "20 yr", "strikes": ["pair"], "probability": 0.3}]}
INDEPENDENT, AT_ONCE = "Units fail independently", "begins as soon as it fails"


def pair_with(keys, more=None):
    return model_from_document({"components": [PAIR | keys, FEED], "up_when": "pair"} | (more or {}))


@pytest.mark.parametrize(
    ("keys", "more", "said", "unsaid"),
    [
        ({}, {}, [INDEPENDENT, AT_ONCE, "waits for a crew or a spare part"], ["table", "only common"]),
        ({"depends_on": "feed"}, {}, ["counts as down", "the loss of what pair depends on"], [INDEPENDENT]),
        ({"depends_on": "feed", "failure_rate": 0}, {}, ["counts as down"], ["cannot fail"]),
        ({"beta": 0.05}, {}, ["at 5% of one unit's", "is the beta factor of pair"], [INDEPENDENT]),
        ({}, SURGE, ["Shocks come at random: surge", "The only common cause is surge"], [INDEPENDENT]),
        (
            {"rate_factors": [{"while_down": "feed", "factor": 3}]},
            {},
            ["While feed is down, the failure rate of pair is multiplied by 3", "There is no common cause"],
            [INDEPENDENT, "Rates are constant"],
        ),
        (
            {"standby_for": "feed"},
            {},
            ["While feed works, each unit of pair is a spare", "never fails to start"],
            [INDEPENDENT],
        ),
        (
            {"rate_factors": [{"while_down": {"at_least": 2, "of": ["pair"]}, "factor": 0}]},
            {},
            ["Unless pair has 2 of 2 up, no unit of pair fails"],
            [INDEPENDENT],
        ),
        ({"active": 1, "start_failure": 0.02}, {}, ["at 2% of its calls"], ["never fails to start"]),
        ({}, {"fails_while_down": False}, ["Nothing fails while the system is down"], [INDEPENDENT]),
        ({"repairable": False, "repair_rate": None}, {}, ["pair is never repaired"], [AT_ONCE]),
        ({"pool": "depot"}, DEPOT, ["its own pool"], [AT_ONCE, "Crews are unlimited", "for a crew"]),
        (
            {"pool": "depot"},
            {"repair": {"crews": 1, "pools": [{"id": "depot"}]}},
            ["Crews are unlimited"],
            ["Repairs share"],
        ),
        (
            {"stock": "shelf"},
            SHELF,
            ["shelf is empty", "No repair of feed waits"],
            [AT_ONCE, "crew or a spare part"],
        ),
        ({"repair_delay": 2}, {}, ["pair waits 2 hours on average"], [AT_ONCE]),
        ({}, {"repair": {"start_at": 2}}, ["only once 2 units are down"], [AT_ONCE, "for a crew"]),
        ({"repair_together": True}, {}, ["For pair, one repair mends all"], ["only common"]),
    ],
)
def test_each_feature_is_stated_and_nothing_denies_it(keys, more, said, unsaid):
    model = pair_with(keys, more)
    words = " ".join([*assumptions_of(usage_of(model, [Settings(measure="mttf")])), *left_out(model)])
    assert [each for each in said if each not in words] == []
    assert [each for each in unsaid if each in words] == []


def test_pools_stocks_common_causes_and_dependencies_have_tables():
    model = pair_with({"pool": "depot", "stock": "shelf", "depends_on": "feed"}, DEPOT | SHELF | SURGE)
    cells = {title: [list(row.values()) for row in rows] for title, rows in dependency_tables(model).items()}
    assert cells == {
        "Dependencies": [["pair", "feed works"]],
        "Common causes": [["surge", "20 years", "pair", "30%"]],
        "Pools of crews": [
            ["(no pool)", "unlimited", "–", "feed"],
            ["depot", "1", "the unit that has waited longest is repaired next", "pair"],
        ],
        "Stocks of spare parts": [["shelf", "2", "3 days", "pair"]],
    }
    assert list(dependency_tables(model, through_time=False)) == ["Dependencies"]
    assert dependency_tables(pair_with({})) == {}


def test_a_report_and_a_notebook_show_the_tables_with_names_as_text():
    name = "<img src=x>"
    document = {
        "components": [PAIR | {"pool": name, "stock": name}],
        "repair": {"pools": [{"id": name}]},
        "stocks": [{"id": name, "size": 1, "lead_time": 9}],
        "common_causes": [{"id": name, "mttf": 99, "strikes": ["pair"]}],
        "up_when": "pair",
    }
    model = model_from_document(document)
    report = report_html(finished([Settings(scheme="bfb", samples=500)], document))
    for html in (report, model._repr_html_()):
        assert name not in html
        assert html.count("&lt;img src=x&gt;</td>") == 3
        assert "Stocks start full" in html


def test_a_figure_that_differs_for_every_group_takes_only_a_few_sentences():
    groups = [PAIR | {"id": f"g{n}", "beta": n / 1000} for n in range(1, 101)]
    lines = list(couplings_in_words(model_from_document({"components": groups, "up_when": "g1"})))
    assert lines[8:] == ["The model file has 92 further beta factors."]


def test_beside_other_answers_independence_is_said_of_the_snapshot_alone():
    model, snapshot = load_model("data-centre"), Settings(measure="static-unreliability")
    alone, mixed = (
        " ".join(assumptions_of(usage_of(model, each))) for each in ([snapshot], [snapshot, Settings()])
    )
    assert "Each unit is down independently" in alone
    assert "In a snapshot, each unit is down independently" in mixed


def test_the_weather_is_not_said_to_need_no_spare_part():
    assert "spare part" not in " ".join(left_out(load_model("germany50-depots")))
