"""The commands that give an answer: `estimate` and `exact`."""

from typing import Annotated, get_args

import typer

from engine.cli.opened_model import OpenedModel
from engine.cli.options import (
    AsJson,
    ClusterAddress,
    Confidence,
    Downtime,
    Horizon,
    MaxSeconds,
    MeasureName,
    ModelName,
    Precision,
    Seed,
    ServiceId,
    Terminals,
    Threads,
    about,
    typed_aims,
    typed_count,
    typed_names,
    typed_question,
    warn_if_out_of_reach,
)
from engine.cli.saving import ReportFile, SaveAs, saving_race
from engine.model.system import Parameter
from engine.reporting.json_keys import result_as_data, solution_as_data
from engine.settings import Allocation, Ratio, Settings, TimeMethod

Group = Annotated[
    str | None,
    typer.Option(metavar="ID", help="Give rate × ∂measure/∂rate for this group, common cause or stock."),
]
WhichRate = Annotated[
    Parameter,
    typer.Option(metavar="KIND", help=f"Which of its parameters: {', '.join(get_args(Parameter))}."),
]
Every = Annotated[bool, typer.Option("--sensitivities", help="Also give the elasticity to every parameter.")]


def estimate(
    context: typer.Context,
    model: ModelName,
    service: ServiceId = None,
    terminal: Terminals = None,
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
    precision: Precision = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="Stop at this many samples.")] = None,
    max_seconds: MaxSeconds = None,
    confidence: Confidence = "0.9",
    seed: Seed = Settings.seed,
    threads: Threads = None,
    cluster: ClusterAddress = None,
    save: SaveAs = None,
    report: ReportFile = None,
    as_json: AsJson = False,
) -> None:
    """Simulate. With no limit given, it runs to ±1% or for a minute."""
    from engine.cli import output
    from engine.runs.estimate import outcome_of, see_through, with_a_limit
    from engine.runs.race import Race

    opened = OpenedModel(model, service, terminal)
    system = opened.model
    settings = Settings(
        **typed_question(system, measure, horizon, downtime),
        curve=curve,
        sensitivity=sensitivity,
        sensitivity_rate=sensitivity_rate,
        sensitivities=sensitivities,
        time_method=time_method,
        scheme=scheme,
        bias=bias,
        bias2=bias2,
        allocation=allocation,
        cycle_start="auto" if cycle_start == "auto" else typed_count("--cycle-start", cycle_start),
        ratio=ratio,
        samples=None if samples is None else typed_count("--samples", samples),
        max_seconds=max_seconds,
        seed=seed,
        **typed_aims(precision, confidence),
    )
    warn_if_out_of_reach(settings)
    with about(model):
        race = Race(system, [with_a_limit(settings)])
    with saving_race(race, opened, save, report):
        with about(model), output.progress_bar() as show_progress:
            see_through(race, threads, show_progress, cluster)
            result = outcome_of(race)
        if as_json:
            output.print_json(result_as_data(system, result, typed_names(context)))
        else:
            output.print_result(system, result, typed_names(context))


def exact(
    context: typer.Context,
    model: ModelName,
    service: ServiceId = None,
    terminal: Terminals = None,
    measure: MeasureName = Settings.measure,
    horizon: Horizon = None,
    downtime: Downtime = None,
    sensitivity: Group = None,
    sensitivity_rate: WhichRate = "failure",
    max_states: Annotated[
        int | None,
        typer.Option(min=1, help="The most states in one level of the decision diagram, or in the chain."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Solve from the decision diagram or the Markov chain; with bounds, where that is too large."""
    from engine.analysis.weak_points.exact_elasticities import exact_slope
    from engine.cli import output
    from engine.exact.solution import MAX_STATES
    from engine.exact.solve import exact as solve

    system = OpenedModel(model, service, terminal).model
    asked = Settings(
        **typed_question(system, measure, horizon, downtime),
        sensitivity=sensitivity,
        sensitivity_rate=sensitivity_rate,
    )
    most = max_states or MAX_STATES
    with about(model):
        if sensitivity is None:
            solution = solve(system, measure, horizon=asked.horizon, downtime=asked.downtime, max_states=most)
        else:
            solution = exact_slope(system, measure, sensitivity, sensitivity_rate, most)
    if as_json:
        output.print_json(solution_as_data(system, asked, solution, typed_names(context)))
    else:
        output.print_solution(system, asked, solution, typed_names(context))
