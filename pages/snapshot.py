"""The Snapshot page: the chance to be down when units fail independently, and what it hangs on."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from engine.measures import STATIC
from engine.model.system import Model
from engine.results import Result
from engine.runs.compiling import compile_ahead
from engine.settings import Settings
from engine.snapshot.chances import basis_of, ignored_by_snapshot
from pages.parts.snapshot.answer_tab import follow_snapshot
from pages.parts.snapshot.curve_tab import show_curves
from pages.parts.snapshot.guarantees_table import show_guarantees
from pages.parts.snapshot.importance_tab import show_importance
from pages.parts.snapshot.input_errors_tab import show_inputs
from pages.shared.charts.live_chart import preload_charts
from pages.shared.forms.refusals import saying_why_not
from pages.shared.forms.snapshot_form import Snapshot, SnapshotForm, question_widgets, snapshot_of
from pages.shared.live_view import LIVE_STYLE, follow, introduce, is_stale, runnable_model
from pages.shared.race.race_view import STYLE
from pages.shared.session.visitor import one_at_a_time
from pages.shared.shell import open_page
from pages.shared.text import escape_markdown

INVITATION = """<div class="rs-invitation"><h2>Is it up right now?</h2>
<p>A snapshot needs only each unit's chance to be down, and no repair model. Press <b>Work it out</b> to race
the schemes for the system's chance to be down, or open another tab to see what that hangs on.</p></div>"""
OTHER_HORIZON = """<p class="rs-notice rs-changed"><b>The horizon has changed since this run began.</b>
Work it out again to bring it up to date.</p>"""

workspace = open_page("Snapshot")
question = workspace.own(SnapshotForm)
for style in (LIVE_STYLE, STYLE, Path(__file__).parent / "parts" / "snapshot" / "snapshot.css"):
    st.html(style)
compile_ahead(Settings(measure=STATIC))


def read_question(model: Model) -> Snapshot | None:
    """The snapshot that the form describes, or None after saying on the page what is amiss."""
    with saying_why_not():
        return snapshot_of(model, question)
    return None


def finished_results(snapshot: Snapshot) -> list[Result]:
    """The results of the page's race, if it has ended and was about this very snapshot."""
    live = workspace.races["Snapshot"]
    if (
        live.settings.horizon == snapshot.horizon
        and live.race.finished
        and not is_stale(workspace, live.race.model)
    ):
        return [standing.result for standing in live.race.standings()]
    return []


def show_answer(snapshot: Snapshot | None) -> None:
    if live := workspace.races.get("Snapshot"):
        if snapshot and live.settings.horizon != snapshot.horizon:
            st.html(OTHER_HORIZON)
        follow_snapshot(workspace, live)
        if snapshot:
            show_guarantees(snapshot, finished_results(snapshot))
    elif snapshot:
        words, about = st.columns([3, 2], gap="large")
        with about:
            introduce(snapshot.model)
        with words:
            st.html(INVITATION)
            preload_charts()
            show_guarantees(snapshot, [])
            snapshot.show_unused()


def show_flow(snapshot: Snapshot) -> None:
    # Defining its kernel waits for any compilation under way, which must not hold up the whole page.
    from pages.parts.snapshot import flow_tab

    flow_tab.show_flow(snapshot)


toolbar, messages = st.container(horizontal=True, vertical_alignment="bottom"), st.container()
with messages:
    model = runnable_model(workspace, needs_rates=False)
if model:
    question.fit_to(model)
with toolbar:
    question_widgets(question)
with messages:
    snapshot = read_question(model) if model else None
    asked = toolbar.button("Work it out", type="primary", icon=":material/play_arrow:", disabled=not snapshot)
    if snapshot and asked:
        with saying_why_not():
            workspace.start_race(snapshot.entrants(), page="Snapshot")
            st.session_state["snapshot-tab"] = "Answer"
            st.rerun()  # for the report's button in the top bar
    if snapshot:
        st.caption(escape_markdown(basis_of(snapshot.model, snapshot.horizon)))
    if snapshot and (ignored := ignored_by_snapshot(snapshot.model)):
        st.html(f'<p class="rs-notice rs-changed">{ignored}</p>')

if snapshot:
    studies: dict[str, Callable[[Snapshot], None]] = {
        "Curve": show_curves,
        "Importance": show_importance,
        "Flow": show_flow,
        "Input errors": partial(show_inputs, workspace=workspace),
    }
    first, *others = st.tabs(["Answer", *studies], key="snapshot-tab", on_change="rerun")
    if first.open:
        with first, saying_why_not():
            show_answer(snapshot)
    elif "Snapshot" in workspace.races:
        follow(workspace, "Snapshot", lambda *_: None)  # or it would end for want of a watcher
    for tab, show in zip(others, studies.values(), strict=True):
        if tab.open:
            with tab, saying_why_not(), st.spinner("Sampling…"), one_at_a_time(workspace.visitor):
                show(snapshot)
else:
    show_answer(None)
