"""What every page with a run in the background does: refresh, control it, and mark it when it is old."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Protocol

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.analysis.figures import clock, model_facts
from engine.errors import InputError
from engine.formats.preset_text import description_of
from engine.model.services import same_system, service_in_words
from engine.model.system import Model
from engine.results import Standing
from engine.runs.race import Race
from pages.shared.charts.model_picture import show_picture
from pages.shared.session.live_race import LiveRace
from pages.shared.session.workspace import Workspace, current_workspace
from pages.shared.shell import link_to
from pages.shared.text import escape_markdown

REFRESH_SECONDS = 0.5
LIVE_STYLE = Path(__file__).with_name("live_view.css")


class Work(Protocol):
    """A race or a study."""

    paused: bool

    @property
    def finished(self) -> bool: ...

    def pause(self) -> None: ...

    def resume(self) -> None: ...

    def stop(self) -> None: ...


def runnable_model(workspace: Workspace, *, needs_rates: bool = True) -> Model | None:
    """The visitor's model; or None, after saying on the page what it lacks."""
    try:
        model = workspace.model()
    except InputError as error:
        st.warning(f"This model cannot run yet: {escape_markdown(error)}")
        link_to("Model", "Finish it on the Model page", ":material/edit:")
        return None
    if needs_rates and (group := model.without_rates):
        st.info(
            "This page follows failures and repairs through time, and "
            f"{group.kind} “{escape_markdown(group.id)}” has a down probability in place of rates."
        )
        with st.container(horizontal=True):
            link_to("Snapshot", "Use the Snapshot page, which needs no rates", ":material/photo_camera:")
            link_to("Model", "Or add rates on the Model page", ":material/edit:")
        return None
    return model


def introduce(model: Model) -> None:
    st.subheader(escape_markdown(model.name))
    st.caption(model_facts(model))
    show_picture(model)
    st.markdown(escape_markdown(description_of(model)))
    link_to("Model", "Change the model", ":material/edit:")


def follow(workspace: Workspace, page: str, draw: Callable[[Workspace, LiveRace], None]) -> None:
    """Draw the page's race again and again, for as long as it changes."""
    live = workspace.races[page]

    def watch() -> None:
        live.race.touch()
        draw(workspace, live)

    keep_drawing(
        watch, is_settled=lambda: live.settled, is_replaced=lambda: workspace.races[page] is not live
    )


def keep_drawing(
    draw: Callable[[], None],
    *,
    is_settled: Callable[[], bool],
    is_replaced: Callable[[], bool],
    seconds: float = REFRESH_SECONDS,
) -> None:
    """Call `draw` in a fragment that refreshes until the work is settled, or is replaced by other work."""
    refreshing = not is_settled()

    @st.fragment(run_every=seconds if refreshing else None)
    def refresh() -> None:
        # Only a run of the whole page can turn the timer off, or take up a run from another tab.
        if is_replaced() or (refreshing and is_settled()):
            st.rerun()
        draw()

    refresh()


def is_stale(workspace: Workspace, *models: Model) -> bool:
    """Whether the visitor's model is no longer any of those that were run."""
    try:
        return workspace.model().fingerprint not in {model.fingerprint for model in models}
    except InputError:
        return True


def changed_notice(model: Model, remedy: str) -> str:
    """The HTML above the results for `model`, once the visitor has changed it or chosen another service."""
    service = escape(service_in_words(model))
    named = f" ({service})" if len(model.services) > 1 else ""
    words = (
        f"<b>The model has changed since this run began.</b> These results are for “{escape(model.name)}” "
        f"as it was then{named}. {remedy} to bring them up to date."
    )
    with suppress(InputError):
        now = current_workspace().model()
        if now.service != model.service and same_system(now, model):
            words = (
                f"<b>These results are for another service,</b> “{service}”. "
                f"{remedy} for “{escape(service_in_words(now))}”."
            )
    return f'<p class="rs-notice rs-changed" role="status">{words}</p>'


def unused_notice(lines: Iterable[str]) -> str:
    """The HTML that goes under an answer, and names the inputs that it did not use."""
    return "".join(f'<p class="rs-unused"><b>Not used:</b> {escape(line)}</p>' for line in lines)


def controls(race: Race, standings: Sequence[Standing], doing: str) -> DeltaGenerator:
    """Draw a race's status and buttons, and return their row, to which a page may add."""
    results = [standing.result for standing in standings]
    seconds, endings = max(result.seconds for result in results), {result.ending for result in results}
    return control_row(race, seconds, endings, doing, any(result.phase == "compiling" for result in results))


def control_row(
    work: Work, seconds: float, endings: Collection[str | None], doing: str, compiling: bool
) -> DeltaGenerator:
    row = st.container(key="race-controls", horizontal=True, vertical_alignment="center")
    with row:
        status = _status(work, seconds, endings, doing, compiling)
        st.html(f'<span class="rs-status">{escape(status)}</span>', width="content")
        _buttons(work)
    return row


def remembered_switch(workspace: Workspace, label: str, choices: Sequence[str], key: str) -> str:
    """A choice of view that outlives a page switch."""
    last = workspace.switches.get(key, choices[0])
    last = last if last in choices else choices[0]
    chosen = st.segmented_control(
        label, choices, default=last, required=True, key=key, label_visibility="collapsed"
    )
    workspace.switches[key] = chosen
    return chosen


def _status(work: Work, seconds: float, endings: Collection[str | None], doing: str, compiling: bool) -> str:
    elapsed = clock(seconds)
    if work.finished:
        if "abandoned" in endings:
            return f"Ended after {elapsed}, as nobody was watching"
        if set(endings) == {"error"}:
            return f"Failed after {elapsed}"
        if "stopped" in endings:
            return f"Stopped after {elapsed}"
        return f"Finished at the time limit, {elapsed}" if "time" in endings else f"Finished in {elapsed}"
    if work.paused:
        return f"Paused at {elapsed}"
    return "Compiling, this once only…" if compiling else f"{doing} for {seconds:.0f} s"


def _buttons(work: Work) -> None:
    if work.finished:
        return
    if work.paused:
        st.button("Continue", icon=":material/play_arrow:", on_click=work.resume)
    else:
        st.button("Pause", icon=":material/pause:", on_click=work.pause)
    st.button("Stop", icon=":material/stop:", on_click=work.stop)
