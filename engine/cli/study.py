"""The command `study`: what the pages What if and Scheme tests do, as a CSV table."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from engine.analysis.studies.parameters import Swept
from engine.analysis.studies.request import (
    PAPERS_RANGE,
    PARTICULARS,
    Multipliers,
    StudyKind,
    StudyRequest,
    range_for,
)
from engine.analysis.studies.targets import parse_target
from engine.cli.opened_model import OpenedModel
from engine.cli.options import (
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
    typed_question,
    warn_if_out_of_reach,
)
from engine.cli.saving import (
    ReportFile,
    SaveAs,
    refuse_to_overwrite_models,
    saving_and_reporting,
)
from engine.errors import InputError
from engine.model.units import parse_number
from engine.settings import Settings

if TYPE_CHECKING:
    from engine.analysis.studies.study import Study

# The field of the request that each flag fills.
_FIELDS = {
    **dict.fromkeys(("--from", "--to", "--points"), "multipliers"),
    "--rate": "rate",
    "--group": "groups",
    "--target": "target",
    "--pool": "pool",
    "--stock": "stock",
    "--most-extra": "most_extra",
    "--most-designs": "most_designs",
    "--against": "against",
    "--seeds": "seeds",
}
_REQUIRED = {"crews": "--target", "stock": "--target", "costs": "--target", "designs": "--against"}
_RARITY_RANGE, _RARITY_SECONDS = Multipliers(1.0, 0.001, 4), 1.0
_OTHER_RANGE = Multipliers(0.5, 2.0, 9)  # for a number that is not a failure or repair rate


def study(
    kind: Annotated[StudyKind, typer.Argument(metavar="KIND", help=f"One of {', '.join(PARTICULARS)}.")],
    model: ModelName,
    service: ServiceId = None,
    terminal: Terminals = None,
    first: Annotated[
        float | None, typer.Option("--from", help="rates, rarity: the first multiplier.")
    ] = None,
    last: Annotated[float | None, typer.Option("--to", help="rates, rarity: the last.")] = None,
    points: Annotated[int | None, typer.Option(help="rates, rarity: how many.")] = None,
    rate: Annotated[
        Swept | None, typer.Option("--rate", "--vary", help="rates: which number to multiply.")
    ] = None,
    group: Annotated[
        list[str] | None,
        typer.Option(
            "--group",
            "--of",
            metavar="ID",
            help="rates: a group, common cause, stock or pool to change; upgrades: a candidate.",
        ),
    ] = None,
    target: Annotated[
        str | None, typer.Option(help="crews, stock, costs: such as 99.999% or '5 min per year'.")
    ] = None,
    pool: Annotated[str | None, typer.Option(metavar="ID", help="crews: the pool to size.")] = None,
    stock: Annotated[str | None, typer.Option(metavar="ID", help="stock: the one to size.")] = None,
    most_extra: Annotated[int | None, typer.Option(help="costs: the most to add of each item.")] = None,
    most_designs: Annotated[int | None, typer.Option(help="costs: the most designs to run.")] = None,
    against: Annotated[str | None, typer.Option(metavar="MODEL", help="designs: the other one.")] = None,
    seeds: Annotated[int | None, typer.Option(help="coverage: how many runs.")] = None,
    measure: MeasureName = Settings.measure,
    horizon: Horizon = None,
    downtime: Downtime = None,
    scheme: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Such as bfb or bfb:bias=0.9. rarity, coverage: once for each."),
    ] = None,
    precision: Precision = None,
    samples: Annotated[
        list[str] | None, typer.Option(metavar="N", help="Stop a run at this many. coverage: once for each.")
    ] = None,
    max_seconds: MaxSeconds = None,
    confidence: Confidence = "0.9",
    seed: Seed = Settings.seed,
    threads: Threads = None,
    cluster: ClusterAddress = None,
    save: SaveAs = None,
    report: ReportFile = None,
) -> None:
    """Run a what-if study and print its table as CSV. Ctrl-C prints what it has."""
    from engine.analysis.studies.kinds import study_for, unused_in_words
    from engine.cli.output import print_unused
    from engine.store.database import tidy_name
    from engine.store.recording import StudyRecording
    from engine.store.saved_study import SavedStudy

    values = first, last, points, rate, group, target, pool, stock, most_extra, most_designs, against, seeds
    _check_flags(kind, [flag for flag, value in zip(_FIELDS, values, strict=True) if value is not None])
    sources = [model] if against is None else [model, against]
    opened = [OpenedModel(source, service, terminal) for source in sources]
    system, *_ = [each.model for each in opened]
    refuse_to_overwrite_models(report, sources)
    each_run = Settings(
        **typed_question(system, measure, horizon, downtime),
        **typed_aims(precision, confidence),
        max_seconds=_RARITY_SECONDS if kind == "rarity" and max_seconds is None else max_seconds,
        seed=seed,
    )
    if target is not None:
        with about("--target"):
            parse_target(target, each_run, system.time_unit)
    parameter = rate or "failure"
    usual_range = _RARITY_RANGE if kind == "rarity" else PAPERS_RANGE
    if parameter not in ("failure", "repair"):
        usual_range = range_for(system, parameter, group or (), _OTHER_RANGE)
    request = StudyRequest(
        kind=kind,
        document=opened[0].document,
        entrants=_entrants(kind, each_run, scheme or [each_run.scheme], samples or []),
        multipliers=replace(usual_range, **_given(first=first, last=last, points=points)),
        groups=tuple(group or ()),
        against=None if against is None else opened[1].document,
        rate=parameter,
        pool=pool,
        stock=stock,
        most_extra=most_extra,
        **_given(target=target, most_designs=most_designs, seeds=seeds),
    )
    warn_if_out_of_reach(request.entrants[0])
    recording = StudyRecording(study_for(request), SavedStudy(name=tidy_name(save or ""), request=request))
    print_unused(unused_in_words(request), stderr=True)
    with saving_and_reporting(recording, save=save is not None, file=report):
        see_study_through(recording.work, request, threads, cluster)


def see_study_through(
    planned: "Study[Any]", request: StudyRequest, threads: int | None, cluster: str | None
) -> None:
    from engine.reporting.run_files import study_csv
    from engine.runs.cluster.connect import pool_for

    try:
        with pool_for(cluster, threads) as pool, suppress(KeyboardInterrupt):
            planned.complete(pool)
    finally:
        # A study that fails still prints the runs that it has made.
        if planned.finished and (not planned.error or any(each.is_whole for each in planned.outcomes())):
            sys.stdout.buffer.write(study_csv(planned, request))
    if "target" in PARTICULARS[request.kind]:
        _print_answer(planned, request.kind)


def _print_answer(planned: "Study[Any]", kind: StudyKind) -> None:
    """Put a search's answer on standard error, since its table does not say whether it was complete."""
    from engine.analysis.studies.kinds import findings_of
    from engine.cli.output import plain_console

    findings = findings_of(kind, planned)
    answer = findings.answer
    beside = [f"{title}: {figure} ({small})" for title, figure, small in answer.beside]
    for line in filter(None, (str(answer), answer.detail, *beside, answer.warning, findings.footnote)):
        plain_console(stderr=True).print(line)


def _given(**values: object) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _check_flags(kind: StudyKind, flags: Sequence[str]) -> None:
    if stray := sorted(flag for flag in flags if _FIELDS[flag] not in PARTICULARS[kind]):
        raise InputError(f"a study of {kind} has no use for {', '.join(stray)}")
    if (needed := _REQUIRED.get(kind)) and needed not in flags:
        raise InputError(f"a study of {kind} needs {needed}")


def _entrants(
    kind: StudyKind, each_run: Settings, schemes: list[str], samples: list[str]
) -> tuple[Settings, ...]:
    """The settings of a study's runs: one for each scheme at each number of samples."""
    if schemes[1:] and kind not in ("rarity", "coverage"):
        raise InputError(f"a study of {kind} takes one --scheme")
    if samples[1:] and kind != "coverage":
        raise InputError(f"a study of {kind} takes one --samples")
    lengths: list[int | None] = [typed_count("--samples", typed) for typed in samples]
    with about("--scheme"):
        biased = [replace(each_run, **_typed_scheme(typed)) for typed in schemes]
    return tuple(dict.fromkeys(replace(at, samples=length) for at in biased for length in lengths or [None]))


def _typed_scheme(typed: str) -> dict[str, Any]:
    """A scheme with its options, such as `bias2:bias=0.9,ratio=dis`, as keywords for `Settings`."""
    from engine.schemes.registry import scheme_named

    name, _, options = typed.partition(":")
    known = {option.replace("_", "-"): option for option in scheme_named(name).options}
    fields: dict[str, Any] = {"scheme": name}
    for option, _, value in (each.partition("=") for each in options.split(",") if each):
        if option not in known:
            raise InputError(f"{name} has no option '{option}'; it has {', '.join(known) or 'none'}")
        if option in ("bias", "bias2"):
            with about(option):
                fields[option] = parse_number(value)
        elif option == "cycle-start" and value != "auto":
            fields[known[option]] = typed_count(option, value)
        else:
            fields[known[option]] = value
    return fields
