"""A study on the page: its answer, its charts and table, and how they were had."""

from html import escape
from typing import Any

import streamlit as st

from engine.model.system import Model
from engine.phrases import plural
from engine.store.recording import StudyRecording
from engine.studies.inputs import unused_in_words
from engine.studies.kinds import KINDS, account_of
from pages.shared.live_chart import live_charts
from pages.shared.live_view import changed_notice, control_row, is_stale, keep_drawing, unused_notice
from pages.shared.text import escape_markdown
from pages.shared.workspace import Workspace
from pages.studies.desk import Desk
from pages.studies.form import Form
from pages.studies.markup import answer_html, findings_html


def invite(desk: Desk, form: Form[Any], model: Model) -> None:
    """What stands in for a study that has not been run."""
    words, about = st.columns([3, 2], gap="large")
    with words:
        st.html(f'<div class="rs-invitation"><h2>{KINDS[form.kind].question}</h2>{form.invitation}</div>')
        offer_examples(desk, form)
    with about:
        form.introduce(model)


def offer_examples(desk: Desk, form: Form[Any]) -> None:
    if examples := form.examples():
        st.caption("Or see it on a preset. Your own model stays as it is.")
        with st.container(horizontal=True, gap="xsmall"):
            for example in examples:
                st.button(
                    example.label, icon=":material/play_arrow:", on_click=desk.start_example, args=(example,)
                )


def follow_study(workspace: Workspace, form: Form[Any], live: StudyRecording) -> None:
    keep_drawing(
        lambda: _draw(workspace, form, live),
        is_settled=lambda: live.settled,
        is_replaced=lambda: workspace.studies[form.kind] is not live,
    )


def _draw(workspace: Workspace, form: Form[Any], live: StudyRecording) -> None:
    study, about = live.work, live.about
    account = account_of(form.kind, study)
    answer = answer_html(account.answer) + unused_notice(unused_in_words(about.request))
    if about.story:
        notice = f"<b>An example, on “{escape(about.model.name)}”.</b> {escape(about.story)}"
        st.html(f'<p class="rs-notice">{notice}</p>{answer}')
    elif form.follows_current_model() and is_stale(workspace, *about.request.models):
        st.html(f'{changed_notice(about.model, "Run the study again")}<div class="rs-stale">{answer}</div>')
    else:
        st.html(answer)
    ended = sum(outcome.ended for outcome in study.outcomes())
    doing = f"{ended:,} of {plural(study.planned, 'run')} done. Running"
    control_row(study, study.clock.seconds, {study.ending}, doing, study.compiling)
    if study.error or not (drawing := form.drawing(study)).charts:
        return
    beside = len(drawing.charts) == 1
    left, right = st.columns(drawing.widths, gap="large") if beside else (st.container(), st.container())
    with left:
        live_charts(
            drawing.charts,
            drawing.legend,
            key="study-charts",
            subject=about.id,
            height=drawing.height,
            min_width=300,
        )
    right.html(findings_html(account))
    with st.expander("How this was worked out"):
        st.markdown("\n".join(f"- {escape_markdown(line)}" for line in account.method))
