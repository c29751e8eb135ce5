"""What can be done with a saved run: open, continue, repeat, download, name and delete it."""

import secrets
from dataclasses import replace

import streamlit as st

from engine.phrases import plural
from engine.store.database import LONGEST_NAME
from engine.store.recording import discard_run, find_run, recordings, rename_run
from engine.store.saved_run import SavedRun
from pages.saved.listing import Choice
from pages.shared.keeping import download_buttons
from pages.shared.live_race import LiveRace
from pages.shared.refusals import saying_why_not
from pages.shared.shell import PAGES, go_to
from pages.shared.workspace import Workspace
from pages.snapshots.question import Question

_SEEDS = 1_000_000


def run_actions(workspace: Workspace, run: SavedRun, choice: Choice) -> None:
    store, live = workspace.store, None
    row, messages = st.container(key="run-actions", horizontal=True, gap="xsmall"), st.container()
    with row:
        go_on = (
            run.can_go_on
            and not _is_running(workspace, run)
            and st.button(
                "Continue", type="primary", icon=":material/play_arrow:", help="From its last checkpoint"
            )
        )
        reopen = run.page in PAGES and st.button(f"Open on {run.page}", icon=":material/open_in_new:")
        if run.page not in PAGES and (recording := recordings(store).get(run.id)):
            st.button("Stop", icon=":material/stop:", on_click=recording.race.stop)
        seeds = st.menu_button("Repeat", ["With a new seed", "With the same seed"], icon=":material/replay:")
        download_buttons(lambda: find_run(store, run.id), run.title, key="saved")
        _name_button(workspace, run)
        delete_button(workspace, [run.id])
    with messages, saying_why_not():
        if go_on:
            live = LiveRace.started(run.model, run.entrants, run, store)
        elif reopen:
            live = LiveRace.reopened(run, store)
        elif seeds:
            shift = 1 + secrets.randbelow(_SEEDS) if "new" in seeds else 0
            settings = [entrant.result.settings for entrant in run.entrants]
            entrants = [replace(each, seed=each.seed + shift) for each in settings]
            live = LiveRace.started(run.model, entrants, run.again(), store)
    if live:
        choice.show(live.id)
        _bring_up(workspace, live)


def delete_button(workspace: Workspace, run_ids: list[str]) -> None:
    with st.popover("Delete", icon=":material/delete:", key=f"delete-{'-'.join(run_ids)}"), saying_why_not():
        st.write("This cannot be undone.")
        if st.button(f"Delete {plural(len(run_ids), 'run') if run_ids[1:] else 'this run'}", type="primary"):
            for run_id in run_ids:
                discard_run(workspace.store, run_id)
            st.rerun()


def _name_button(workspace: Workspace, run: SavedRun) -> None:
    with st.popover("Name", icon=":material/edit:", key=f"name-{run.id}-{run.name}"), saying_why_not():
        with st.form(f"name-form-{run.id}", border=False, width=320):
            name = st.text_input("Name of this run", run.name, LONGEST_NAME)
            if workspace.store.is_a_visitors:
                st.caption("A run with a name stays. The oldest of the others make way for new ones.")
            sent = st.form_submit_button("Save the name", type="primary")
        if sent:
            rename_run(workspace.store, run.id, name)
            st.rerun()


def _is_running(workspace: Workspace, run: SavedRun) -> bool:
    recording = recordings(workspace.store).get(run.id)
    return recording is not None and not recording.race.finished


def _bring_up(workspace: Workspace, live: LiveRace) -> None:
    """On its own page, with its own model. A run from the command line has no page but this one."""
    workspace.show(live)
    if live.about.page not in PAGES:
        st.rerun()
    if workspace.document != live.about.document:
        workspace.replace_document(live.about.document, has_copy=True)
    if live.about.page == "Snapshot":  # its other tabs go by the form
        horizon = live.settings.horizon
        workspace.adopt(Question(horizon=str(horizon).removesuffix(".0") if horizon else ""))
    go_to(live.about.page)
