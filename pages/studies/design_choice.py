"""Where one of two designs comes from: the current model, a pinned copy of it, a preset or a file."""

from dataclasses import dataclass, field

import streamlit as st

from engine.errors import InputError
from engine.formats.model_file import is_model_file, model_from_text
from engine.formats.presets import preset, preset_names
from engine.formats.text import check_size, decode, one_line
from engine.model.system import Model
from pages.shared.choices import choose, widget_key
from pages.shared.text import escape_markdown

CURRENT, PINNED, FILE = "The current model", "The pinned model", "A model file…"


@dataclass
class DesignChoice:
    letter: str
    source: str = CURRENT  # or a preset's name
    pinned: Model | None = None
    uploaded: Model | None = None  # kept here, as a page switch empties the uploader
    key: str = field(default_factory=widget_key)

    def pin(self, model: Model) -> None:
        self.pinned, self.source, self.key = model, PINNED, widget_key()

    def widget(self) -> None:
        own = [CURRENT, *([PINNED] if self.pinned else []), FILE]
        sources = {name: name for name in own} | {name: f"Preset: {name}" for name in preset_names()}
        self.source = choose(f"Design {self.letter}", sources, self.source, self.key, width=175)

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

    def model(self, current: Model) -> Model | None:
        """None until its file has been uploaded."""
        known = {CURRENT: current, PINNED: self.pinned, FILE: self.uploaded}
        return known[self.source] if self.source in known else preset(self.source)


@st.cache_resource(max_entries=4, ttl="30m", show_spinner=False)
def _read(data: bytes, origin: str) -> Model:
    check_size(data, origin)
    if not is_model_file(data, origin):
        raise InputError(f"{origin}: is not a model file; import a network on the Model page, and pin it")
    return model_from_text(decode(data, origin), origin)
