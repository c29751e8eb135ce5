"""Models from dicts, graphs and tables are the models that files give."""

import warnings
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import raresight as rs
from engine.cli import app
from engine.formats.presets import preset_document

pytestmark = pytest.mark.filterwarnings("ignore::engine.InputWarning")
RATES = {"failure_rate": "0.001/h", "mttr": "10 h"}
DOWN = 0.01 / 1.01  # the share of time for which such a unit is down


def notes_of(make, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        make(*arguments, **options)
    assert {(each.category, each.filename) for each in caught} <= {(rs.InputWarning, __file__)}
    return " ".join(str(each.message) for each in caught)


def imported(path, *flags):
    output = path.with_suffix(".yaml")
    assert CliRunner().invoke(app, ["import", str(path), "-o", str(output), *flags]).exit_code == 0
    return rs.load_model(output)


def test_a_dict_gives_the_model_of_its_file():
    assert rs.from_dict(preset_document("plant-fcfs")) == rs.load_model("plant-fcfs")


def test_a_dict_may_hold_tuples_numpy_and_timedeltas():
    pumps = {"id": "p", "count": np.int64(2), "mttf": np.float32(1000), "mttr": timedelta(hours=10)}
    model = rs.from_dict({"components": (pumps,), "up_when": {"all": ("p",)}, "time_unit": "d"})
    (group,) = model.groups
    assert (group.count, group.failure_rate, group.mean_repair_time) == (2, 1e-3, pytest.approx(10 / 24))


def test_a_fault_in_a_dict_is_placed():
    with pytest.raises(rs.InputError, match=r"component 'p'.*did you mean 'mttr'"):
        rs.from_dict({"components": [{"id": "p", "mttf": 9, "mtttr": 1}], "up_when": "p"})
    endless = {}
    endless["up_when"] = endless
    with pytest.raises(rs.InputError, match="nested too deeply"):
        rs.from_dict(endless)


def test_a_graph_gives_the_model_of_its_file(tmp_path):
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, {edge: {"MTBF (yr)": 1.5 + at} for at, edge in enumerate(graph.edges)})
    graph.nodes["b"].update({"MTBF (yr)": 9.0})
    nx.write_graphml(graph, tmp_path / "ring.graphml")
    from_file = imported(tmp_path / "ring.graphml", "--mttr", "4 h", "--terminal", "a", "--terminal", "c")
    assert rs.from_networkx(graph, mttr="4 h", terminals=["a", "c"]).fingerprint == from_file.fingerprint


@pytest.mark.parametrize(
    ("kind", "down"),
    [(nx.Graph, DOWN), (nx.DiGraph, DOWN), (nx.MultiGraph, DOWN**3), (nx.MultiDiGraph, DOWN**2)],
)
def test_directions_and_parallel_edges_count(kind, down):
    graph = kind([(1, (0, 2)), (1, (0, 2)), ((0, 2), 1)])
    model = rs.from_networkx(graph, terminals=[1, (0, 2)], **RATES)
    assert [node.id for node in model.nodes] == ["1", "0, 2"]
    assert rs.solve(model).value == pytest.approx(down)


def test_keys_name_links_and_nodes_fail_and_are_placed():
    graph = nx.MultiGraph(name="Pair")
    graph.add_edges_from([("a", "b", "north", {}), ("a", "b", "south", {})])
    graph.add_node("a", pos=np.array([1.0, 2.0]), **RATES)
    model = rs.from_networkx(graph, **RATES)
    assert (model.name, [group.id for group in model.groups]) == ("Pair", ["a", "north", "south"])
    assert (model.nodes[0].x, model.nodes[0].y) == (1, 2)
    assert rs.solve(model).value == pytest.approx(1 - (1 - DOWN) * (1 - DOWN**2))


def test_any_condition_and_crews_may_be_given():
    graph = nx.MultiDiGraph([((1, 1), "sink", {"capacity": 5})] * 2)
    graph.add_node("apart")
    flow = {"flow": {"from": (1, 1), "to": "sink", "at_least": 10}}
    assert "terminals" not in notes_of(rs.from_networkx, graph, up_when=flow, **RATES)
    model = rs.from_networkx(graph, up_when=flow, crews=1, **RATES)
    assert rs.solve(model).value == pytest.approx(1 - 1 / (1 + 2 * 0.01 + 2 * 0.01**2))


def test_nothing_in_a_graph_is_dropped_in_silence():
    graph = nx.Graph([(1, 2, {"weight": 3, "modes": [{"mttr": 1}]}), (2, 2)], owner="us")
    graph.add_node(1, label="Oslo", tags={"x"})
    notes = notes_of(rs.from_networkx, graph, **RATES)
    assert [
        word for word in ("weight", "modes", "owner", "label", "tags", "itself") if word not in notes
    ] == []
    assert notes_of(rs.from_networkx, nx.cycle_graph(3), **RATES) == ""


LINKS = pd.DataFrame(
    {
        "Source": [1, 2, 1],
        "Target": [2, 3, 3],
        "Failures per year": [0.5, None, 2],
        "Duration (min)": [90, 30, 45],
    }
)


def test_a_table_gives_the_model_of_its_file_and_says_what_it_guessed(tmp_path):
    LINKS.to_csv(tmp_path / "links.csv", index=False)
    from_file = imported(tmp_path / "links.csv", "--mttf", "3 yr")
    for table in (LINKS, LINKS.convert_dtypes(), LINKS.set_index(["Source", "Target"])):
        assert rs.from_pandas(table, mttf="3 yr").fingerprint == from_file.fingerprint
    notes = notes_of(rs.from_pandas, LINKS, mttf="3 yr")
    assert "'Duration (min)' as mttr (minutes)" in notes
    assert "The table gives no failure rate for 1 link (row 1); used mttf 3 yr" in notes


def test_equipment_is_named_by_the_index_and_a_timedelta_keeps_its_own_unit():
    table = pd.DataFrame(
        {"MTBF (h)": 1000, "MTTR (min)": pd.Timedelta(hours=10), "Subsystem": ["Cooling", "Cooling", None]},
        index=["fan", "pump", "power"],
    )
    model = rs.from_pandas(table, needs={"Cooling": 1})
    assert list(model.index) == ["fan", "pump", "power"]
    assert rs.solve(model).value == pytest.approx(1 - (1 - DOWN) * (1 - DOWN**2))


def test_each_question_names_the_keyword_that_answers_it():
    table = pd.DataFrame({"from": ["a"], "to": ["b"], "lambda": [8.76]})
    with pytest.raises(rs.InputError, match=r"(?s)units=\{'failure_rate': UNIT\}.*Pass mttr"):
        rs.from_pandas(table)
    model = rs.from_pandas(table, units={"failure_rate": "/yr"}, mttr=10)
    assert rs.solve(model).value == pytest.approx(DOWN)


@pytest.mark.parametrize(
    ("make", "given", "options", "cause"),
    [
        (rs.from_networkx, nx.Graph([(1, "1")]), RATES, "two nodes have the id '1'"),
        (rs.from_networkx, nx.Graph(), {}, "no edges"),
        (rs.from_networkx, nx.path_graph(2), {"terminal": [0]}, "did you mean 'terminals'"),
        (rs.from_networkx, nx.path_graph(2), {"terminals": "01"}, "must be a list"),
        (rs.from_networkx, nx.path_graph(2), {"terminals": [0, 7], **RATES}, "no node '7'"),
        (rs.from_networkx, nx.path_graph(2), {"crews": 0, **RATES}, "crews"),
        (rs.from_networkx, nx.path_graph(2), {"up_when": {"connected": [0, 7]}, **RATES}, "no node '7'"),
        (rs.from_networkx, nx.Graph([(1, 2, {"mttr": -1})]), RATES, "edge 1 to 2, column 'mttr'"),
        (rs.from_networkx, LINKS, {}, "not a DataFrame"),
        (rs.from_pandas, LINKS.replace(0.5, np.inf), RATES, "row 0.*'inf' is not a number"),
        (rs.from_pandas, LINKS.iloc[:0], {}, "empty"),
        (rs.from_pandas, LINKS[["Source", "Target", "Target"]], {}, "'Target' more than once"),
        (rs.from_pandas, "links.csv", {}, "not a str"),
        (rs.solve, "bridge", {}, "load_model"),
    ],
)
def test_bad_input_names_its_cause(make, given, options, cause):
    with pytest.raises(rs.InputError, match=cause):
        make(given, **options)


def test_pools_stocks_and_shared_risks_come_alike_from_a_graph_a_table_and_the_command_line(tmp_path):
    graph = nx.Graph()
    graph.add_edge("a", "b", depot="North", spares="cable", srlg={"D2", "D1"})
    graph.add_edge("a", "c", depot="South", spares="cable", srlg=np.array(["D1"]))
    graph.add_edge("b", "c", depot="South", srlg=[])
    table = nx.to_pandas_edgelist(graph)
    with pytest.raises(rs.InputError, match=r"no lead time for 1 stock \('cable'\)\. Pass lead_time="):
        rs.from_networkx(graph, **RATES)
    told = {"pool_crews": {"North": 1, "South": 2}, "stock_size": 3, "lead_time": timedelta(days=7)}
    told |= {"risk_mttf": "10 yr", "risk_mttr": 12, **RATES}
    model = rs.from_networkx(graph, **told)
    assert [(pool.id, pool.crews) for pool in model.pools] == [("North", 1), ("South", 2)]
    assert (model.stocks[0].size, model.stocks[0].lead_time) == (3, 168)
    assert [len(dependents) for _, dependents in model.dependency_order] == [1, 1]
    assert rs.from_pandas(table, **told).fingerprint == model.fingerprint
    assert "only for the parts that are in no pool" in notes_of(rs.from_pandas, table, crews=2, **told)

    table.assign(srlg=["D1;D2", "D1", ""]).to_csv(path := tmp_path / "links.csv", index=False)
    flags = (
        "--pool-crews 2 --pool-crews North=1 --stock-size 3 --lead-time 1wk --risk-mttf 10yr --risk-mttr 12"
    )
    assert imported(path, *flags.split(), "--mttf=1000", "--mttr=10").fingerprint == model.fingerprint
