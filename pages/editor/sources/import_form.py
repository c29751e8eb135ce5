"""The preview of a network file, and the questions that stand between it and a model."""

from dataclasses import replace

import streamlit as st

from engine.errors import InputError
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.importing.columns import choose_columns
from engine.formats.importing.draft import Draft, draft_model
from engine.formats.importing.wiring import Wiring
from engine.formats.network import Network
from pages.editor.sources.column_form import ColumnForm, show_first_rows
from pages.editor.sources.preview import open_button, show_fault, show_notes, show_preview
from pages.shared.text import escape_markdown
from pages.shared.workspace import Workspace

_FAILURES = {
    "mttf": ("MTBF", "2 yr, or 5000 h"),
    "failure_rate": ("Failure rate", "0.5/yr, or 250 FIT"),
    "cut_rate": ("Cuts per 1000 km and year", "2"),
}


def render_import(workspace: Workspace, network: Network, origin: str, key: str) -> None:
    """`key` differs from file to file, so that no answer is carried over to the next one."""
    verdict, action = st.columns([5, 1], vertical_alignment="center")
    rows = st.container()
    form, preview = st.columns([2, 3], gap="large")
    draft = _first_guess(network, origin)
    fault = None
    with form:
        answers = ColumnForm(network, draft, key).ask() if network.columns else Answers()
        try:
            draft = draft_model(network, answers, origin)
            if draft.wiring is not None:
                answers = _ask_decimal(draft, answers, key)
                answers = _ask_rates(network, draft, answers, key)
                draft = draft_model(network, _ask_wiring(draft.wiring, answers, key), origin)
        except InputError as error:
            fault = error
    with verdict:
        if fault:
            show_fault(fault)
        elif draft.questions:
            st.warning(
                escape_markdown(" ".join(question.text for question in draft.questions)),
                icon=":material/help:",
            )
        else:
            st.success(
                "Nothing is missing. Check the preview and its notes, then import.", icon=":material/check:"
            )
    with action:
        open_button(
            workspace, "Import this network", draft.document if draft.model and not fault else None, wide=True
        )
    if network.is_table:
        with rows:
            show_first_rows(network, draft)
    with preview:
        if draft.wiring is None:
            show_notes(draft.notes)
        else:
            show_preview(draft.document, draft.notes)


def _first_guess(network: Network, origin: str) -> Draft:
    try:
        return draft_model(network, Answers(), origin)
    except InputError:
        if not network.is_table:
            raise
        # Other columns may do; the form shows the fault for as long as these are chosen.
        return Draft(choose_columns(network, Answers(), Remarks()), {}, network.notes, [])


def _ask_decimal(draft: Draft, answers: Answers, key: str) -> Answers:
    if not any(question.topic == "decimal" for question in draft.questions):
        return answers
    marks = {".": "Point: 1,200 is twelve hundred", ",": "Comma: 1.200 is twelve hundred"}
    return replace(
        answers, decimal=st.radio("Decimal mark", list(marks), None, marks.__getitem__, key=f"{key}-decimal")
    )


def _ask_rates(network: Network, draft: Draft, answers: Answers, key: str) -> Answers:
    """Fields for what the file lacks. They start empty: no rate is made up."""
    lacking = {question.topic for question in draft.questions}
    typed: dict[str, str] = {}

    def field(name: str, label: str, example: str) -> None:
        hint = None if name == "cut_rate" else "With no unit, times are in hours and rates are per hour."
        typed[name] = st.text_input(
            label, placeholder=f"as in {example}", help=hint, key=f"{key}-{name}-typed"
        ).strip()

    if "failure" in lacking:
        has_lengths = network.geographic or "length" in draft.columns
        kinds = [kind for kind in _FAILURES if has_lengths or kind != "cut_rate"]
        left, right = st.columns(2)
        kind = left.selectbox(
            "For links with no failure rate, give",
            kinds,
            0,
            lambda kind: _FAILURES[kind][0],
            key=f"{key}-kind",
        )
        with right:
            field(kind, *_FAILURES[kind])
        if typed.get("cut_rate"):
            measured = draft_model(network, replace(answers, cut_rate=typed["cut_rate"]), network.name)
            if any(question.topic == "failure" for question in measured.questions):
                field("mttf", "MTBF of links with no length", _FAILURES["mttf"][1])
    if "repair" in lacking:
        field("mttr", "MTTR of links that have none", "4 h, or 30 min")
    cut_rate = typed.pop("cut_rate", "") or None
    return replace(answers, defaults={name: text for name, text in typed.items() if text}, cut_rate=cut_rate)


def _ask_wiring(wiring: Wiring, answers: Answers, key: str) -> Answers:
    terminals = st.multiselect(
        "Nodes that must stay connected",
        list(wiring.nodes),
        placeholder="All nodes",
        key=f"{key}-terminals",
        help="The first must reach the others. Flows and other rules can be set after the import.",
    )
    with st.container(horizontal=True):
        directed = st.toggle("Links are one-way", wiring.directed, key=f"{key}-directed-{wiring.directed}")
        merged = None
        if wiring.reversible and not directed:
            usual = wiring.merged or wiring.directed
            merged = st.toggle("A to B and B to A are one link", usual, key=f"{key}-merge-{usual}")
    return replace(
        answers,
        terminals=tuple(terminals),
        directed=None if directed == wiring.directed else directed,
        merge_reverse=merged,
    )
