"""A table of services or pairs, in which a click chooses one."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import streamlit as st

from engine.analysis.answer.answer_words import TABLE_HEADINGS, headings_for, plain_warnings, table_cells
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.service_answer import ServiceAnswer
from engine.analysis.figures import file_stem
from engine.formats.export import table_csv
from engine.model.conditions import terminals
from engine.model.services import condition_in_brief, service_title, terminals_id
from engine.model.system import Model, Service
from engine.phrases import shortened
from engine.reporting.assumptions import small_figure_remark
from pages.parts.answer.headline import TONES
from pages.shared.charts.model_picture import show_markup
from pages.shared.forms.download import offer_download

_STYLE = Path(__file__).with_name("answers_table.css").read_text(encoding="utf-8")
_NEEDING_A_TARGET = {"Target", "Verdict"}


def show_answers(
    answers: Sequence[ServiceAnswer], model: Model, noun: str, on_pick: Callable[[str], None], key: str
) -> None:
    """`on_pick` is called with the id of the service whose row is clicked."""
    headings = [
        heading
        for heading in headings_for(model)
        if heading not in _NEEDING_A_TARGET or any(answer.service.target for answer in answers)
    ]
    head = "".join(f"<th>{heading}</th>" for heading in (noun, *headings))
    rows = "".join(_row(answer, model, headings) for answer in answers)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
    show_markup(table, _STYLE, "answers", key, on_pick=on_pick)


def caution_about_the_best(answers: Sequence[ServiceAnswer], model: Model) -> None:
    """Say so if the best of these figures is too good to be true in practice."""
    downs = {
        service_title(answer.service.id): answer.down.interval.estimate
        for answer in answers
        if answer.down and answer.down.trusted and answer.down.interval.estimate
    }
    best = min(downs, key=downs.__getitem__, default="")
    remark = small_figure_remark(model, downs.get(best))
    lead = f"The best figure is that of {escape(shortened(best))}."
    st.html(f'<p class="rs-remark">{lead} {escape(remark)}</p>' if remark else "<div></div>")


def offer_csv(calculation: Calculation, what: str) -> None:
    """The file has every row and figure, as they stand at the click."""
    name = f"{file_stem(calculation.model.name)}-{what}.csv"
    offer_download("CSV", lambda: table_csv(calculation.rows()), name, "text/csv", key=f"{what}-csv")


def _row(answer: ServiceAnswer, model: Model, headings: Sequence[str]) -> str:
    service = answer.service
    cells = dict(zip(TABLE_HEADINGS, map(escape, table_cells(answer, model.time_unit)), strict=True))
    cells["Verdict"] = f'<span class="verdict">{cells["Verdict"]}</span>' if answer.verdict else ""
    doubt = ""
    if answer.settled and not answer.trusted:
        reasons = escape(" ".join(plain_warnings(answer)))
        doubt = f' <em title="{reasons}">{"not trusted" if answer.lead else "no figure"}</em>'
    in_view = service.id == model.service
    looks = (TONES.get(answer.verdict or "", ""), "in-view" * in_view, "unsure" * (not answer.trusted))
    name = (
        f"<button>{escape(shortened(service_title(service.id)))}</button>{_condition(service, model)}{doubt}"
    )
    return (
        f'<tr data-pick="{escape(service.id)}" class="{" ".join(looks)}" '
        f'aria-current="{str(in_view).lower()}">'
        f"<td>{name}</td>{''.join(f'<td>{cells[heading]}</td>' for heading in headings)}</tr>"
    )


def _condition(service: Service, model: Model) -> str:
    """Empty for a service that is named after its nodes."""
    if service.id == terminals_id(list(terminals(service.up_when))):
        return ""
    return f" <small>{escape(shortened(condition_in_brief(service.up_when, model)))}</small>"
