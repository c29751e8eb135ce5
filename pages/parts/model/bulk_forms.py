"""Forms that change many rows at once."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from engine.editing.drafts import PartId, Section, names, time_unit
from engine.editing.paste import paste
from engine.editing.reference_cells import set_column
from engine.editing.scaling import scale_rates
from engine.editing.service_paste import paste_services
from engine.editing.tables import columns
from engine.errors import InputError
from engine.model.document import Document
from engine.model.units import parse_number
from engine.phrases import plural
from pages.parts.model.field_labels import label_of
from pages.parts.model.session import EditorSession
from pages.shared.text import escape_markdown

Table = Section | Literal["services"]
_EXAMPLES = {
    "links": "From\tTo\tMTBF (yr)\tMTTR\nOslo\tBergen\t5\t4 h",
    "services": "Name\tFrom\tTo\tTarget\nVoice\tOslo\tBergen\t99.999%",
}
_NAMED_EXAMPLE = "Name\tFailure rate (FIT)\tMTTR\tUnits\npump\t250\t4 h\t2"


def paste_form(session: EditorSession, section: Table) -> None:
    def apply() -> tuple[Document, str]:
        copied, replace = st.session_state["paste-text"], st.session_state["paste-replaces"]
        if section == "services":
            pasted = paste_services(session.document, copied, replace=replace)
        else:
            pasted = paste(session.document, section, copied, replace=replace)
            session.chosen_notation = None  # follow the pasted columns
        titles = f" Skipped {plural(pasted.titles, 'row')} above the header." if pasted.titles else ""
        ignored = f" Columns not used: {', '.join(pasted.ignored)}." if pasted.ignored else ""
        return pasted.document, f"Read {plural(pasted.rows, 'row')}.{titles}{ignored}"

    with st.form("paste", border=False, width=440):
        st.text_area(
            "Cells copied from a spreadsheet, header row included",
            key="paste-text",
            height=160,
            placeholder=_EXAMPLES.get(section, _NAMED_EXAMPLE),
        )
        st.caption(
            "Columns may come in any order, with a unit in brackets. A row with a known name updates it."
        )
        st.checkbox(f"Remove the {section} that are not in it", key="paste-replaces")
        _submit(session, "paste", "Read these rows", apply)


def set_all_form(session: EditorSession, section: Section) -> None:
    def apply() -> tuple[Document, str]:
        chosen = [PartId(section, name) for name in names(session.document, section)]
        edited = set_column(
            session.document, chosen, st.session_state["all-column"], st.session_state["all-value"]
        )
        return edited, f"Set for {plural(len(chosen), section[:-1])}."

    keys = [key for key in columns(section, session.notation) if key not in ("id", "from", "to")]
    unit = time_unit(session.document)
    with st.form("set-all", border=False, width=260):
        st.selectbox("Column", keys, format_func=lambda key: label_of(key, unit), key="all-column")
        st.text_input("Value", key="all-value", placeholder="empty for the default")
        _submit(session, "set-all", f"Set for all {section}", apply)


def scale_form(session: EditorSession) -> None:
    def apply() -> tuple[Document, str]:
        failure, repair = (parse_number(st.session_state[f"scale-{what}"]) for what in ("failure", "repair"))
        edited = scale_rates(session.document, failure=failure, repair=repair)
        return edited, f"Failure rates × {failure:g}, repair rates × {repair:g}."

    with st.form("scale", border=False, width=260):
        st.text_input("Multiply failure rates by", "1", key="scale-failure")
        st.text_input("Multiply repair rates by", "1", key="scale-repair")
        st.caption(
            "In the whole model. Twice the rate is half the MTBF or MTTR. Common causes count as failures; "
            "delays and lead times stay."
        )
        _submit(session, "scale", "Scale", apply)


def _submit(session: EditorSession, form: str, label: str, apply: Callable[[], tuple[Document, str]]) -> None:
    """The form's button, and below it what the last click did, or why it did nothing."""
    slot = f"{form}-outcome"

    def submit() -> None:
        try:
            document, report = apply()
        except InputError as error:
            lines = f"Nothing was changed: {error}".split("\n")
            st.session_state[slot] = "  \n".join(f":red[{escape_markdown(line)}]" for line in lines)
        else:
            session.commit(document)
            st.session_state[slot] = f":green[{escape_markdown(report)}]"

    st.form_submit_button(label, type="primary", on_click=submit)
    if outcome := st.session_state.pop(slot, None):
        st.markdown(outcome)
