"""The keys by which a group names other things: reading them, setting them, and following renames."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from engine.editing.drafts import SECTIONS, Entry, PartId, Section, editable_copy, entries, in_effect, parts
from engine.editing.rules import named_groups
from engine.editing.service_entries import updated, with_each_condition
from engine.editing.shared_entries import shared_list, with_shared
from engine.editing.up_when import follow, is_name
from engine.model.dependencies import NONE
from engine.model.document import Document
from engine.model.schema import text

# Some parts, or None for the defaults.
Chosen = Collection[PartId] | None
CONDITION_KEYS = ("depends_on", "standby_for")
# For each key, the value by which a group says that it has none, whatever the defaults say.
EXEMPTIONS: dict[str, Any] = {
    **dict.fromkeys((*CONDITION_KEYS, "pool", "stock"), NONE),
    "rate_factors": [],
    "propagates": [],
}


def setting(values: Entry, key: str) -> Any:
    """What a group has under one of these keys, or None if it has nothing or is exempt."""
    value = text(values[key]) if is_name(values.get(key)) else values.get(key)
    return None if value == EXEMPTIONS[key] else value


def assign(edited: Document, section: Section, entry: Entry, key: str, value: Any) -> None:
    """Make `value` apply to an entry, in place. None gives it nothing, in spite of any default."""
    entry.pop(key, None)
    if (value or None) != setting(in_effect(edited, section, entry), key):
        entry[key] = value or EXEMPTIONS[key][:]


def update_setting(document: Document, chosen: Chosen, key: str, change: Callable[[Any], Any]) -> Document:
    """Replace what applies to each of the chosen under this key by `change` of it."""
    if chosen is None:
        defaults = document.get("defaults") or {}
        return document | {"defaults": updated(defaults, **{key: change(setting(defaults, key)) or None})}
    edited = editable_copy(document)
    known = parts(edited)
    for part in filter(known.__contains__, chosen):
        present = setting(in_effect(edited, part.section, known[part]), key)
        assign(edited, part.section, known[part], key, change(present))
    return edited


def groups_named(values: Entry) -> Iterator[tuple[str, str]]:
    """Each group that an entry's keys name, after the key that does so."""
    for key in CONDITION_KEYS:
        yield from ((key, name) for name in named_groups(setting(values, key)))
    for factor in values.get("rate_factors") or ():
        yield from (("rate_factors", name) for name in named_groups(factor["while_down"]))
    yield from (("propagates", text(victim["to"])) for victim in values.get("propagates") or ())


def follow_in_entry(
    values: Entry, nodes: Mapping[str, str | None], renamed: Mapping[str, str | None]
) -> dict[str, Any]:
    """The keys of an entry that name parts, with the new names. A part whose new name is None is dropped."""
    followed: dict[str, Any] = {
        key: _followed(values[key], nodes, renamed) for key in CONDITION_KEYS if values.get(key) is not None
    }
    if factors := values.get("rate_factors"):
        moved = [each | {"while_down": _followed(each["while_down"], nodes, renamed)} for each in factors]
        followed["rate_factors"] = [each for each in moved if each["while_down"] is not None]
    if victims := values.get("propagates"):
        moved = [victim | {"to": renamed.get(text(victim["to"]), victim["to"])} for victim in victims]
        followed["propagates"] = [victim for victim in moved if victim["to"] is not None]
    return followed


def with_references_following(
    edited: Document, nodes: Mapping[str, str | None], renamed: Mapping[str, str | None]
) -> Document:
    """An editable copy, with all that names a node or a group following its new name or its deletion."""
    if defaults := edited.get("defaults"):
        edited["defaults"] = updated(defaults, **follow_in_entry(defaults, nodes, renamed))
    for section in SECTIONS:
        for entry in entries(edited, section):
            for key, value in follow_in_entry(entry, nodes, renamed).items():
                if value is None:
                    assign(edited, section, entry, key, None)
                else:
                    entry[key] = value
    causes = [
        cause | {"strikes": [new for old in cause["strikes"] if (new := renamed.get(text(old), text(old)))]}
        for cause in shared_list(edited, "common_cause")
    ]
    edited = with_shared(edited, "common_cause", causes)
    return with_each_condition(edited, lambda rule: _followed(rule, nodes, renamed))


def _followed(rule: Any, nodes: Mapping[str, str | None], renamed: Mapping[str, str | None]) -> Any:
    return follow(rule, lambda old: nodes.get(old, old), lambda old: renamed.get(old, old))
