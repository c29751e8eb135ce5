"""The `answer` command: the main figures of every service, by the best method."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from engine.cli.opened_model import OpenedModel
from engine.cli.options import (
    AsJson,
    ClusterAddress,
    Confidence,
    MaxSeconds,
    ModelName,
    Precision,
    Seed,
    ServiceId,
    Terminals,
    Threads,
    about,
    typed_aims,
    warn_if_out_of_reach,
)
from engine.cli.saving import reporting_answer
from engine.errors import InputError
from engine.settings import Settings

if TYPE_CHECKING:
    from engine.analysis.answer.calculation import Calculation

_LISTED = 30  # services in a terminal
_TOO_WIDE = ("Availability", "Mean outage")  # columns that a terminal has no room for


def answer(
    model: ModelName,
    service: ServiceId = None,
    terminal: Terminals = None,
    all_pairs: Annotated[bool, typer.Option("--all-pairs", help="For each pair of nodes instead.")] = False,
    precision: Precision = None,
    max_seconds: MaxSeconds = None,
    confidence: Confidence = "0.9",
    seed: Seed = Settings.seed,
    threads: Threads = None,
    cluster: ClusterAddress = None,
    report: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also write the model's report (.html), or its figures (.csv, .json)."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Give the downtime and the other main figures of the model and of each service.

    They are exact where that is quick, and otherwise simulated to ±1%, or ±5% for all pairs.
    """
    from engine.analysis.answer import all_pairs as pairs
    from engine.analysis.answer.calculation import PRECISION, SECONDS_PER_RUN, Calculation
    from engine.cli.output import print_json
    from engine.reporting.json_keys import answers_as_data

    chosen = service is not None or bool(terminal)
    if all_pairs and chosen:
        raise InputError("--all-pairs is about every pair of nodes, and so takes no --service or --terminal")
    opened = OpenedModel(model, service, terminal)
    system = opened.model
    asked = Settings(
        **typed_aims(precision, confidence),
        max_seconds=SECONDS_PER_RUN if max_seconds is None else max_seconds,
        seed=seed,
    )
    for_services = replace(asked, precision=asked.precision or PRECISION)
    for_pairs = replace(asked, precision=asked.precision or pairs.PRECISION)
    warn_if_out_of_reach(for_pairs if all_pairs else for_services)
    with about(model):
        services = [each for each in system.services if each.id == system.service or not chosen]
        calculation = Calculation(system, for_services, services, rank_parts=True)
        of_pairs = pairs.AllPairs(system, for_pairs) if all_pairs else None
    printed = of_pairs or calculation
    # A report leads with the model's own answer, also where only the pairs are printed.
    works = [calculation, of_pairs] if report and of_pairs else [printed]
    with reporting_answer(opened, calculation, of_pairs, report):
        with about(model):
            _complete(works, threads, cluster)
        if as_json:
            print_json(answers_as_data(printed))
        else:
            _print(printed)


def _complete(works: Sequence["Calculation"], threads: int | None, cluster: str | None) -> None:
    """Run them one after another. Ctrl-C ends them all, and leaves what is known by then."""
    from engine.runs.cluster.connect import pool_for

    try:
        with pool_for(cluster, threads) as pool, suppress(KeyboardInterrupt):
            for work in works:
                work.complete(pool)
    finally:
        for work in works:
            work.stop()


def _print(work: "Calculation") -> None:
    from rich import box
    from rich.table import Column, Table

    from engine.analysis.answer import answer_words as words
    from engine.analysis.answer.service_answer import worst_first
    from engine.analysis.figures import mttf_remark
    from engine.analysis.unused_inputs import in_words
    from engine.cli.output import plain_console, print_unused
    from engine.model.services import service_in_words, service_title

    console, model, answers = plain_console(), work.model, work.answers()
    console.print(model.name, style="bold")
    if lead := next((each for each in answers if each.service.id == model.service), None):
        console.print(service_in_words(model))
        table = Table("", "Figure", f"{100 * work.settings.confidence:.4g}% interval", box=box.SIMPLE_HEAD)
        for line in words.figure_lines(lead, model.time_unit):
            table.add_row(line.label, line.figure, line.interval + " (not trusted)" * (not line.trusted))
        console.print(table)
        remark = mttf_remark({name: figure.interval for name, figure in lead.figures.items()})
        weakest = words.weak_points_sentence(work.weak_points(), work.runners_up(), work.settings.measure)
        for sentence in (words.no_long_run_sentence(model), words.verdict_sentence(lead), weakest, remark):
            if sentence:
                console.print(sentence)
    if len(answers) > 1 or not lead:
        more = f"and {len(answers) - _LISTED:,} better ones, which --json lists" * (len(answers) > _LISTED)
        headings = [
            name for name in words.headings_for(model) if name not in _TOO_WIDE or model.without_rates
        ]
        shown = [words.TABLE_HEADINGS.index(heading) for heading in headings]
        columns = (
            Column(name, overflow="fold") for name in ("Service", *(words.TABLE_HEADINGS[at] for at in shown))
        )
        table = Table(*columns, box=box.SIMPLE_HEAD, caption=more or None)
        for each in worst_first(answers)[:_LISTED]:
            cells = words.table_cells(each, model.time_unit)
            table.add_row(service_title(each.service.id), *(cells[at] for at in shown))
        console.print(table)
    console.print(words.method_sentence(answers, work.settings.confidence), style="dim")
    for each in [each for each in answers if each.warnings][:_LISTED]:
        name = f"{service_title(each.service.id)}: " * (len(answers) > 1)
        console.print(name + "Not trusted. " * (not each.trusted) + " ".join(each.warnings), style="yellow")
    print_unused(in_words(work.unused_inputs()))
