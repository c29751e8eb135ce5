"""The commands that give an answer: `estimate` and `exact`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

import typer

import engine
from engine.commands.keeping import ReportFile, SaveAs, keeping
from engine.errors import InputError
from engine.measures import MEASURES
from engine.model.system import Model, Rate
from engine.model.units import parse_number, parse_time
from engine.reporting.json_keys import result_as_data, solution_as_data
from engine.settings import Allocation, Ratio, Settings, TimeMethod

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A model file, or a preset's name.")]
MeasureName = Annotated[str, typer.Option(help=f"One of {', '.join(MEASURES)}.")]
Horizon = Annotated[
    str | None, typer.Option(metavar="T", help="A mission's length or a snapshot's age: 720, 1yr.")
]
Downtime = Annotated[str | None, typer.Option(metavar="X", help="The downtime allowed in it, such as 5min.")]
Group = Annotated[str | None, typer.Option(metavar="ID", help="Give rate × ∂measure/∂rate for this group.")]
WhichRate = Annotated[Rate, typer.Option(help="Which of that group's rates.")]
Every = Annotated[bool, typer.Option("--sensitivities", help="Also give the elasticity to every rate.")]
ClusterAddress = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Simulate on this Dask cluster.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def estimate(
    model: ModelName,
    measure: MeasureName = Settings.measure,
    horizon: Horizon = None,
    downtime: Downtime = None,
    curve: Annotated[
        bool, typer.Option("--curve", help="Also at other horizons, or other downtimes.")
    ] = False,
    sensitivity: Group = None,
    sensitivity_rate: WhichRate = "failure",
    sensitivities: Every = False,
    scheme: Annotated[
        str, typer.Option(help="How to bias the simulation: auto, crude, bfb, blr...")
    ] = "auto",
    bias: Annotated[float, typer.Option(help="The probability given to failures.")] = Settings.bias,
    bias2: Annotated[float, typer.Option(help="The favoured failures' share of that.")] = Settings.bias2,
    allocation: Annotated[Allocation, typer.Option(help="How blr shares out failures.")] = "auto",
    cycle_start: Annotated[
        str, typer.Option(metavar="K", help="Start cycles with K failed units; or auto.")
    ] = "0",
    ratio: Annotated[
        Ratio, typer.Option(help="A ratio's parts from separate cycles, or the same.")
    ] = "msdis",
    time_method: Annotated[
        TimeMethod, typer.Option(help="How a mission's time in all-up is drawn.")
    ] = "auto",
    precision: Annotated[
        str | None, typer.Option(metavar="R", help="Stop at this relative half-width.")
    ] = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="Stop at this many samples.")] = None,
    max_seconds: Annotated[float | None, typer.Option(metavar="S", help="Stop after this long.")] = None,
    confidence: Annotated[str, typer.Option(metavar="P", help="The interval's level.")] = "0.9",
    seed: Annotated[int, typer.Option(help="The same seed gives the same numbers.")] = Settings.seed,
    threads: Annotated[int | None, typer.Option(help="Default: one for each core.")] = None,
    cluster: ClusterAddress = None,
    save: SaveAs = None,
    report: ReportFile = None,
    as_json: AsJson = False,
) -> None:
    """Simulate. With no limit given, it runs to ±1% or for a minute."""
    from engine.commands import output
    from engine.model.schema import whole
    from engine.runs.estimate import outcome_of, see_through, with_a_limit
    from engine.runs.race import Race

    with about("--precision"):
        goal = None if precision is None else parse_number(precision)
    with about("--samples"):
        count = None if samples is None else whole(samples)
    with about("--confidence"):
        level = parse_number(confidence)
    with about("--cycle-start"):
        start: int | Literal["auto"] = "auto" if cycle_start == "auto" else whole(cycle_start)
    system = engine.load_model(model)
    settings = Settings(
        measure=measure,
        horizon=typed_time(system, "--horizon", horizon),
        downtime=typed_time(system, "--downtime", downtime),
        curve=curve,
        sensitivity=sensitivity,
        sensitivity_rate=sensitivity_rate,
        sensitivities=sensitivities,
        time_method=time_method,
        scheme=scheme,
        bias=bias,
        bias2=bias2,
        allocation=allocation,
        cycle_start=start,
        ratio=ratio,
        precision=goal,
        samples=count,
        max_seconds=max_seconds,
        confidence=level,
        seed=seed,
    )
    with about(model):
        race = Race(system, [with_a_limit(settings)])
    with keeping(race, model, save, report):
        with about(model), output.progress_bar() as show_progress:
            see_through(race, threads, show_progress, cluster)
            result = outcome_of(race)
        if as_json:
            output.print_json(result_as_data(system, result))
        else:
            output.print_result(system, result)


def exact(
    model: ModelName,
    measure: MeasureName = Settings.measure,
    horizon: Horizon = None,
    downtime: Downtime = None,
    sensitivity: Group = None,
    sensitivity_rate: WhichRate = "failure",
    max_states: Annotated[int | None, typer.Option(min=1, help="Truncate the chain at this size.")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve numerically; with bounds, where the model has too many states."""
    from engine.commands import output
    from engine.exact.solve import MAX_STATES
    from engine.weak_points.exact import exact_slope

    system = engine.load_model(model)
    asked = Settings(
        measure=measure,
        horizon=typed_time(system, "--horizon", horizon),
        downtime=typed_time(system, "--downtime", downtime),
        sensitivity=sensitivity,
        sensitivity_rate=sensitivity_rate,
    )
    most = max_states or MAX_STATES
    with about(model):
        if sensitivity is None:
            solution = engine.solve(
                system, measure, horizon=asked.horizon, downtime=asked.downtime, max_states=most
            )
        else:
            solution = exact_slope(system, measure, sensitivity, sensitivity_rate, most)
    if as_json:
        output.print_json(solution_as_data(system, asked, solution))
    else:
        output.print_solution(system, asked, solution)


def typed_time(model: Model, option: str, typed: str | None) -> float | None:
    with about(option):
        return None if typed is None else parse_time(typed, model.time_unit)


@contextmanager
def about(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
