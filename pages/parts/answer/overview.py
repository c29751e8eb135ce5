"""The answer for the service in view, with the other services and the questions that follow from it."""

from functools import cache
from html import escape

import streamlit as st

from engine.analysis.answer.answer_words import method_sentence, plain_warnings
from engine.analysis.answer.calculation import SECONDS_PER_RUN, Calculation
from engine.analysis.answer.service_answer import ServiceAnswer
from engine.analysis.figures import model_facts
from engine.analysis.unused_inputs import in_words
from engine.analysis.weak_points.levers import WeakPoint
from engine.model.system import Model
from engine.reporting.assumptions import left_out
from engine.reporting.pictures.paint import Paint
from engine.reporting.pictures.picture import STYLE, picture_svg
from pages.parts.answer.headline import headline_html, no_long_run_html, remarks_html, verdict_html
from pages.parts.answer.next_questions import offer_next_questions
from pages.parts.answer.services_table import show_services
from pages.parts.answer.target_form import ask_for_target
from pages.parts.answer.weakest_points import PICTURE_WIDTH, weakest_points_html
from pages.shared.charts.model_picture import show_markup
from pages.shared.forms.refusals import saying_why_not
from pages.shared.live_view import control_row, keep_drawing, unused_notice
from pages.shared.session.live_answer import current_calculation
from pages.shared.session.workspace import Workspace
from pages.shared.shell import link_to
from pages.shared.text import escape_markdown

_LONGER_SECONDS = 10 * SECONDS_PER_RUN
_FEW_NODES = 20


def show_overview(workspace: Workspace, model: Model) -> None:
    with saying_why_not():
        document, calculation = workspace.document, current_calculation(workspace)

        large = len(model.nodes) > _FEW_NODES

        @cache  # a large network takes longer to draw than a refresh can spare
        def picture(*weakest: WeakPoint) -> str:
            return picture_svg(
                model, 600 if large else 270, width=PICTURE_WIDTH, paint=Paint.of_weak_points(weakest)
            )

        def draw() -> None:
            calculation.touch()
            figures, drawing = st.columns([3, 2], gap="large")
            with figures:
                _show_figures(workspace, model, calculation)
            with drawing:
                show_markup(picture(*calculation.weak_points()), STYLE, "picture")
            (figures if large else drawing).html(weakest_points_html(calculation))
            if len(model.services) > 1:
                show_services(workspace, calculation)

        keep_drawing(
            draw,
            is_settled=lambda: calculation.finished,
            is_replaced=lambda: (
                workspace.calculation is not calculation or workspace.document is not document
            ),
        )
        offer_next_questions(workspace, model)
        lines = "".join(f"<li>{escape(line)}</li>" for line in left_out(model))
        st.html(
            f'<section class="rs-left-out"><h3>What this model leaves out</h3><ul>{lines}</ul></section>'
            + unused_notice(in_words(calculation.unused_inputs()))
        )


def _show_figures(workspace: Workspace, model: Model, calculation: Calculation) -> None:
    answer = calculation.answer_in_view()
    st.html(
        f'<h2 class="rs-subject">{escape(model.name)} <small>{model_facts(model)}</small></h2>'
        + headline_html(answer, model, _waiting_words(calculation))
    )
    with st.container():
        _say_what_is_wrong(workspace, calculation, answer)
    if answer.has_no_long_run:
        st.html(no_long_run_html(answer, model))
    else:
        with st.container(key="verdict", horizontal=True, vertical_alignment="center"):
            st.html(verdict_html(answer))
            ask_for_target(workspace, model)
    st.html(remarks_html(answer, model))
    with control_row(
        calculation, calculation.clock.seconds, {calculation.ending}, "Working", calculation.compiling
    ):
        if calculation.ending == "stopped":
            st.button("Finish it", icon=":material/play_arrow:", on_click=_work_again, args=(workspace,))
        elif calculation.finished and answer.lead:
            method = method_sentence([answer], calculation.settings.confidence)
            st.html(f'<span class="rs-method">{escape(method)}</span>', width="content")


def _waiting_words(calculation: Calculation) -> str:
    """What stands in the place of the downtime while there is none."""
    if calculation.finished:
        return (
            "Stopped before it had a figure." if calculation.ending == "stopped" else "No figure was found."
        )
    if calculation.compiling:
        return "Compiling the simulator. That takes up to a minute, this once only."
    return "Paused." if calculation.paused else "Working it out…"


def _say_what_is_wrong(workspace: Workspace, calculation: Calculation, answer: ServiceAnswer) -> None:
    """A run's doubts are held back until it ends, as every run has some in its first moments."""
    if calculation.error:
        st.error(f"The calculation failed: {escape_markdown(calculation.error)}")
        st.button("Try again", icon=":material/replay:", on_click=_work_again, args=(workspace,))
    elif answer.settled and not answer.trusted and calculation.ending != "stopped":
        lead = "Do not rely on the greyed figures." if answer.lead else "This model is a hard one."
        st.warning(f"**{lead}** {escape_markdown(' '.join(plain_warnings(answer)))}")
        with st.container(horizontal=True, vertical_alignment="center"):
            if (calculation.settings.max_seconds or 0) < _LONGER_SECONDS:
                st.button(
                    "Give it ten times as long",
                    icon=":material/more_time:",
                    on_click=_work_again,
                    args=(workspace, _LONGER_SECONDS),
                )
            page = "Snapshot" if calculation.model.without_rates else "Compare"
            link_to(page, "Check it by other methods", ":material/flag:")


def _work_again(workspace: Workspace, seconds: float = SECONDS_PER_RUN) -> None:
    current_calculation(workspace, afresh=True, seconds_per_run=seconds)
