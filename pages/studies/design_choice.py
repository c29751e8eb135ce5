"""Where one of two designs comes from: the current model, a pinned or saved one, a preset or a file."""

from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st

from engine.errors import InputError
from engine.formats.model_file import is_model_file, model_from_text
from engine.formats.presets import preset, preset_names
from engine.formats.text import check_size, decode, one_line
from engine.model.document import model_from_document
from engine.model.system import Model
from engine.store.models import saved_document, saved_models
from pages.shared.choices import choose, widget_key
from pages.shared.refusals import reading
from pages.shared.text import escape_markdown
from pages.shared.workspace import current_workspace

CURRENT, PINNED, FILE = "The current model", "The pinned model", "A model file…"
SAVED, PRESET = "Saved: ", "Preset: "


@dataclass
class DesignChoice:
    letter: str
    source: str = CURRENT  # as the visitor reads it
    pinned: Model | None = None
    uploaded: Model | None = None  # kept here, as a page switch empties the uploader
    key: str = field(default_factory=widget_key)

    def pin(self, model: Model) -> None:
        self.pinned, self.source, self.key = model, PINNED, widget_key()

    def widget(self) -> None:
        sources = [CURRENT, *([PINNED] if self.pinned else []), FILE]
        with suppress(InputError):  # the Runs page says what is wrong with a store
            sources += [SAVED + saved.name for saved in saved_models(current_workspace().store)]
        sources += [PRESET + name for name in preset_names()]
        chosen = self.source if self.source in sources else CURRENT
        self.source = choose(f"Design {self.letter}", {at: at for at in sources}, chosen, self.key, width=182)

    def uploader(self) -> None:
        file = st.file_uploader(f"The model file of design {self.letter}", key=f"file-{self.key}")
        if file is not None:
            try:
                self.uploaded = _read(file.getvalue(), one_line(file.name))
            except InputError as error:
                self.uploaded = None
                st.error(escape_markdown(error))
        elif self.uploaded:
            st.caption(
                escape_markdown(f"Design {self.letter} is “{self.uploaded.name}”, as uploaded before.")
            )

    def model(self, current: Model) -> Model:
        """Raises `InputError` for a file that has not been uploaded, or a draft that is no model yet."""
        with reading(f"design {self.letter}"):
            if self.source.startswith(PRESET):
                return preset(self.source.removeprefix(PRESET))
            if self.source.startswith(SAVED):
                name = self.source.removeprefix(SAVED)
                return model_from_document(saved_document(current_workspace().store, name))
            if model := {CURRENT: current, PINNED: self.pinned, FILE: self.uploaded}[self.source]:
                return model
            raise InputError("upload its model file")


@st.cache_resource(max_entries=4, ttl="30m", show_spinner=False)
def _read(data: bytes, origin: str) -> Model:
    check_size(data, origin)
    if not is_model_file(data, origin):
        raise InputError(f"{origin}: is not a model file; import a network on the Model page, and pin it")
    return model_from_text(decode(data, origin), origin)
