import csv

import pytest

from engine import load_model, solve
from engine.analysis.studies.resources import UNLIMITED, stock_named, with_amounts
from engine.analysis.studies.variants import with_another_unit, with_crews, with_multiplier
from engine.store.database import Store
from engine.store.runs import load_run, save_run
from tests.saved_studies import cut_off_study, finished_study

PLANT = load_model("plant-fcfs")


@pytest.fixture
def table(run):
    def table(kind, *arguments):
        status, out, _ = run("study", kind, "plant-fcfs", *arguments)
        assert status == 0
        return list(csv.DictReader(out.removeprefix("\ufeff").splitlines()))

    return table


def near(model):
    return pytest.approx(solve(model, "unavailability").value, rel=0.025)


def test_rates(table):
    rows = table("rates", "--from", 0.5, "--to", 2, "--points", 3, "--rate", "repair", "--group", "main")
    assert {float(row["multiplier"]): float(row["estimate"]) for row in rows} == {
        factor: near(with_multiplier(PLANT, "repair", factor, ["main"])) for factor in (0.5, 1, 2)
    }


def test_crews(table):
    one, two = (solve(with_crews(PLANT, crews), "unavailability").value for crews in (1, 2))
    meets = {row["crews"]: row["meets the target"] for row in table("crews", "--target", (one + two) / 2)}
    assert (meets["1"], meets["2"]) == ("no", "yes")


def test_upgrades_and_designs(table):
    assert float(table("upgrades", "--group", "main")[1]["estimate"]) == near(
        with_another_unit(PLANT, "main")
    )
    assert float(table("designs", "--against", "bridge")[1]["estimate"]) == near(load_model("bridge"))


def test_rarity_and_coverage(table):
    rows = table("rarity", "--scheme", "bfb", "--points", 2, "--max-seconds", 0.05)
    assert [row["scheme"] for row in rows].count("bfb") == 2
    assert len({row["seed"] for row in table("coverage", "--seeds", 10)}) == 10


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["crews"], "needs --target"),
        (["crews", "--target", "soon"], "--target: "),
        (["rates", "--seeds", 20], "no use for --seeds"),
        (["rates", "--group", "mian"], "main"),
        (["rates", "--from", "nan"], "above zero"),
        (["rates", "--to", "inf"], "finite"),
        (["rates", "--scheme", "auto", "--scheme", "bfb"], "takes one --scheme"),
        (["rarity", "--samples", 10, "--samples", 20], "takes one --samples"),
        (["rates", "--scheme", "bfb:bais=0.9"], "bfb has no option 'bais'; it has bias"),
        (["rates", "--scheme", "bfb:bias=2"], "between 0 and 1"),
        (["rates", "--scheme", "bfb:bias"], "--scheme: bias: "),
        (["rates", "--threads", 2, "--cluster", "tcp://127.0.0.1:1"], "does not go with"),
    ],
)
def test_bad_input(run, arguments, cause):
    status, _, error = run("study", arguments[0], "plant-fcfs", *arguments[1:])
    assert status == 2
    assert cause in error


def test_a_study_is_saved_listed_and_reported(run, tmp_path):
    asked = "study", "crews", "plant-fcfs", "--target", "30 min per year"
    assert run(*asked, "--save", "Staffing", "--report", tmp_path / "now.html")[0] == 0
    assert "Staffing: 3 crews meet the target" in run("runs")[1]
    run("report", "Staffing", "-o", tmp_path / "later.html")
    assert (tmp_path / "now.html").read_text() == (tmp_path / "later.html").read_text()
    assert "it has finished" in run("resume", "Staffing")[2]


def test_a_study_is_resumed(run):
    whole = finished_study("rates")
    save_run(Store(), cut_off_study(whole, 2))
    assert run("resume", whole.id)[0] == 0
    assert load_run(Store(), whole.id).study.rows() == whole.study.rows()


def test_a_stock_is_sized_and_its_lead_time_swept(run):
    status, out, error = run("study", "stock", "fleet", "--target", "99.999%", "--precision", "3%")
    rows = {row["parts"]: row for row in csv.DictReader(out.removeprefix("\ufeff").splitlines())}
    fleet = load_model("fleet")
    exact = {size: solve(with_amounts(fleet, {stock_named(fleet, None): size})).value for size in range(2, 6)}
    assert {size: float(rows[str(size)]["estimate"]) for size in exact} == pytest.approx(exact, rel=0.07)
    assert status == 0
    assert solve(with_amounts(fleet, {stock_named(fleet, None): UNLIMITED})).value > 1e-5
    assert "No number of parts in Spare motors meets" in error
    out = run("study", "rates", "fleet", "--vary", "lead_time", "--of", "Spare motors", "--points", 2)[1]
    assert [float(row["time (h)"]) for row in csv.DictReader(out.splitlines())] == [504, 1008, 2016]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["stock", "plant-fcfs", "--target", "99.9%"], "the model has no stocks"),
        (["stock", "fleet", "--target", "1%", "--measure", "gamma"], "gamma cannot size a stock"),
        (["costs", "plant-fcfs", "--target", "99.9%"], "nothing that can be added has a price"),
        (["crews", "data-centre", "--target", "99.9%", "--pool", "Grid"], "there is no pool 'Grid'"),
        (["crews", "fleet", "--target", "99.9%", "--stock", "Spare motors"], "no use for --stock"),
        (["rates", "fleet", "--vary", "leadtime"], "'lead_time'"),
        (["rates", "fleet", "--vary", "beta"], "the model has no beta factor"),
        (["rates", "fleet", "--vary", "start_at", "--to", 2.5], "whole number"),
    ],
)
def test_bad_input_about_logistics(run, arguments, cause):
    status, _, error = run("study", *arguments)
    assert status == 2
    assert cause in error
