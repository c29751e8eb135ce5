"""The preview of a network or a list of equipment, and the questions that stand between it and a model."""

from dataclasses import replace

import streamlit as st

from engine.errors import InputError
from engine.formats.importing.answers import Answers, Remarks, Topic
from engine.formats.importing.columns import choose_columns, is_equipment
from engine.formats.importing.draft import ImportDraft, draft_model
from engine.formats.importing.service import states
from engine.formats.importing.wiring import Wiring
from engine.formats.network import Network
from pages.parts.model.sources.column_form import ColumnForm, show_first_rows
from pages.parts.model.sources.equipment_form import ask_grouping, ask_needs
from pages.parts.model.sources.preview import open_button, show_fault, show_notes, show_preview
from pages.parts.model.sources.shared_form import ask_shared
from pages.shared.session.workspace import Workspace
from pages.shared.text import escape_markdown

_FAILURES = {
    "mttf": ("MTBF", "2 yr, or 5000 h"),
    "failure_rate": ("Failure rate", "0.5/yr, or 250 FIT"),
    "cut_rate": ("Cuts per 1000 km and year", "2"),
}


def ask_row_kind(network: Network, key: str) -> bool | None:
    """Ask whether a table's rows are equipment (True) or links (False). None if the guess is left alone."""
    if not network.is_table:
        return None
    remarks = Remarks()
    columns = choose_columns(network, Answers(), remarks)
    guessed = not remarks.questions and is_equipment(network, columns)
    kinds = {False: "A link", True: "A piece of equipment"}
    chosen = st.radio(
        "Each row is", list(kinds), int(guessed), kinds.__getitem__, key=f"{key}-rows", horizontal=True
    )
    return None if chosen == guessed else chosen


def render_import(
    workspace: Workspace, network: Network, origin: str, key: str, equipment: bool | None
) -> None:
    """Show the import's questions, its preview and its button.

    `key` must differ from file to file, so that no answer is carried over to the next one.
    """
    verdict, action = st.columns([5, 1], vertical_alignment="center")
    rows = st.container()
    form, preview = st.columns([2, 3], gap="large")
    draft, listing = _first_guess(network, origin, Answers(equipment=equipment))
    key, fault = f"{key}-{listing}", None
    with form:
        has_columns = network.columns or draft.columns
        answers = ColumnForm(network, draft, key, listing=listing).ask() if has_columns else Answers()
        answers = replace(answers, equipment=listing if answers.columns and network.is_table else equipment)
        try:
            draft = draft_model(network, answers, origin)
            if draft.document:
                answers = _ask_decimal(draft, answers, key)
                answers = _ask_service(network, draft, answers, key)
                answers = _ask_rates(network, draft, answers, key)
                answers = ask_shared(draft.shared, answers, key)
            if draft.equipment:
                # The table's edits are kept by row, so they hold only for these very components.
                answers = ask_grouping(
                    draft.equipment, answers, f"{key}-{hash(tuple(draft.equipment.paths))}"
                )
                regrouped = draft_model(network, answers, origin).equipment or draft.equipment
                answers = ask_needs(regrouped.system, answers, key)
            elif draft.wiring:
                answers = _ask_wiring(draft.wiring, answers, key, mixed=_asks(draft, "direction"))
            draft = draft_model(network, answers, origin)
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
            workspace,
            f"Import this {'list' if listing else 'network'}",
            draft.document if draft.model and not fault else None,
            wide=True,
        )
    if network.is_table:
        with rows:
            show_first_rows(network, draft)
    with preview:
        if not draft.document:
            show_notes(draft.notes)
        else:
            show_preview(draft.document, draft.notes)


def _first_guess(network: Network, origin: str, answers: Answers) -> tuple[ImportDraft, bool]:
    """The draft, and whether it is of a list of equipment."""
    try:
        draft = draft_model(network, answers, origin)
    except InputError:
        if not network.is_table:
            raise
        # Other columns may do; the form shows the fault for as long as these are chosen.
        draft = ImportDraft(choose_columns(network, answers, Remarks()), {}, network.notes, [])
    return draft, is_equipment(network, draft.columns) and not _asks(draft, "ends")


def _asks(draft: ImportDraft, topic: Topic) -> bool:
    return any(question.topic == topic for question in draft.questions)


def _ask_service(network: Network, draft: ImportDraft, answers: Answers, key: str) -> Answers:
    if not _asks(draft, "service"):
        return answers
    column = draft.columns["in_service"]
    out = st.multiselect(
        "Values that mean out of service",
        [*states(network, column), None],
        format_func=lambda value: value or "(none of these)",
        key=f"{key}-out-{column}",
    )
    return replace(answers, out_of_service=tuple(filter(None, out)) if out else None)


def _ask_decimal(draft: ImportDraft, answers: Answers, key: str) -> Answers:
    if not _asks(draft, "decimal"):
        return answers
    marks = {".": "Point: 1,200 is twelve hundred", ",": "Comma: 1.200 is twelve hundred"}
    return replace(
        answers, decimal=st.radio("Decimal mark", list(marks), None, marks.__getitem__, key=f"{key}-decimal")
    )


def _ask_rates(network: Network, draft: ImportDraft, answers: Answers, key: str) -> Answers:
    """Ask for the rates that the file lacks. The fields start empty, so that no rate is made up."""
    lacking = {question.topic for question in draft.questions}
    parts = "components" if draft.equipment else "links"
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
            f"For {parts} with no failure rate, give",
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
                field("mttf", f"MTBF of {parts} with no length", _FAILURES["mttf"][1])
    if "repair" in lacking:
        field("mttr", f"MTTR of {parts} that have none", "4 h, or 30 min")
    cut_rate = typed.pop("cut_rate", "") or None
    return replace(answers, defaults={name: text for name, text in typed.items() if text}, cut_rate=cut_rate)


def _ask_wiring(wiring: Wiring, answers: Answers, key: str, *, mixed: bool) -> Answers:
    terminals = st.multiselect(
        "Nodes that must stay connected",
        list(wiring.nodes),
        placeholder="All nodes",
        key=f"{key}-terminals",
        help="The first must reach the others. Flows and other rules can be set after the import.",
    )
    if mixed:
        ways = {False: "Make every link two-way", True: "Keep them, and make each other link a one-way pair"}
        kept = st.radio("Links that are one-way", list(ways), None, ways.__getitem__, key=f"{key}-mixed")
        return replace(answers, terminals=tuple(terminals), directed=kept)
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
