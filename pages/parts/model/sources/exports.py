"""Download the model, or its network for other programs."""

from collections.abc import Callable

import streamlit as st

from engine.analysis.figures import file_stem
from engine.errors import InputError
from engine.formats.export import graphml, left_out, links_csv
from engine.model.system import Model
from engine.phrases import listed
from pages.parts.model.yaml_view import file_text
from pages.shared.forms.download import offer_download
from pages.shared.session.workspace import Workspace

_NETWORK_FILES: dict[str, tuple[str, Callable[[Model], bytes], str]] = {
    "GraphML": ("application/xml", graphml, "Nodes, links, positions and rates, for networkx, Gephi or yEd."),
    "CSV": ("text/csv", links_csv, "One row for each link, with its rates, for a spreadsheet."),
}


def render_exports(workspace: Workspace) -> None:
    document = workspace.document
    stem = file_stem(str(document.get("name") or ""))
    try:
        model = workspace.model()
    except InputError:
        model = None
    whole, *cards = st.columns(3, border=True)
    with whole:
        _describe("Model file", "Everything, finished or not. It opens here again, and on the command line.")
        _button("model file", f"{stem}.yaml", "application/yaml", lambda: file_text(document).encode())
    for card, kind in zip(cards, _NETWORK_FILES, strict=True):
        with card:
            _network_card(kind, stem, model)


def _network_card(kind: str, stem: str, model: Model | None) -> None:
    mime, write, holds = _NETWORK_FILES[kind]
    if model is None or not model.links:
        _describe(kind, holds, "Finish the model first." if model is None else "This model has no network.")
        _button(kind, "", mime, None)
        return
    lost = left_out(model, with_nodes=write is graphml)
    _describe(kind, holds, f"Leaves out {listed(lost, most=len(lost))}.")
    _button(kind, f"{stem}.{kind.lower()}", mime, lambda: write(model))


def _describe(title: str, holds: str, caveat: str = "") -> None:
    st.subheader(title)
    st.write(holds)
    if caveat:
        st.caption(caveat)
    st.space("stretch")


def _button(kind: str, file_name: str, mime: str, write: Callable[[], bytes] | None) -> None:
    offer_download(
        f"Download {kind}",
        write or bytes,
        file_name,
        mime,
        disabled=write is None,
        type="primary" if file_name.endswith(".yaml") else "secondary",
    )
