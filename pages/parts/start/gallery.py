"""The presets as cards. Those whose names begin with the same word mostly share a card."""

import re
from collections import defaultdict
from html import escape

import streamlit as st

from engine.analysis.figures import model_facts
from engine.formats.presets import preset, preset_names
from pages.parts.start.loading import load_preset
from pages.shared.charts.model_picture import show_picture
from pages.shared.forms.race_form import RaceForm
from pages.shared.forms.snapshot_form import SnapshotForm, snapshot_of
from pages.shared.session.workspace import Workspace
from pages.shared.shell import go_to

# These lead the gallery and their cards; any other preset follows by name.
_FIRST = (
    "network21",
    "germany50",
    "data-centre",
    "germany50-depots",
    "fleet",
    "rts79",
    "plant-fcfs",
    "bridge",
    "ladder100",
    "computer-balanced",
    "database",
    "dodecahedron-q0.1",
    "simple-biasing-fails",
    "simple-biasing-holds",
)
_OWN_CARD = ("germany50-depots",)


def show_gallery(workspace: Workspace) -> None:
    families: dict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys([*_FIRST, *preset_names()]):
        families[name if name in _OWN_CARD else re.split(r"[-\d]", name)[0]].append(name)
    with st.container(key="gallery"):
        for family, names in families.items():
            _card(workspace, family, names)


@st.fragment
def _card(workspace: Workspace, family: str, names: list[str]) -> None:
    name = st.session_state.get(f"variant-{family}", names[0])
    model = preset(name)
    with st.container(key=f"card-{family}", border=True, height="stretch", gap="xsmall"):
        show_picture(model, 170, thumbnail=True, key=f"picture-{family}")
        opening, _, rest = model.description.partition(". ")
        st.html(
            f'<div class="rs-card"><h4>{escape(model.name)}</h4><small>{model_facts(model)}</small>'
            f"<p>{escape(opening.removesuffix('.'))}.</p><details><summary>More</summary>"
            f"<p>{escape(rest)}</p><small>{escape(model.source)}.</small></details></div>"
        )
        st.space("stretch")
        if len(names) > 1:
            st.selectbox("Variant", names, key=f"variant-{family}", label_visibility="collapsed")
        if st.button("Answer", key=f"answer-{family}", icon=":material/speed:", width="stretch"):
            load_preset(workspace, name)
            go_to("Answer")
        with st.container(horizontal=True, gap="xsmall"):
            if st.button("Race", f"race-{family}", icon=":material/flag:", type="tertiary", width="stretch"):
                load_preset(workspace, name)
                if model.without_rates:
                    snapshot = snapshot_of(model, workspace.adopt(SnapshotForm()))
                    workspace.start_race(snapshot.entrants(), page="Snapshot")
                    go_to("Snapshot")
                form = workspace.adopt(RaceForm())
                form.fit_to(model)
                workspace.start_race(form.entrants())
                go_to("Compare")
            if st.button("Open", f"open-{family}", icon=":material/edit:", type="tertiary", width="stretch"):
                load_preset(workspace, name)
                go_to("Model")
