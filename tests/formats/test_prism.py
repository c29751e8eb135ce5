from dataclasses import replace

import pytest

from engine import load_model, solve
from engine.formats.prism import PROPERTIES, to_prism
from tests.random_models import random_model
from tests.systems import one_group


def test_a_pair_with_one_crew():
    lines = [line.strip() for line in to_prism(one_group(crews=1)).splitlines()]
    assert "[] j0_0 > 0 & waiting = 0 -> 1.0 * j0_0 : (j0_0' = j0_0 -1);" in lines
    assert 'label "down" = !(f0 <= 1);' in lines


def test_a_name_cannot_break_out_of_its_comment():
    model = replace(load_model("bridge"), name="x\nendmodule")
    assert to_prism(model).splitlines().count("endmodule") == 1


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
