"""The command `study`: what the What if page does, as a CSV table."""

import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import engine
from engine.commands.numbers import (
    ClusterAddress,
    Downtime,
    Horizon,
    MeasureName,
    ModelName,
    about,
    typed_time,
)
from engine.errors import InputError
from engine.model.system import Model, Rate
from engine.model.units import parse_number
from engine.settings import Settings

if TYPE_CHECKING:
    from engine.studies.study import Study

Kind = Literal["rates", "crews", "upgrades", "designs", "rarity", "coverage"]
_RANGE = {"--from", "--to", "--points"}
_OWN_FLAGS = {
    "rates": {*_RANGE, "--rate", "--group"},
    "crews": {"--target"},
    "upgrades": {"--group"},
    "designs": {"--against"},
    "rarity": _RANGE,
    "coverage": {"--seeds"},
}
_RARITY_RANGE, _RARITY_SECONDS = (1.0, 0.001, 4), 1.0
_SEEDS = 200


def study(
    kind: Annotated[Kind, typer.Argument(metavar="KIND", help=f"One of {', '.join(_OWN_FLAGS)}.")],
    model: ModelName,
    first: Annotated[
        float | None, typer.Option("--from", help="rates, rarity: the first multiplier.")
    ] = None,
    last: Annotated[float | None, typer.Option("--to", help="rates, rarity: the last.")] = None,
    points: Annotated[int | None, typer.Option(help="rates, rarity: how many.")] = None,
    rate: Annotated[Rate | None, typer.Option(help="rates: which to multiply.")] = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="rates: one to change; upgrades: a candidate.")
    ] = None,
    target: Annotated[str | None, typer.Option(help="crews: such as 99.999% or '5 min per year'.")] = None,
    against: Annotated[str | None, typer.Option(metavar="MODEL", help="designs: the other one.")] = None,
    seeds: Annotated[int | None, typer.Option(help="coverage: how many runs.")] = None,
    measure: MeasureName = Settings.measure,
    horizon: Horizon = None,
    downtime: Downtime = None,
    scheme: Annotated[str, typer.Option(help="For rarity, the one to set beside auto and crude.")] = "auto",
    precision: Annotated[str | None, typer.Option(metavar="R", help="Stop each run at this.")] = None,
    max_seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop each run after this long.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same numbers.")] = Settings.seed,
    threads: Annotated[int | None, typer.Option(help="Default: one for each core.")] = None,
    cluster: ClusterAddress = None,
) -> None:
    """Run a what-if study and print its table as CSV. Ctrl-C prints what it has."""
    from engine.formats.export import table_csv
    from engine.runs.cluster.connect import pool_for

    flags: dict[str, object] = {
        "--from": first,
        "--to": last,
        "--points": points,
        "--rate": rate,
        "--group": group,
    }
    flags |= {"--target": target, "--against": against, "--seeds": seeds}
    given = {flag: value for flag, value in flags.items() if value is not None}
    if stray := sorted(set(given) - _OWN_FLAGS[kind]):
        raise InputError(f"a study of {kind} has no use for {', '.join(stray)}")
    system = engine.load_model(model)
    with about("--precision"):
        goal = None if precision is None else parse_number(precision)
    settings = Settings(
        measure=measure,
        horizon=typed_time(system, "--horizon", horizon),
        downtime=typed_time(system, "--downtime", downtime),
        scheme=scheme,
        precision=goal,
        max_seconds=max_seconds,
        seed=seed,
    )
    planned = _study_of(kind, system, settings, given)
    with pool_for(cluster, threads) as pool, suppress(KeyboardInterrupt):
        planned.complete(pool)
    sys.stdout.buffer.write(table_csv(planned.rows()))


def _study_of(kind: Kind, model: Model, settings: Settings, given: dict[str, Any]) -> "Study[Any]":
    from engine.studies import coverage, crews, designs, rarity, sweep, targets, upgrades

    def multipliers(first: float, last: float, points: int) -> list[float]:
        return sweep.spaced(
            given.get("--from", first), given.get("--to", last), given.get("--points", points)
        )

    def needed(flag: str) -> str:
        if flag not in given:
            raise InputError(f"a study of {kind} needs {flag}")
        return str(given[flag])

    match kind:
        case "rates":
            rate, groups = given.get("--rate", "failure"), given.get("--group", ())
            return sweep.Sweep(model, settings, multipliers(*sweep.PAPERS_RANGE), rate, groups)
        case "crews":
            typed = needed("--target")
            with about("--target"):
                return crews.CrewSizing(
                    model, settings, targets.parse_target(typed, settings, model.time_unit)
                )
        case "upgrades":
            return upgrades.Upgrades(model, settings, given.get("--group", ()))
        case "designs":
            return designs.Designs(model, engine.load_model(needed("--against")), settings)
        case "rarity":
            seconds = settings.max_seconds or _RARITY_SECONDS
            return rarity.Rarity(model, [settings], multipliers(*_RARITY_RANGE), seconds)
        case "coverage":
            return coverage.Coverage(model, settings, given.get("--seeds", _SEEDS))
