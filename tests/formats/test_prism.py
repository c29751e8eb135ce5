import ast
import re
from dataclasses import replace

import pytest

from engine import load_model, solve
from engine.formats.prism import PROPERTIES, to_prism
from engine.model.document import model_from_document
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


@pytest.mark.parametrize("seed", range(25))
def test_storm_finds_the_exact_solvers_values(seed, tmp_path):
    stormpy = pytest.importorskip("stormpy")
    model, path = random_model(seed, most_units=6), tmp_path / "model.prism"
    path.write_text(to_prism(model))
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    for measure, text in PROPERTIES.items():
        properties = stormpy.parse_properties(text, program)
        chain = stormpy.build_model(program, properties)
        value = stormpy.model_checking(chain, properties[0]).get_value(chain.initial_states[0])
        assert value == pytest.approx(solve(model, measure).value, rel=1e-3)
