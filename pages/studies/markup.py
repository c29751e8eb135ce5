"""The answer and the table of a study. Every function takes plain text, and escapes it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from engine.phrases import sentence
from engine.runs.verdict import Verdict, verdict_on
from engine.studies.study import Study
from engine.studies.trials import Outcome

Cell = str | tuple[str, str]  # with its small print


@dataclass(frozen=True)
class Line:
    cells: Sequence[Cell]
    badge: str = ""
    tone: str = ""  # of the badge: good, warn or bad
    remark: str = ""  # why the figures cannot be believed
    believed: bool = True
    marked: bool = False


def answer_html(
    figure: str,
    words: str,
    detail: str = "",
    beside: Iterable[tuple[str, str, str]] = (),
    *,
    warning: str = "",
    believed: bool = True,
) -> str:
    """`beside` has a title, a figure and small print for each."""
    others = "".join(
        f"<div><dt>{escape(title)}</dt><dd>{escape(value)}</dd><dd><small>{escape(small)}</small></dd></div>"
        for title, value, small in beside
    )
    headline = f"<p><strong>{escape(figure)}</strong> {escape(words)}</p><small>{escape(detail)}</small>"
    return _section(headline, warning, others, believed)


def waiting_html(words: str, warning: str = "") -> str:
    return _section(f'<p class="rs-waiting">{escape(words)}</p>', warning, "", believed=True)


def no_answer_html(study: Study[Any], doing: str = "Working it out…") -> str:
    if study.compiling:
        return waiting_html("Compiling the simulator, this once only…")
    if not study.finished:
        return waiting_html(doing)
    if study.ending != "done":
        return waiting_html("The study ended before it had an answer", "Run it again for one.")
    reasons = next((outcome.reasons for outcome in study.outcomes() if outcome.reasons), [])
    return waiting_html("The study found no answer that can be believed", " ".join(map(sentence, reasons)))


def untrusted_warning(study: Study[Any]) -> str:
    doubtful = sum(outcome.ended and not outcome.trusted for outcome in study.best().values())
    if not doubtful:
        return ""
    return f"{doubtful} of the runs {'is' if doubtful == 1 else 'are'} not trusted; the table says why."


def line_for(study: Study[Any], outcome: Outcome[Any], cells: Sequence[Cell], **look: Any) -> Line:
    """A run that has no verdict of its own yet, or cannot be believed, says so in place of its badge."""
    if outcome.result is None:
        look |= {"badge": "not run" if study.finished else "waiting", "tone": ""}
    elif not outcome.ended:
        look |= {"badge": "running", "tone": ""}
    elif (verdict := verdict_on(outcome.result)) is not Verdict.TRUSTED:
        tone = "warn" if verdict is Verdict.DOUBTFUL else "bad"
        look |= {"badge": verdict.value, "tone": tone, "remark": " ".join(map(sentence, outcome.reasons))}
    return Line(cells, **{"believed": outcome.trusted, **look})


def table_html(headings: Sequence[str], lines: Iterable[Line]) -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in (*headings, ""))
    body = "".join(_line_html(line) for line in lines)
    return f'<div class="rs-findings"><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def _section(headline: str, warning: str, others: str, believed: bool) -> str:
    reasons = f'<div class="rs-reasons">{escape(warning)}</div>' if warning else ""
    return (
        f'<section class="rs-answer rs-study{"" if believed else " rs-unsure"}">'
        f'<div class="rs-headline">{headline}{reasons}</div><dl>{others}</dl></section>'
    )


def _line_html(line: Line) -> str:
    pairs = ((cell, "") if isinstance(cell, str) else cell for cell in line.cells)
    cells = "".join(f"<td>{escape(main)} <small>{escape(small)}</small></td>" for main, small in pairs)
    badge = f'<span class="rs-badge">{escape(line.badge)}</span>' if line.badge else ""
    remark = f'<tr><td colspan="{len(line.cells) + 1}">{escape(line.remark)}</td></tr>' if line.remark else ""
    looks = [f"rs-{line.tone or 'plain'}", "rs-marked" * line.marked, "rs-unsure" * (not line.believed)]
    return f'<tbody class="{" ".join(looks)}"><tr>{cells}<td>{badge}</td></tr>{remark}</tbody>'
