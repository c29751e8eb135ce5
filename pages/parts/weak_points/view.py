"""A run on the Weak points page: its headline, and one of four views of the model."""

from functools import lru_cache

import streamlit as st

from engine.analysis.weak_points.replay import typical_failure
from engine.errors import InputError
from engine.model.system import Model, Rate
from engine.phrases import sentence
from engine.reporting.pictures.picture import picture_svg
from pages.parts.weak_points import rankings
from pages.parts.weak_points.board import show_ranking, show_replay
from pages.parts.weak_points.exact_values import exact_values, is_solving, result_with_cuts
from pages.parts.weak_points.headline import answer_html
from pages.parts.weak_points.story import Frame, frames_of
from pages.shared.live_view import changed_notice, controls, is_stale, remembered_switch, unused_notice
from pages.shared.session.live_race import LiveRace
from pages.shared.session.workspace import Workspace
from pages.shared.text import escape_markdown

_RATES: dict[str, Rate] = {"Fewer failures": "failure", "Shorter repairs": "repair"}
_CUTS, _REPLAY = "Cuts", "Replay"
_FEW_NODES = 12


def draw_weak_points(workspace: Workspace, live: LiveRace) -> None:
    standings, model = live.race.standings(), live.race.model
    result, stale = result_with_cuts(live), is_stale(workspace, live.race.model)
    notice = changed_notice(live.race.model, "Find the weak points again") if stale else ""
    st.html(notice + answer_html(result, model, stale=stale) + unused_notice(live.unused))
    with st.container(horizontal=True, vertical_alignment="center"):
        view = remembered_switch(workspace, "View", [*_RATES, _CUTS, _REPLAY], "weak-view")
        if view == _REPLAY:
            st.button(
                "Another way to fail", key="another-replay", icon=":material/casino:", on_click=_next_replay
            )
        with st.container():
            controls(live.race, standings, "Running")
    if view == _REPLAY:
        _draw_replay(live)
    elif view == _CUTS:
        ranking = rankings.of_cuts(result, model, solving=is_solving(live))
        show_ranking(_picture(model), ranking, f"{live.id} {view}")
    else:
        ranking = rankings.of_levers(result, model, _RATES[view], exact_values(live))
        show_ranking(_picture(model), ranking, f"{live.id} {view}")


def _next_replay() -> None:
    st.session_state["replays"] = st.session_state.get("replays", 0) + 1


def _draw_replay(live: LiveRace) -> None:
    seed = live.settings.seed + st.session_state.get("replays", 0)
    with st.spinner("Drawing a way to fail…"):
        story = _story(live.race.model, seed)
    if isinstance(story, str):
        st.info(f"{escape_markdown(story)} Try another.")
    else:
        show_replay(_picture(live.race.model), story, f"{live.id} {seed}")


@lru_cache(maxsize=32)
def _story(model: Model, seed: int) -> list[Frame] | str:
    """The frames of a replay, or the reason why there is none.

    That is returned, not raised, to be cached too.
    """
    try:
        return frames_of(typical_failure(model, seed), model)
    except InputError as error:
        return sentence(error)


@lru_cache(maxsize=16)
def _picture(model: Model) -> str:
    return picture_svg(model, 320 if len(model.nodes) <= _FEW_NODES else 440)
