"""A study on the page: its answer, its charts and table, and how they were had."""

from html import escape
from typing import Any

import streamlit as st

from engine.formats.export import table_csv
from engine.model.system import Model
from engine.phrases import plural, sentence
from engine.wording import count, exact_percent
from pages.shared.download import offer_download
from pages.shared.live_chart import live_charts
from pages.shared.live_view import changed_notice, control_row, is_stale, keep_drawing
from pages.shared.text import escape_markdown
from pages.shared.workspace import Workspace
from pages.studies.desk import Desk, LiveStudy
from pages.studies.form import Display, Form
from pages.studies.markup import waiting_html


def invite(desk: Desk, form: Form[Any], model: Model) -> None:
    """What stands in for a study that has not been run."""
    words, about = st.columns([3, 2], gap="large")
    with words:
        st.html(f'<div class="rs-invitation"><h2>{form.question}</h2>{form.invitation}</div>')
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


def download_button(live: LiveStudy) -> None:
    offer_download(
        "Download CSV",
        lambda: table_csv(live.study.rows()),
        f"what-if-{live.form.title.lower().replace(' ', '-')}.csv",
        "text/csv",
        type="tertiary",
    )


def follow_study(workspace: Workspace, desk: Desk, live: LiveStudy) -> None:
    keep_drawing(
        lambda: _draw(workspace, live),
        is_settled=lambda: live.study.finished,
        is_replaced=lambda: desk.studies[live.form.title] is not live,
    )


def _draw(workspace: Workspace, live: LiveStudy) -> None:
    study = live.study
    if study.error:
        display = Display(waiting_html("This could not be worked out", sentence(study.error)))
    else:
        display = live.form.display(study)
    if live.is_about_model and is_stale(workspace, live):
        st.html(f'{changed_notice(live, "Run the study again")}<div class="rs-stale">{display.answer}</div>')
    elif live.story:
        notice = f"<b>An example, on “{escape(live.model.name)}”.</b> {escape(live.story)}"
        st.html(f'<p class="rs-notice">{notice}</p>{display.answer}')
    else:
        st.html(display.answer)
    outcomes = study.outcomes()
    doing = f"{sum(outcome.ended for outcome in outcomes):,} of {plural(study.planned, 'run')} done. Running"
    control_row(study, study.clock.seconds, {study.ending}, doing, study.compiling)
    if not display.charts:
        return
    beside = len(display.charts) == 1
    left, right = st.columns(display.widths, gap="large") if beside else (st.container(), st.container())
    with left:
        live_charts(
            display.charts,
            display.legend,
            key="study-charts",
            subject=live.id,
            height=display.height,
            min_width=300,
        )
    right.html(f'{display.table}<small class="rs-muted">{escape(display.footnote)}</small>')
    events = sum(outcome.result.events for outcome in outcomes if outcome.result)
    method = [
        *display.method,
        f"Intervals are at {exact_percent(study.settings.confidence)} confidence, each by itself.",
        f"{plural(len(outcomes), 'run')} simulated {count(events)} failures and repairs. Each has a seed of "
        f"its own, made from the study's seed {study.settings.seed}; the CSV file lists them.",
    ]
    with st.expander("How this was worked out"):
        st.markdown("\n".join(f"- {escape_markdown(line)}" for line in method))
