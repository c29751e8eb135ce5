"""Take a user's file, and open it as a model or import it as a network."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine.editing.missing import is_draft, still_missing
from engine.errors import InputError
from engine.formats.model_file import document_from_text, is_model_file, model_from_text
from engine.formats.network import Network
from engine.formats.readers.detect import read_network
from engine.formats.readers.workbook import sheet_names
from engine.formats.text import EncodingError, check_size, decode, one_line
from engine.model.schema import FORMAT
from pages.editor.sources.import_form import render_import
from pages.editor.sources.preview import open_button, show_fault, show_preview
from pages.shared.text import escape_markdown
from pages.shared.workspace import Workspace

_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "mac_roman": "Old Mac",
    "cp850": "DOS",
}
_EXAMPLE = "from,to,MTBF (yr),MTTR (h)\nOslo,Bergen,2,12\nBergen,Trondheim,1.5,16\nOslo,Trondheim,3,8"


def render_upload(workspace: Workspace) -> None:
    file = st.file_uploader("A model file, or a network to import", label_visibility="collapsed")
    if file is None:
        _explain()
        return
    data, origin = file.getvalue(), one_line(file.name)
    try:
        check_size(data, origin)
        encoding = None
        try:
            is_model = is_model_file(data, origin)
        except EncodingError as error:
            if (encoding := _ask_code_page(file, error)) is None:
                return
            is_model = is_model_file(data, origin, encoding)
        if is_model:
            _offer_model(workspace, decode(data, origin, encoding), origin)
        else:
            _offer_network(workspace, file, encoding)
    except InputError as error:
        show_fault(error)
        st.caption("Your model is unchanged.")


def _explain() -> None:
    words, example = st.columns(2, gap="large")
    words.markdown(
        "Drop in a **model file** that you saved here, or a **network** from elsewhere:\n"
        "- a table of links: CSV, TSV or Excel, or a plain edge list\n"
        "- GraphML (yEd's too), GML, GEXF or node-link JSON\n"
        "- SNDlib, native or XML\n\n"
        "You see what was understood before anything changes."
    )
    example.caption(
        "A table needs only the two ends of each link. Rates can be columns, or typed in afterwards."
    )
    example.code(_EXAMPLE, language=None)


def _ask_code_page(file: UploadedFile, error: EncodingError) -> str | None:
    """Offers each code page in which the whole file is valid, with the doubtful line as it would read."""
    samples = {}
    for encoding, script in _CODE_PAGES.items():
        try:
            file.getvalue().decode(encoding)
        except UnicodeDecodeError:
            continue
        samples[encoding] = f"{one_line(error.line.decode(encoding, 'ignore'))}  ({script})"
    st.warning(escape_markdown(f"{error}, or choose its code page below."), icon=":material/translate:")
    return st.selectbox(
        "Which of these reads correctly?",
        list(samples),
        None,
        samples.__getitem__,
        key=f"encoding-{file.file_id}",
    )


def _offer_model(workspace: Workspace, text: str, origin: str) -> None:
    document = document_from_text(text, origin)
    if not is_draft(document) or str(document.get("format", FORMAT)) != str(FORMAT):
        model_from_text(text, origin)  # raises, with the line of the fault
    form, preview = st.columns([2, 3], gap="large")
    with form:
        gaps = [gap.advice for gap in still_missing(document)]
        st.write(
            "This model is not finished. You can open it and carry on."
            if gaps
            else "This model is ready to run."
        )
        open_button(workspace, "Open this model", document)
    with preview:
        show_preview(document, gaps)


def _offer_network(workspace: Workspace, file: UploadedFile, encoding: str | None) -> None:
    sheets, sheet = _sheets(file, file.file_id), None
    if len(sheets) > 1:
        sheet = st.selectbox("Sheet", sheets, key=f"sheet-{file.file_id}", width=320)
    network = _read(file, file.file_id, sheet, encoding)
    render_import(workspace, network, one_line(file.name), key=f"{file.file_id}-{sheet}-{encoding}")


@st.cache_resource(max_entries=8, ttl="30m", show_spinner=False)
def _sheets(_file: UploadedFile, file_id: str) -> list[str]:
    return sheet_names(_file.getvalue())


@st.cache_resource(max_entries=8, ttl="30m", show_spinner="Reading the file")
def _read(_file: UploadedFile, file_id: str, sheet: str | None, encoding: str | None) -> Network:
    return read_network(_file.getvalue(), one_line(_file.name), sheet=sheet, encoding=encoding)
