"""What a study is made from, whether a form, the command line or the store asks for it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from engine.model.document import Document, model_from_document
from engine.model.system import Model, Rate
from engine.settings import Settings
from engine.studies.multipliers import PAPERS_RANGE, Multipliers

StudyKind = Literal["rates", "crews", "upgrades", "designs", "rarity", "coverage"]

# The fields that each kind reads, besides the document and the entrants.
PARTICULARS: dict[StudyKind, tuple[str, ...]] = {
    "rates": ("multipliers", "rate", "groups"),
    "crews": ("target",),
    "upgrades": ("groups",),
    "designs": ("against",),
    "rarity": ("multipliers",),
    "coverage": ("seeds",),
}


@dataclass(frozen=True, kw_only=True)
class StudyRequest:
    kind: StudyKind
    document: Document
    entrants: tuple[Settings, ...]  # how each run is made; only rarity and coverage take several
    multipliers: Multipliers = PAPERS_RANGE
    rate: Rate = "failure"
    groups: tuple[str, ...] = ()
    target: str = ""  # as typed
    against: Document | None = None
    seeds: int = 200

    @property
    def documents(self) -> list[Document]:
        return [self.document] if self.against is None else [self.document, self.against]

    @cached_property
    def models(self) -> list[Model]:
        return [model_from_document(document) for document in self.documents]

    @property
    def model(self) -> Model:
        return self.models[0]

    def reseeded(self, shift: int) -> "StudyRequest":
        return replace(self, entrants=tuple(replace(each, seed=each.seed + shift) for each in self.entrants))
