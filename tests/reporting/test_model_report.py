import csv
import io
import json
import re
import shlex
from base64 import b64decode
from dataclasses import replace
from functools import cache

import pytest
from typer.testing import CliRunner

from engine import InputError, Settings, solve
from engine.analysis.answer.all_pairs import AllPairs
from engine.analysis.answer.calculation import Calculation
from engine.cli import app
from engine.formats.presets import preset_document
from engine.model.document import model_from_document
from engine.model.services import asking_about
from engine.reporting.comparison import COMPARISON_KINDS, against, comparison_name
from engine.reporting.markup import unbroken
from engine.reporting.model_report import REPORT_KINDS, ModelReport, is_of_model, report_name
from engine.reporting.report import report_html
from engine.reporting.run_files import FILE_KINDS, run_file_name
from tests.reporting.test_report import HOSTILE, Parsed, csv_rows
from tests.saved_runs import KINDS, finished, run_of_kind
from tests.saved_studies import PARTICULARS, PLANT, finished_study
from tests.service_models import RING

ACROSS = asking_about(RING, "across")
SHORT = [Settings(samples=2000)]


def report_of(document, runs=(), pairs=False):
    model = model_from_document(document)
    calculation = Calculation(model, rank_parts=True).complete()
    return ModelReport(document, calculation, AllPairs(model).complete() if pairs else None, runs)


def text_of(report):
    return Parsed(report.html().decode()).text


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@cache
def ring_report():
    return report_of(RING, [finished(SHORT, ACROSS, name="Across")], pairs=True)


def test_the_answer_and_its_verdict_come_first_and_the_services_worst_first():
    report = ring_report()
    text = text_of(report).partition("</style>")[0]
    hours = float(re.search(r"Downtime per year\s+([\d.]+) hours", text)[1])
    assert hours == pytest.approx(8760 * solve(report.model).value, rel=1e-3)
    in_order = ["It meets its target of 99.9%", "Services, worst first", "a reaches c", "misses"]
    in_order += ["at least 2 flows", "All pairs of nodes", "Among 6 pairs", "The weakest points"]
    in_order += ["1. Unavailability: Across", "across: a reaches c", "Nodes cannot fail", "How to repeat it"]
    assert re.search(".*".join(map(re.escape, in_order)), text, re.DOTALL)


def test_its_file_and_commands_give_its_numbers_again(tmp_path, monkeypatch):
    report = ring_report()
    parsed, data = Parsed(report.html().decode()), json.loads(report.json())
    monkeypatch.chdir(tmp_path)
    (address,) = parsed.addresses
    (tmp_path / "ring.yaml").write_bytes(b64decode(address.partition(",")[2]))
    services, pairs, run = (
        json.loads(CliRunner().invoke(app, [*shlex.split(line)[1:], "--json"]).stdout)
        for line in parsed.text.splitlines()
        if line.startswith("raresight ")
    )
    assert (services["services"], pairs["services"]) == (data["services"], data["all_pairs"]["services"])
    assert (run["service"], run["estimate"]) == ("across", data["runs"][0]["results"][0]["estimate"])


def test_its_csv_has_every_service_and_pair():
    rows = [row for row in rows_of(ring_report().csv()) if row["measure"] == "unavailability"]
    assert [row["kind"] for row in rows] == 3 * ["service"] + 6 * ["pair"]
    across = solve(model_from_document(ACROSS)).value
    found = {row["service"]: float(row["estimate"]) for row in rows}
    assert (found["across"], found["a – c"]) == pytest.approx((across, across), rel=1e-6)


@pytest.mark.parametrize(
    ("change", "holds"),
    [
        ({"name": "Renamed", "target": "99%", "service": "bulk"}, True),
        ({"up_when": {"connected": ["a", "b"]}}, True),
        ({"repair": {"crews": 1}}, False),
        ({"defaults": {"failure_rate": 0.002, "repair_rate": 0.1}}, False),
        ({"services": [{"id": "across", "up_when": {"connected": ["b", "d"]}}]}, False),
        ({"services": []}, False),
    ],
)
def test_a_run_belongs_only_while_its_numbers_hold(change, holds):
    assert is_of_model(model_from_document(ACROSS), model_from_document(RING | change)) == holds


def test_results_of_another_model_are_refused():
    report, other = ring_report(), model_from_document(RING | {"repair": {"crews": 1}})
    for change in (
        {"runs": [run_of_kind("race")]},
        {"calculation": Calculation(other)},
        {"pairs": AllPairs(other)},
    ):
        with pytest.raises(InputError, match="another model"):
            replace(report, **change)


def test_every_kind_of_run_and_study_has_a_chapter_and_a_file_name_of_its_own():
    runs = [*map(run_of_kind, KINDS), *(finished_study(kind) for kind in PARTICULARS if kind != "stock")]
    report = report_of(PLANT, runs)
    text = text_of(report)
    for study in runs[len(KINDS) :]:
        assert study.findings.answer.words in text
    for words in ("1. Race of schemes", "2. Mission", "3. Weak points", "5. Snapshot", "7. Crews study"):
        assert words in text
    assert "Design A is the model of this report. Design B is another model" in text
    assert "This study was run at other prices than the model now has" in text
    assert len(Parsed(report.html().decode()).addresses) == 4  # the model, the two designs and the priced one
    names = [run_file_name(run, suffix) for run in runs for suffix in FILE_KINDS]
    names += [report_name(report.model, suffix) for suffix in REPORT_KINDS]
    assert len(set(names)) == len(names)


def test_a_mission_gives_the_chance_of_any_breach():
    month = Settings(measure="downtime-exceeds", horizon=730, downtime=0.1, samples=20_000)
    run = finished([month, Settings(measure="unreliability", horizon=8760, samples=2000)], page="Mission")
    percent = float(re.search(r"any breach in 1 year is ([\d.]+)%", Parsed(report_html(run)).text)[1])
    in_one = run.answers[0].result.interval.estimate
    assert percent == pytest.approx(100 * (1 - (1 - in_one) ** 12), rel=0.01)


def test_a_very_small_figure_has_its_remark_in_every_report():
    rare = RING | {"defaults": {"failure_rate": 1e-7, "repair_rate": 0.1}}
    run, usual = finished(SHORT, rare), finished(SHORT, RING)
    compared = COMPARISON_KINDS[".html"].write([usual, run]).decode()
    for markup in (report_of(rare).html().decode(), report_html(run), compared):
        assert "will dominate" in markup
        assert "Nodes cannot fail" in markup
    assert "will dominate" not in report_html(usual) + text_of(ring_report())


def test_a_calculation_that_was_cut_short_says_so():
    calculation = Calculation(model_from_document(RING))
    calculation.stop()
    text = text_of(ModelReport(RING, calculation))
    for words in ("No answer that can be believed", "was cut short", "not worked out"):
        assert words in text


def test_a_model_without_rates_has_its_chance_to_be_down():
    links = [{"from": "a", "to": "b", "down_probability": 0.1}] * 2
    text = text_of(report_of({"links": links, "up_when": {"connected": ["a", "b"]}}, pairs=True))
    assert re.search(r"Chance to be down\s+1.000?%", text)
    assert "per year" not in text


def test_users_text_stays_text():
    links = [{"id": f"{HOSTILE}{at}", "from": HOSTILE, "to": "b 1e-5"} for at in (1, 2)]
    document = {
        "name": f"{HOSTILE} 1e-5",
        "description": HOSTILE,
        "defaults": RING["defaults"],
        "links": links,
    }
    document |= {"services": [{"id": name, "up_when": {"connected": "all"}} for name in (HOSTILE, "other")]}
    report = report_of(document, [finished(SHORT, document, name=HOSTILE)], pairs=True)
    parsed = Parsed(markup := report.html().decode())
    assert HOSTILE in parsed.text
    assert not parsed.tags & {"script", "img", "link", "iframe"}
    assert "<span" not in parsed.text + re.search("<title>(.*)</title>", markup)[1]
    assert not [cell for row in rows_of(report.csv()) for cell in row.values() if cell.startswith("=")]
    assert re.fullmatch(r"[\w-]+\.html", report_name(report.model, ".html"))


def test_a_number_with_an_exponent_is_kept_on_one_line():
    assert unbroken("<b>1.804e-8 to 1 − 2e-18") == (
        "&lt;b&gt;<span class=short>1.804e-8</span> to <span class=short>1 − 2e-18</span>"
    )


def test_a_run_names_its_service_in_every_file():
    run = finished(SHORT, ACROSS)
    text = Parsed(report_html(run)).text
    assert "across: a reaches c" in text
    assert "raresight estimate ring.yaml --service across " in text
    assert {row["service"] for row in csv_rows(run)} == {"across"}
    assert json.loads(FILE_KINDS[".json"].write(run))["service"] == "across"
    assert run_file_name(run, ".csv") == "ring-across-unavailability-results.csv"
    assert {row["service"] for row in csv_rows(finished_study("rates"))} == {"up_when"}


def test_runs_side_by_side_are_exported_and_another_service_is_a_difference():
    runs = [finished(SHORT, RING), finished(SHORT, ACROSS), finished(SHORT, preset_document("plant-fcfs"))]
    assert against(runs[1], runs[0]).startswith("another service")
    page = COMPARISON_KINDS[".html"].write(runs).decode()
    assert page.startswith("<!doctype html>")
    assert "the service from “Whole system: every node reaches every other” to “across: a reaches c”." in page
    rows = rows_of(COMPARISON_KINDS[".csv"].write(runs))
    assert [row["service"] for row in rows] == ["up_when", "across", "up_when"]
    assert [float(row["estimate"]) for row in rows] == [
        run.answers[0].result.interval.estimate for run in runs
    ]
    assert comparison_name(runs, ".csv") == "ring-several-services-3-runs-compared.csv"
    assert comparison_name([runs[1]] * 2, ".csv") == "ring-across-2-runs-compared.csv"
