"""One visitor's editing: the undo history, the selection, and text that was refused. It outlives a reload."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple, TypeVar

from engine.editing.drafts import PartId, blank_document, parts
from engine.editing.missing import is_draft
from engine.editing.shared_entries import SharedKind
from engine.editing.side_effects import side_effects
from engine.editing.undo import UndoHistory
from engine.editing.values import Notation, usual_notation
from engine.errors import InputError
from engine.model.document import Document
from pages.shared.session.workspace import Workspace

T = TypeVar("T")


class Revision(NamedTuple):
    """One state of the document in the undo history."""

    document: Document
    framing: int  # changes when the drawing is replaced or laid out anew, which makes the canvas refit
    origin: int  # the workspace's epoch when its model was opened, which tells it from other models


@dataclass(frozen=True)
class Refusal:
    """Typed text that could not be used. It stays in its field until the value it was to replace changes."""

    typed: str
    instead_of: str
    cause: str


class EditorSession:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._framings = count()
        self._epoch = workspace.epoch
        self._derived: dict[object, tuple[Document, Any]] = {}
        self.history = UndoHistory(Revision(workspace.document, next(self._framings), self._epoch))
        self.selection: tuple[PartId, ...] = ()
        self.selection_number = 0
        self.confirmed: dict[str, int] = {}  # by browser canvas: the number of its last applied edit
        self.refusals: dict[str, Refusal] = {}
        self.last_refusal = ""  # why text was last refused; cleared by the next edit
        self.chosen_notation: Notation | None = None
        self.typed_file: tuple[str, Document] | None = None  # the YAML last typed, and what it says
        self.opened: dict[SharedKind, str] = {}  # the depot, stock and common cause whose forms are shown

    @property
    def document(self) -> Document:
        return self.workspace.document

    @property
    def notation(self) -> Notation:
        """Whether fields show rates or mean times.

        It is fixed when a model is opened, so that the fields do not switch while they are being filled in.
        """
        self.chosen_notation = self.chosen_notation or usual_notation(self.document)
        return self.chosen_notation

    def derived(self, compute: Callable[[Document], T]) -> T:
        """`compute(document)`, worked out once for each version of the document."""
        document = self.document
        if compute not in self._derived or self._derived[compute][0] is not document:
            self._derived[compute] = (document, compute(document))
        result: T = self._derived[compute][1]
        return result

    def side_effects(self) -> list[str]:
        """What else the edit that led to the present draft changed.

        It is nothing just after an undo, or if the whole model was opened or typed as YAML.
        """
        history = self.history
        if history.future or not history.past or history.past[-1].origin != history.present.origin:
            return []
        if self.typed_file and self.typed_file[1] is self.document:
            return []
        return self.derived(self._side_effects)

    def _side_effects(self, document: Document) -> list[str]:
        return side_effects(self.history.past[-1].document, document) if self.derived(is_draft) else []

    def catch_up(self) -> bool:
        """Record changes that other pages made to the document, so that they can be undone.

        Returns whether another model was loaded.
        """
        loaded = self._epoch != self.workspace.epoch
        self._epoch = self.workspace.epoch
        if loaded:
            self.select(())
            self.refusals.clear()
            if self.document != blank_document():  # a blank sheet has no notation of its own
                self.chosen_notation = None
        if self.document is not self.history.present.document:
            self.commit(self.document, refit=loaded, loaded=loaded)
        return loaded

    def commit(self, document: Document, *, refit: bool = False, loaded: bool = False) -> None:
        present = self.history.present
        if document != present.document:
            framing = next(self._framings) if refit else present.framing
            self.history.record(Revision(document, framing, self._epoch if loaded else present.origin))
        self._publish()

    def attempt(self, change: Callable[[Document], Document]) -> None:
        """Commit a change, or note why it was refused."""
        try:
            self.commit(change(self.document))
        except InputError as error:
            self.last_refusal = str(error)

    def undo(self) -> None:
        self.history.undo()
        self._publish()

    def redo(self) -> None:
        self.history.redo()
        self._publish()

    def select(self, chosen: Iterable[PartId]) -> None:
        self.selection = tuple(chosen)
        self.selection_number += 1

    def selected(self) -> list[PartId]:
        """The selection, less whatever has been deleted since."""
        return [part for part in self.selection if part in self.derived(parts)]

    def _publish(self) -> None:
        self.last_refusal = ""
        if self.document is not self.history.present.document:
            self.workspace.edit_document(self.history.present.document)
