"""A study on the page: its answer, its charts and table, and how they were had."""

from html import escape

import streamlit as st

from engine.analysis.studies.findings import StudyAnswer, StudyFindings, TableLine
from engine.analysis.studies.kinds import KINDS, findings_of, unused_in_words
from engine.model.system import Model
from engine.phrases import plural
from engine.reporting.charts.study_charts import study_charts
from engine.store.recording import StudyRecording
from pages.shared.charts.live_chart import live_charts
from pages.shared.live_view import changed_notice, control_row, keep_drawing, unused_notice
from pages.shared.session.workspace import Workspace
from pages.shared.studies.base_form import StudyForm
from pages.shared.studies.study_forms import StudyForms
from pages.shared.text import escape_markdown


def invite(forms: StudyForms, form: StudyForm, model: Model) -> None:
    """Explains a study that has not been run yet, and offers its examples."""
    words, about = st.columns([3, 2], gap="large")
    with words:
        st.html(f'<div class="rs-invitation"><h2>{KINDS[form.kind].question}</h2>{form.invitation}</div>')
        offer_examples(forms, form)
    with about:
        form.introduce(model)


def offer_examples(forms: StudyForms, form: StudyForm) -> None:
    if examples := form.examples():
        st.caption("Or see it on a preset. Your own model stays as it is.")
        with st.container(horizontal=True, gap="xsmall"):
            for example in examples:
                st.button(
                    example.label, icon=":material/play_arrow:", on_click=forms.start_example, args=(example,)
                )


def follow_study(workspace: Workspace, form: StudyForm, live: StudyRecording) -> None:
    keep_drawing(
        lambda: _draw(workspace, form, live),
        is_settled=lambda: live.settled,
        is_replaced=lambda: workspace.studies[form.kind] is not live,
    )


def _draw(workspace: Workspace, form: StudyForm, live: StudyRecording) -> None:
    study, about = live.work, live.about
    findings = findings_of(form.kind, study)
    answer = answer_html(findings.answer) + unused_notice(unused_in_words(about.request))
    if about.story:
        notice = f"<b>An example, on “{escape(about.model.name)}”.</b> {escape(about.story)}"
        st.html(f'<p class="rs-notice">{notice}</p>{answer}')
    elif form.is_outdated(workspace, about.request):
        st.html(f'{changed_notice(about.model, "Run the study again")}<div class="rs-stale">{answer}</div>')
    else:
        st.html(answer)
    ended = sum(outcome.ended for outcome in study.outcomes())
    doing = f"{ended:,} of {plural(study.planned, 'run')} done. Running"
    control_row(study, study.clock.seconds, {study.ending}, doing, study.compiling)
    if study.error or not (charts := list(study_charts(study))):
        return
    alone = len(charts) == 1
    left, right = st.columns(form.columns, gap="large") if alone else (st.container(), st.container())
    height = max(280, 70 + 36 * charts[0].rows) if charts[0].rows else 360 if alone else 320
    with left:
        live_charts(charts, key="study-charts", subject=about.id, height=height, min_width=300)
    with right:
        st.html(findings_html(findings))
        form.next_steps(workspace, live)
    with st.expander("How this was worked out"):
        st.markdown("\n".join(f"- {escape_markdown(line)}" for line in findings.method))


def answer_html(answer: StudyAnswer) -> str:
    headline = f'<p class="rs-waiting">{escape(answer.words)}</p>'
    if answer.figure:
        headline = f"<p><strong>{escape(answer.figure)}</strong> {escape(answer.words)}</p>"
        headline += f"<small>{escape(answer.detail)}</small>"
    if answer.warning:
        headline += f'<div class="rs-reasons">{escape(answer.warning)}</div>'
    others = "".join(
        f"<div><dt>{escape(title)}</dt><dd>{escape(value)}</dd><dd><small>{escape(small)}</small></dd></div>"
        for title, value, small in answer.beside
    )
    return (
        f'<section class="rs-answer rs-study{"" if answer.believed else " rs-unsure"}">'
        f'<div class="rs-headline">{headline}</div><dl>{others}</dl></section>'
    )


def findings_html(findings: StudyFindings) -> str:
    footnote = f'<small class="rs-muted">{escape(findings.footnote)}</small>'
    if not findings.headings:
        return footnote
    head = "".join(f"<th>{escape(heading)}</th>" for heading in (*findings.headings, ""))
    body = "".join(_line_html(line) for line in findings.lines)
    return f'<div class="rs-findings"><table><thead><tr>{head}</tr></thead>{body}</table></div>{footnote}'


def _line_html(line: TableLine) -> str:
    cells = "".join(f"<td>{escape(main)} <small>{escape(small)}</small></td>" for main, small in line.pairs)
    badge = f'<span class="rs-badge">{escape(line.badge)}</span>' if line.badge else ""
    remark = f'<tr><td colspan="{len(line.cells) + 1}">{escape(line.remark)}</td></tr>' if line.remark else ""
    looks = [f"rs-{line.tone or 'plain'}", "rs-marked" * line.marked, "rs-unsure" * (not line.believed)]
    return f'<tbody class="{" ".join(looks)}"><tr>{cells}<td>{badge}</td></tr>{remark}</tbody>'
