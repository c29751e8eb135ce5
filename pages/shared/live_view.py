"""What every page with a run in the background does: refresh, control it, and mark it when it is old."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.errors import InputError
from engine.model.system import Model
from engine.results import Standing
from engine.runs.race import Race
from pages.shared.live_race import LiveRace
from pages.shared.picture import show_picture
from pages.shared.shell import link_to
from pages.shared.text import escape_markdown
from pages.shared.wording import clock, model_facts
from pages.shared.workspace import Workspace

REFRESH_SECONDS = 0.5
LIVE_STYLE = Path(__file__).with_name("live_view.css")


def runnable_model(workspace: Workspace) -> Model | None:
    """Says what the model lacks, if it cannot run."""
    try:
        model = workspace.model()
        model.require_rates()
    except InputError as error:
        st.warning(f"This model cannot run yet: {escape_markdown(error)}")
        link_to("Model", "Finish it on the Model page", ":material/edit:")
        return None
    return model


def introduce(model: Model) -> None:
    st.subheader(escape_markdown(model.name))
    st.caption(model_facts(model))
    show_picture(model)
    st.markdown(escape_markdown(model.description))
    link_to("Model", "Change the model", ":material/edit:")


def follow(workspace: Workspace, page: str, draw: Callable[[Workspace, LiveRace], None]) -> None:
    """Draw the page's race again and again, for as long as it changes."""
    live = workspace.races[page]
    refreshing = not live.settled

    @st.fragment(run_every=REFRESH_SECONDS if refreshing else None)
    def refresh() -> None:
        # Only a run of the whole page can turn the timer off, or take up a race from another tab.
        if workspace.races[page] is not live or (refreshing and live.settled):
            st.rerun()
        live.race.touch()
        draw(workspace, live)

    refresh()


def is_stale(workspace: Workspace, race: Race) -> bool:
    try:
        return workspace.model().fingerprint != race.model.fingerprint
    except InputError:
        return True


def changed_notice(race: Race, remedy: str) -> str:
    return (
        '<p class="rs-notice rs-changed" role="status"><b>The model has changed since this run began.</b> '
        f"These results are for “{escape(race.model.name)}” as it was then. "
        f"{remedy} to bring them up to date.</p>"
    )


def controls(race: Race, standings: Sequence[Standing], doing: str) -> DeltaGenerator:
    """The status and the buttons, in a row to which a page may add."""
    row = st.container(key="race-controls", horizontal=True, vertical_alignment="center")
    with row:
        st.html(f'<span class="rs-status">{escape(_status(race, standings, doing))}</span>', width="content")
        _buttons(race)
    return row


def remembered_switch(workspace: Workspace, label: str, choices: Sequence[str], key: str) -> str:
    """A choice of view that outlives a page switch."""
    last = str(workspace.state.get(key, choices[0]))
    chosen = st.segmented_control(
        label, choices, default=last, required=True, key=key, label_visibility="collapsed"
    )
    workspace.state[key] = chosen
    return chosen


def _status(race: Race, standings: Sequence[Standing], doing: str) -> str:
    results = [standing.result for standing in standings]
    elapsed = clock(max(result.seconds for result in results))
    if race.finished:
        endings = {result.ending for result in results}
        if "abandoned" in endings:
            return f"Ended after {elapsed}, as nobody was watching"
        if "stopped" in endings:
            return f"Stopped after {elapsed}"
        return f"Finished at the time limit, {elapsed}" if "time" in endings else f"Finished in {elapsed}"
    if race.paused:
        return f"Paused at {elapsed}"
    if any(result.phase == "compiling" for result in results):
        return "Compiling, this once only…"
    return f"{doing} for {max(result.seconds for result in results):.0f} s"


def _buttons(race: Race) -> None:
    if race.finished:
        return
    if race.paused:
        st.button("Continue", icon=":material/play_arrow:", on_click=race.resume)
    else:
        st.button("Pause", icon=":material/pause:", on_click=race.pause)
    st.button("Stop", icon=":material/stop:", on_click=race.stop)
