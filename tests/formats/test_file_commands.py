"""`raresight info` and `raresight import`."""

import json
import subprocess
import sys

import pytest

from engine.formats.model_file import read_model

TABLE = "Line,From Bus,To Bus,Outage rate,Duration,Count\n[red]a,1,2,0.5,10,2\nb,2,Köln,0.25,20,1\n"


@pytest.fixture
def raresight(tmp_path):
    (tmp_path / "lines.csv").write_text(TABLE, encoding="utf-8")

    def run(*arguments):
        command = [sys.executable, "-c", "from engine.cli import main; main()", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("file", "counts"), [("lines.csv", [3, 2, 3]), ("network21", [10, 21, 42])])
def test_info_counts(raresight, file, counts):
    facts = json.loads(raresight("info", file, "--json").stdout)
    assert [facts["nodes"], facts["links"], facts["units"]] == counts


def test_info_as_json_does_not_hide_a_cell_that_it_cannot_read(raresight, tmp_path):
    (tmp_path / "list.csv").write_text("Equipment,Qty,MTBF (h),MTTR (h)\nPump,about 3,8000,24\n")
    (question,) = json.loads(raresight("info", "list.csv", "--json").stdout)["questions"]
    assert "'about 3' is not a number" in question


def test_import_asks_for_what_is_missing_and_then_writes_a_model(raresight, tmp_path):
    refused = raresight("import", "lines.csv", "-o", "model.yaml")
    assert refused.returncode == 2
    assert "--unit failure_rate=" in refused.stderr
    assert not (tmp_path / "model.yaml").exists()

    flags = ["--unit", "failure_rate=/yr", "--unit", "mttr=h", "--terminal", "1", "--terminal", "Köln"]
    assert "'Outage rate', per year" in raresight("import", "lines.csv", "-o", "model.yaml", *flags).stdout
    model = read_model(tmp_path / "model.yaml")
    assert model.up_when.nodes == ("1", "Köln")
    assert (model.links[0].id, model.links[0].failure_rate) == ("[red]a", pytest.approx(0.5 / 8760))

    assert raresight("import", "lines.csv", "-o", "lines.csv", *flags).returncode == 2
    assert (tmp_path / "lines.csv").read_text(encoding="utf-8") == TABLE


def test_a_code_page_is_named_with_a_flag(raresight, tmp_path):
    (tmp_path / "old.csv").write_bytes(TABLE.encode("cp1252"))
    assert "--encoding" in raresight("info", "old.csv").stderr
    assert "nodes: 3" in raresight("info", "old.csv", "--encoding", "cp1252").stdout


def test_a_list_of_equipment_is_grouped_with_a_flag(raresight, tmp_path):
    (tmp_path / "list.csv").write_text("Subsystem,Item,mtbf,mttr\nPower,Mains,9,1\nPower,Diesel,9,1\n")
    assert json.loads(raresight("info", "list.csv", "--json").stdout)["components"] == 2
    done = raresight("import", "list.csv", "-o", "model.yaml", "--need", "Power=1")
    assert "Power needs any one of Mains and Diesel." in done.stdout


def test_a_doubtful_separator_is_named_with_a_flag(raresight, tmp_path):
    (tmp_path / "hub.txt").write_text("a,N b,N\na,N c,N\n")
    assert "Add --separator" in raresight("info", "hub.txt").stderr
    assert "nodes: 3" in raresight("info", "hub.txt", "--separator", "space").stdout
