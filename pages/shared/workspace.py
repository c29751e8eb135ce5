"""One visitor's model and runs, kept on the server so that they outlive a reload."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import streamlit as st

from engine.formats.presets import preset_document
from engine.model.document import Document, model_from_document
from engine.model.system import Model
from engine.settings import Settings

if TYPE_CHECKING:
    from pages.shared.live_race import LiveRace

FIRST_MODEL = "network21"
MAX_WORKSPACES = 200
URL_KEY = "w"


class Workspace:
    def __init__(self) -> None:
        self.id = secrets.token_urlsafe(16)
        self.document: Document = preset_document(FIRST_MODEL)  # may be an unfinished draft
        self.epoch = 0  # rises when another model is loaded, so that editors start afresh
        self.state: dict[str, object] = {}  # each page's own objects, under a key of its own
        self.races: dict[str, LiveRace] = {}  # the latest of each page, by its title
        self._built: tuple[Document, Model] | None = None

    def replace_document(self, document: Document) -> None:
        """Load another model."""
        self.edit_document(document)
        self.epoch += 1

    def edit_document(self, document: Document) -> None:
        """Record a change to the same model."""
        self.document = document
        self._built = None

    def model(self) -> Model:
        """Raises `InputError` while the document is not a valid model."""
        document, built = self.document, self._built
        if built is None or built[0] is not document:
            built = self._built = (document, model_from_document(document))
        return built[1]

    def start_race(self, entrants: Sequence[Settings], story: str = "", *, page: str = "Compare") -> None:
        """Race on the current model. If that raises `InputError`, the page's last race stays as it is."""
        from pages.shared.live_race import LiveRace  # brings in numba, which not every page needs

        last, self.races[page] = self.races.get(page), LiveRace(self.model(), entrants, story)
        if last:
            last.discard()


class Registry:
    """The workspaces used most recently. The runs of one that drops out end for want of a watcher."""

    def __init__(self, limit: int = MAX_WORKSPACES) -> None:
        self._limit = limit
        self._lock = threading.Lock()
        self._workspaces: OrderedDict[str, Workspace] = OrderedDict()

    def find(self, workspace_id: str) -> Workspace | None:
        with self._lock:
            return self._workspaces.get(workspace_id)

    def keep(self, workspace: Workspace) -> None:
        with self._lock:
            self._workspaces[workspace.id] = workspace
            self._workspaces.move_to_end(workspace.id)
            while len(self._workspaces) > self._limit:
                self._workspaces.popitem(last=False)


@st.cache_resource(show_spinner=False)
def _registry() -> Registry:
    return Registry()


def current_workspace() -> Workspace:
    """This visitor's workspace. An id that the server did not issue is never adopted."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = _registry().find(st.query_params.get(URL_KEY, "")) or Workspace()
    workspace: Workspace = st.session_state["workspace"]
    _registry().keep(workspace)
    return workspace
