"""What the forms beside the diagram are about: the selected parts, or the defaults."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from engine.editing.drafts import Entry, PartId, groups, in_effect, is_repaired, parts, time_unit
from engine.editing.references import EXEMPTIONS, setting
from engine.editing.values import set_default, set_value, shown
from engine.model.document import Document
from engine.model.groups import REPAIR_ONLY
from pages.parts.model.field_labels import WORDS, label_of
from pages.parts.model.fields import text_field
from pages.parts.model.session import EditorSession


@dataclass(frozen=True)
class Subject:
    session: EditorSession
    scope: str  # begins the names of its fields
    chosen: list[PartId] | None  # None for the defaults
    own: list[Entry]
    values: list[Entry]  # those in effect, defaults included

    @classmethod
    def of_parts(cls, session: EditorSession, scope: str, chosen: list[PartId]) -> "Subject":
        known = session.derived(parts)
        values = [in_effect(session.document, part.section, known[part]) for part in chosen]
        return cls(session, scope, chosen, [known[part] for part in chosen], values)

    @classmethod
    def of_defaults(cls, session: EditorSession) -> "Subject":
        defaults = session.document.get("defaults") or {}
        return cls(session, "default", None, [defaults], [defaults])

    @property
    def ids(self) -> list[str]:
        return [part.id for part in self.chosen or ()]

    @property
    def is_repaired(self) -> bool:
        """Whether keys about repair can apply. In the defaults they always can, as a group may opt in."""
        return self.chosen is None or any(map(is_repaired, self.values))

    def has(self, *keys: str) -> bool:
        """Whether any of the parts has any of these keys."""
        return any(
            (setting(each, key) if key in EXEMPTIONS else each.get(key)) is not None
            for each in self.values
            for key in keys
        )

    def settings(self, key: str) -> list[Any]:
        """What the parts have under a key that names things: one item if they agree, and two if not."""
        first, *others = (setting(each, key) for each in self.values)
        return [first, *[other for other in others if other != first][:1]]

    def others(self) -> list[str]:
        """The groups that are not among these, components first."""
        own = set(self.chosen or ())
        found = [part for part in self.session.derived(groups) if part not in own]
        return [part.id for part in sorted(found, key=lambda part: part.section != "components")]

    def row(self, *keys: str) -> None:
        """A row of fields, each with the parts' own value, or in grey the value that applies without one."""
        for key, column in zip(keys, st.columns(len(keys)), strict=True):
            with column:
                self.field(key)

    def field(self, key: str, label: str = "", explanation: str = "") -> None:
        unit = time_unit(self.session.document)
        own = {shown(each, key, unit) for each in self.own}
        applied = {shown(each, key, unit) for each in self.values}
        unused = key in REPAIR_ONLY and not self.is_repaired
        when_empty = "never repaired" if unused else WORDS[key].when_empty
        text_field(
            self.session,
            f"{self.scope}-{key}",
            label or label_of(key, unit),
            own.pop() if len(own) == 1 else "",
            partial(self._set, key),
            placeholder="various" if len(applied) > 1 else applied.pop() or when_empty,
            help=explanation or WORDS[key].help,
        )

    def _set(self, key: str, document: Document, typed: str) -> Document:
        if self.chosen is None:
            return set_default(document, key, typed)
        return set_value(document, self.chosen, key, typed)
