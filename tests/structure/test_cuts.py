import itertools

import networkx as nx
import pytest

from engine.exact.gamma_bound import gamma_bound
from engine.exact.solve import exact
from engine.formats.presets import preset
from engine.model.document import model_from_document
from engine.model.status import is_up
from engine.structure.cuts import all_cuts, cuts_by_chance, likeliest_cuts, smallest_cuts
from engine.structure.diagram import cut_diagram_of
from tests.random_models import random_model
from tests.structure.dependent_models import with_ducts
from tests.structure.diagram_paths import cuts_in
from tests.systems import network, ring


def holds(cut, failed):
    return all(sum(failed[group] for group in clause.groups) >= clause.failed for clause in cut.clauses)


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.parametrize("depends", [False, True])
def test_a_complete_list_holds_in_exactly_the_down_states(seed, depends):
    model = random_model(seed, most_units=9, depends=depends)
    counts = [range(group.count + 1 if at in model.failing else 1) for at, group in enumerate(model.groups)]
    states = list(itertools.product(*counts))
    down = [state for state in states if not is_up(model, state)]
    listed = likeliest_cuts(model, 1000)
    assert listed.complete
    for cuts in (listed.cuts, all_cuts(model, 1000)):
        assert [state for state in states if any(holds(cut, state) for cut in cuts)] == down
    assert smallest_cuts(model, 1)[0].size == min(map(sum, down))


@pytest.mark.parametrize("seed", range(5))
def test_the_smallest_cut_of_a_graph_is_its_edge_connectivity(seed):
    graph = nx.connected_watts_strogatz_graph(70, 6, 0.3, seed=seed)
    model = network([(*edge, 1e-4, 1) for edge in graph.edges], {"connected": "all"})
    assert smallest_cuts(model, 1)[0].size == nx.edge_connectivity(graph)


def test_a_long_ladder_lists_every_likely_cut_and_stops():
    listed = likeliest_cuts(preset("ladder1000"), 3000)
    sizes = [cut.size for cut in listed.cuts]
    assert (sizes.count(2), sizes.count(3)) == (333 + 2, 2 * 333)
    assert not listed.complete
    assert not listed.crowded


def test_a_list_that_runs_out_of_room_says_so():
    model, _ = ring(40, 1e-5, crews=1)
    assert likeliest_cuts(model, 100).crowded
    assert all_cuts(model, 100) is None
    assert len(all_cuts(model, 1000)) == 40 * 39 // 2


def test_a_rare_small_cut_ranks_behind_a_likely_large_one():
    edges = [("a", "b", 1e-12, 1), *[("b", "c", 1e-2, 1)] * 3]
    cuts = likeliest_cuts(network(edges, {"connected": ["a", "c"]}), 10).cuts
    assert [cut.size for cut in cuts] == [3, 1]


@pytest.mark.parametrize("seed", range(40))
def test_the_floor_is_below_gamma(seed):
    model = random_model(seed, stiff=seed % 2)
    assert 0 <= gamma_bound(model) <= exact(model, "gamma").value * (1 + 1e-12)


def test_the_floor_is_close_where_straight_paths_dominate():
    model = preset("database")
    assert gamma_bound(model) == pytest.approx(exact(model, "gamma").value, rel=0.01)


def in_three_ducts(up_when):
    """A 12 by 12 grid. The links across its middle are a spare one, and eleven in two ducts. A third
    holds forty links that make no cut.
    """
    links = []
    for at, (tail, head) in enumerate(nx.grid_2d_graph(12, 12).edges):
        link = {"id": f"l{at}", "from": "{}-{}".format(*tail), "to": "{}-{}".format(*head)}
        if (tail[0], head[0]) == (5, 6):
            link |= {"depends_on": "ab"[tail[1] % 2]} if tail[1] else {"id": "spare"}
        elif tail[0] == head[0] and tail[0] in (2, 3, 8, 9) and tail[1] < 10:
            link["depends_on"] = "c"
        links.append(link)
    components = [{"id": name} for name in "abc"]
    defaults = {"mttf": 1000, "mttr": 1}
    return model_from_document(
        {"defaults": defaults, "links": links, "components": components, "up_when": up_when}
    )


@pytest.mark.parametrize(
    "up_when",
    [
        {"connected": ["0-5", "11-5"]},
        {"connected": "all"},
        {"flow": {"from": "0-5", "to": "11-5", "at_least": 1}},
    ],
)
def test_a_cut_of_ducts_is_found_however_many_links_they_hold(up_when):
    model = in_three_ducts(up_when)
    cuts = likeliest_cuts(model, 300).cuts
    assert {model.index[name] for name in ("a", "b", "spare")} in [cut.groups for cut in cuts]
    for cut in (cut for cut in cuts if len(cut.clauses) == len(cut.groups)):
        assert not is_up(model, [at in cut.groups for at in range(len(model.groups))])


@pytest.mark.parametrize("seed", range(3))
def test_a_list_with_ducts_has_the_small_cuts_of_the_cut_diagram(seed):
    model = with_ducts(preset("dodecahedron-q0.001"), 6, seed, scattered=seed == 2)
    true = {frozenset(group for group, _ in cut) for cut in cuts_in(cut_diagram_of(model))}
    listed = {
        cut.groups for cut in cuts_by_chance(model, model.up_when, [1e-3] * len(model.groups), 200).cuts
    }
    assert {cut for cut in true if len(cut) <= 4} <= listed <= true
