"""A model, a result and an exact solution as HTML for a notebook. Every text passes through `escape`."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from engine.analysis.figures import exact_percent, half_width, model_facts, mttf_remark, rounded, span
from engine.analysis.weak_points.levers import slope_formula
from engine.exact.solution import Solution
from engine.formats.preset_text import description_of
from engine.measures import MEASURES
from engine.model.system import Group, Model
from engine.phrases import number, plural, shortened
from engine.reporting.answer_words import question_of, terms
from engine.reporting.dependency_words import (
    couplings_in_words,
    dependence_in_words,
    dependency_tables,
    repairs_in_words,
)
from engine.reporting.pictures.picture import STYLE, picture_svg
from engine.results import Interval, Result, Subject
from engine.settings import Settings

_MOST_ROWS = 10
_MOST_DRAWN = 2_000  # groups; a larger picture is slow to lay out, and bloats the notebook's file
_EXACT_WIDTH = 2e-6  # shows an exact value with six or seven digits
# Nested in one rule, so that none of it reaches the rest of the notebook.
_STYLE = f".raresight {{{Path(__file__).with_name('notebook.css').read_text('utf-8')}{STYLE}}}"


def html_of(shown: Model | Result | Solution) -> str:
    if isinstance(shown, Model):
        parts = _model(shown)
    else:
        parts = _result(shown) if isinstance(shown, Result) else _solution(shown)
    # The other two classes keep MathJax from reading a name with dollar signs as a formula.
    return (
        f'<div class="raresight tex2jax_ignore mathjax_ignore"><style>{_STYLE}</style>{"".join(parts)}</div>'
    )


def _model(model: Model) -> Iterable[str]:
    yield _line(model.name, "headline")
    yield _line(model_facts(model) + f" · {model.discipline}" * (model.queues and not model.pools), "aside")
    yield _line(shortened(description_of(model), 600))
    if len(model.groups) <= _MOST_DRAWN:
        yield picture_svg(model, 260)
    else:
        yield _line(f"Models of more than {_MOST_DRAWN:,} groups are not drawn here.", "aside")
    yield _table([_group_row(group, model.time_unit) for group in model.groups[:_MOST_ROWS]])
    yield _more(len(model.groups), "group", "are in .groups")
    if model.features:
        rules = [*dependence_in_words(model), *couplings_in_words(model)]
        yield from (
            _line(rule, "aside") for rule in (*rules, *(repairs_in_words(model) if model.couplings else ()))
        )
    for title, rows in dependency_tables(model).items():
        yield _line(title)
        yield _table(rows[:_MOST_ROWS])
        yield _more(len(rows), "row", "are in the model")


def _group_row(group: Group, time_unit: str) -> dict[str, str]:
    life = f"{number(1 / group.failure_rate)} {time_unit}" if group.failure_rate else ""
    repair = f"{number(group.mean_repair_time)} {time_unit}" if group.modes else ""
    return {
        "Group": group.id,
        "Kind": group.kind,
        "Units": f"{group.count:,}",
        "MTTF of a unit": life,
        "MTTR": repair if group.repairable else "never repaired",
        "Chance to be down": "" if group.down_probability is None else number(group.down_probability),
    }


def _result(result: Result) -> Iterable[str]:
    asked, subject = result.settings, result.subject
    time_unit = subject.time_unit if subject else ""
    yield _title(subject, asked)
    if not result.trusted:
        yield _line("No answer that can be believed", "headline doubted")
    elif subject:
        yield _headline(asked, result.interval.estimate or 0, result.interval.rel_half_width, time_unit)
    yield from (_line(f"Not trusted: {warning}", "caution") for warning in result.warnings)

    def row(
        heading: str, name: str, interval: Interval, unit: str = "", trusted: bool = True
    ) -> dict[str, str]:
        width = interval.rel_half_width
        return {
            heading: name + " (not trusted)" * (not trusted),
            "Estimate": "none" if interval.estimate is None else rounded(interval.estimate, width),
            f"{exact_percent(asked.confidence)} interval": span(interval) or "",
            "Unit": unit if subject else "",
            "Half-width": "" if width is None else half_width(width) if width < 1 else "over 100%",
        }

    measures = {asked.measure: Interval()} | dict(result.measures)
    rows = [row("Measure", name, found, MEASURES[name].unit(time_unit)) for name, found in measures.items()]
    if asked.sensitivity is not None:
        slope = f"{slope_formula(asked)}, {asked.sensitivity_rate} of {asked.sensitivity}"
        rows.insert(0, row("Measure", slope, result.slope, MEASURES[asked.measure].unit(time_unit)))
    yield _table(rows)
    if remark := mttf_remark(result.measures):
        yield _line(remark, "aside")
    varied = "Horizon" if asked.downtime is None else "Downtime"
    yield _table([row(varied, f"{p.at:.4g} {time_unit}", p.interval, "", p.trusted) for p in result.curve])
    found = sorted(
        result.sensitivities.get(asked.measure, ()), key=lambda s: -abs(s.elasticity.estimate or 0)
    )
    yield _table(
        [
            row("Elasticity to", f"{s.rate} of {s.group}", s.elasticity, "", s.trusted)
            for s in found[:_MOST_ROWS]
        ]
    )
    yield _more(len(found), "rate", "are in to_frame(result, 'sensitivities')")
    work = f"{asked.scheme}: {result.samples:,} samples and {result.hits:,} hits in {result.seconds:.2f} s."
    yield _line(work + " The interval passed every check." * result.trusted, "aside")
    yield from _remarks(result.notes, subject)


def _solution(solution: Solution) -> Iterable[str]:
    subject, unit = solution.subject, ""
    if subject:
        asked = subject.question
        unit = MEASURES[asked.measure].unit(subject.time_unit)
        yield _title(subject, asked)
        width = max(solution.interval.rel_half_width or 0, _EXACT_WIDTH)
        yield _headline(asked, solution.value, width, subject.time_unit)
    if solution.lower is None:
        yield _line(f"Exactly {solution.value:.10g} {unit}".rstrip() + ".")
    else:
        yield _line(
            f"Proven to lie between {solution.lower:.10g} and {solution.upper:.10g} {unit}".rstrip() + "."
        )
    yield _line(f"From {solution.method} ({plural(solution.states, 'state')}).", "aside")
    yield from _remarks(subject.notes if subject else (), subject)


def _title(subject: Subject | None, asked: Settings) -> str:
    if subject is None:  # a result that is still on its way, as `progress` gets it
        return _line(MEASURES[asked.measure].title, "aside")
    parts = subject.model_name, subject.service, question_of(asked, subject.time_unit)
    return _line(" · ".join(filter(None, parts)), "aside")


def _headline(asked: Settings, value: float, width: float | None, time_unit: str) -> str:
    return _line(" ".join(terms(asked, value, width, time_unit)), "headline")


def _remarks(notes: Iterable[str], subject: Subject | None) -> Iterable[str]:
    yield from (_line(note, "aside") for note in notes)
    yield from (_line(f"Not used: {line}", "caution") for line in (subject.unused_inputs if subject else ()))


def _more(count: int, noun: str, where: str) -> str:
    return _line(
        f"These are {_MOST_ROWS} of {plural(count, noun)}; all {where}." * (count > _MOST_ROWS), "aside"
    )


def _line(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>' if text else ""


def _table(rows: Sequence[dict[str, str]]) -> str:
    """A table of the rows, without the columns that are empty in all of them."""
    if not rows:
        return ""
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{escape(row[key])}</td>' for key in headings)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
