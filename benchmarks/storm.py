"""The model checker Storm on the same models, through the export to the PRISM language."""

import subprocess
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks.measuring import figure, in_fresh_process, median_run, print_table
from engine import InputError, load_model
from engine.formats.prism import PROPERTIES, to_prism

SECONDS, GIGABYTES = 30, 8
_CASES = [
    ("bridge", "unavailability"),
    ("plant-fcfs", "unavailability"),
    ("plant-fcfs", "mttf"),
    ("three-types-n12-eps0.1", "unavailability"),
    ("three-types-n12-eps0.001", "gamma"),
    ("three-types-n12-eps0.001", "unavailability"),
    ("database", "gamma"),
    ("database", "mttf"),
    ("computer-balanced", "mttf"),
    ("computer-balanced", "unavailability"),
    ("threshold-80", "gamma"),
    ("network21", "unavailability"),
    ("ladder100", "unavailability"),
]
_SOLVE = """
import json, resource, time, stormpy
resource.setrlimit(resource.RLIMIT_AS, ({memory}, {memory}))
started = time.perf_counter()
program = stormpy.parse_prism_program({path!r}, prism_compatibility=True)
properties = stormpy.parse_properties({text!r}, program)
chain = stormpy.build_model(program, properties)
result = stormpy.model_checking(chain, properties[0], only_initial_states=True)
value = result.get_value(chain.initial_states[0])
print(json.dumps([value, time.perf_counter() - started]))
"""


def report() -> None:
    if find_spec("stormpy") is None:
        print("Skipped: `pip install stormpy` to run this part.")
        return
    print_table(("Model", "Measure", "Storm", "`auto` to ±0.1%", "Quicker"), _rows())


def _rows() -> Iterator[list[str]]:
    for name, measure in _CASES:
        ours = median_run(name, repeats=3, measure=measure, precision=0.001)
        theirs, seconds = _storm(name, measure)
        answer = f"{ours.interval.estimate:.4g} in {figure(ours.seconds)} s"
        yield [f"`{name}`", measure, theirs, answer, "Storm" if seconds < ours.seconds else "`auto`"]


def _storm(name: str, measure: str) -> tuple[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.prism"
        try:
            path.write_text(to_prism(load_model(name)), encoding="utf-8")
            script = _SOLVE.format(memory=GIGABYTES * 2**30, path=str(path), text=PROPERTIES[measure])
            value, seconds = in_fresh_process(script, SECONDS)
        except InputError:
            return "too large to export", SECONDS
        except subprocess.TimeoutExpired:
            return f"no answer in {SECONDS} s", SECONDS
        except subprocess.CalledProcessError:
            return f"failed within {GIGABYTES} GB", SECONDS
    return f"{value:.4g} in {figure(seconds)} s", seconds
