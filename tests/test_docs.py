"""The docs' examples run, and their links lead somewhere."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from engine import Settings, solve
from engine.cli import app
from engine.formats.model_file import model_from_text
from engine.runs.report import intervals_of
from tests.systems import draw_all, errors_from, one_group

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]


def test_the_model_file_example():
    assert 1e-6 < solve(model_from_text(example("model-file.md", "yaml"))).value < 1e-2


def test_the_python_example(capsys):
    exec(example("command-line.md", "python"), {})
    estimate, _, _, trusted, value = capsys.readouterr().out.split()
    assert (float(estimate), trusted) == (pytest.approx(float(value), rel=0.003), "True")


def test_the_new_scheme_example_is_unbiased(tmp_path):
    path = tmp_path / "tenfold.py"
    path.write_text(example("architecture.md", "python"))
    model, settings = one_group(), Settings(samples=200_000)
    plan = runpy.run_path(str(path))["tenfold"](model, settings)
    assert abs(errors_from(intervals_of(draw_all(plan, settings))["unavailability"], solve(model).value)) < 4


@pytest.mark.parametrize("line", re.findall(r"^raresight (e[^#\n]*)", PAGES[0].read_text(), re.MULTILINE))
def test_the_readmes_commands(line):
    assert CliRunner().invoke(app, shlex.split(line)).exit_code == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
