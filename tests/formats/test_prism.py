import ast
import re
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, load_model, solve
from engine.formats.prism import PROPERTIES, to_prism
from engine.model.document import model_from_document
from tests.formats.prism_chain import chain_of
from tests.random_models import random_model
from tests.systems import one_group


def test_a_pair_with_one_crew():
    lines = [line.strip() for line in to_prism(one_group(crews=1)).splitlines()]
    assert "[] j0_0 > 0 & waiting = 0 -> 1.0 * j0_0 : (j0_0' = j0_0 -1);" in lines
    assert 'label "down" = !(f0 <= 1);' in lines


def test_a_name_cannot_break_out_of_its_comment():
    model = replace(load_model("bridge"), name="x\nendmodule")
    assert to_prism(model).splitlines().count("endmodule") == 1


def ring(size):
    return {
        "links": [{"from": f"n{at}", "to": f"n{(at + 1) % size}"} for at in range(size)],
        "up_when": {"connected": "all"},
    }


def parts(size, **up_when):
    names = [f"c{at}" for at in range(size)]
    return {
        "components": [{"id": name} for name in names],
        "up_when": {key: value or names for key, value in up_when.items()},
    }


def depth_of(node):
    return 1 + max(map(depth_of, ast.iter_child_nodes(node)), default=0)


@pytest.mark.parametrize(
    ("document", "fewest_down"),
    [
        (ring(200), 2),
        (parts(600, all=None), 1),
        (parts(600, any=None), 600),
        (parts(600, at_least=598, of=None), 3),
    ],
    ids=["ring", "series", "parallel", "vote"],
)
def test_long_chains_are_shallow_trees_that_mean_the_same(document, fewest_down):
    """Python groups a chain from the left, as PRISM does."""
    model = model_from_document({"defaults": {"failure_rate": 0.001, "repair_rate": 1}, **document})
    text = to_prism(model)
    label, total = (re.search(rf"{name} = (.*);", text)[1] for name in ('label "down"', "formula failed"))
    label = re.sub(r"f\d+ >= \d+", r"(\g<0>)", label).replace("!", "0 == ")
    trees = [ast.parse(each, mode="eval") for each in (label, total)]
    assert max(map(depth_of, trees)) < 70
    for down in (fewest_down - 1, fewest_down):
        state = {f"f{at}": int(at >= model.units - down) for at in range(model.units)}
        assert [eval(compile(tree, "", "eval"), state) for tree in trees] == [down == fewest_down, down]


KINDS = {"plain": {}, "depends": {"depends": True}, "coupled": {"coupled": True}}


@pytest.mark.parametrize(("kind", "seeds"), [("plain", 15), ("depends", 10), ("coupled", 60)])
def test_the_program_has_the_exact_solvers_values(kind, seeds):
    for seed in range(seeds):
        model = random_model(seed, most_units=4, **KINDS[kind])
        generator, labels = chain_of(to_prism(model))
        up = ~labels["down"]
        found = {"mttf": np.linalg.solve(-generator[np.ix_(up, up)], np.ones(up.sum()))[0]}
        assert np.flatnonzero(labels["all_up"]).tolist() == [0]
        if not model.never_repaired:
            balance = np.vstack([np.ones(len(up)), generator.T[1:]])
            found["unavailability"] = np.linalg.solve(balance, np.eye(len(up))[0])[~up].sum()
        assert found == pytest.approx({name: solve(model, name).value for name in found}, rel=1e-7), seed


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", KINDS)
def test_storm_finds_the_exact_solvers_values(kind, seed, tmp_path):
    stormpy = pytest.importorskip("stormpy")
    model, path = random_model(seed, most_units=5, **KINDS[kind]), tmp_path / "model.prism"
    path.write_text(text := to_prism(model))
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    offered = [measure for measure in PROPERTIES if f"// {measure}: " in text]
    assert offered == (["mttf"] if model.never_repaired else [*PROPERTIES])
    for measure in offered:
        properties = stormpy.parse_properties(PROPERTIES[measure], program)
        chain = stormpy.build_model(program, properties)
        value = stormpy.model_checking(chain, properties[0]).get_value(chain.initial_states[0])
        assert value == pytest.approx(solve(model, measure).value, rel=1e-3)


def test_what_cannot_be_spelled_out_is_refused_by_name(monkeypatch):
    document = {"defaults": {"failure_rate": 0.001, "repair_rate": 1}, **parts(50, any=None)}
    stocked = {
        "stocks": [{"id": "s", "size": 1, "lead_time": 9}],
        "defaults": document["defaults"] | {"stock": "s"},
    }
    with pytest.raises(InputError, match="50 units that wait for parts of one stock"):
        to_prism(model_from_document(document | stocked))
    monkeypatch.setattr("engine.formats.prism.moves.MAX_PRISM_COMMANDS", 1000)
    surge = {"id": "surge", "mttf": 9, "strikes": document["up_when"]["any"], "probability": 0.5}
    with pytest.raises(InputError, match="with its common causes, needs more than"):
        to_prism(model_from_document(document | {"common_causes": [surge]}))
