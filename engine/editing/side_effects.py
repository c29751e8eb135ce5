"""What an edit changed besides the parts that it was aimed at, in words."""

from collections import defaultdict
from collections.abc import Iterator

from engine.editing.drafts import given_keys, groups, value_holders
from engine.editing.missing import is_draft
from engine.editing.references import EXEMPTIONS, groups_named
from engine.editing.shared_entries import NOUNS, SharedKind, members, shared
from engine.model.document import Document
from engine.phrases import quoted, sentence

_DEFAULTS = ""  # in place of a group's id, which is never empty
# What a group no longer does, for one group and for several.
_VERBS = {
    "depends_on": ("needs", "need"),
    "standby_for": ("stands by for", "stand by for"),
    "rate_factors": ("changes its failure rate with", "change their failure rate with"),
    "propagates": ("takes down", "take down"),
    "strikes": ("strikes", "strike"),
}


def side_effects(before: Document, after: Document) -> list[str]:
    """Sentences on the references that followed a renamed or deleted part, and on entries that are gone."""
    if not is_draft(before):
        return []
    refers = any(not given_keys(holder).isdisjoint(EXEMPTIONS) for holder in value_holders(before))
    if not refers and not shared(before, "common_cause"):
        return []
    remaining = {part.id for part in groups(after)}
    clauses = list(_lost_references(before, after, remaining))
    for kind in NOUNS:
        clauses += _lost_entries(before, after, kind, remaining)
    return [sentence(clause) for clause in clauses]


def _references(document: Document) -> dict[tuple[str, str], set[str]]:
    """The groups that are named, by the id of what names them and the key that does."""
    holders = {_DEFAULTS: document.get("defaults") or {}}
    holders |= {part.id: entry for part, entry in groups(document).items()}
    found = defaultdict(set)
    for holder, entry in holders.items():
        for key, name in groups_named(entry):
            found[holder, key].add(name)
    return found | {
        (name, "strikes"): set(struck) for name, struck in members(document, "common_cause").items()
    }


def _lost_references(before: Document, after: Document, remaining: set[str]) -> Iterator[str]:
    now, causes = _references(after), shared(after, "common_cause")
    dropped: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    following: dict[str, None] = {}
    for (holder, key), named in _references(before).items():
        stays = holder in causes if key == "strikes" else holder in remaining or holder == _DEFAULTS
        if stays and (lost := named - remaining):
            if now.get((holder, key), set()) - named:
                following[holder] = None
            else:
                dropped[key, tuple(sorted(lost))].append(holder)
    for (key, names), holders in dropped.items():
        several = len(holders) > 1 or _DEFAULTS in holders
        yield f"{_subject(holders)} no longer {_VERBS[key][several]} {quoted(names)}"
    if following:
        yield f"the new name is also used by {_subject(list(following))}"


def _lost_entries(before: Document, after: Document, kind: SharedKind, remaining: set[str]) -> Iterator[str]:
    old, new = shared(before, kind), shared(after, kind)
    if old.keys() <= new.keys():
        return
    fresh = [entry | {"id": None} for name, entry in new.items() if name not in old]
    for name, users in members(before, kind).items():
        if name in new or old[name] | {"id": None} in fresh:  # the second is a mere rename
            continue
        left = [user for user in users if user in remaining]
        why = f"; it was for {quoted(left)}" if left else ", as none of its parts is left" * bool(users)
        yield f"{NOUNS[kind]} {quoted([name])} is removed{why}"


def _subject(holders: list[str]) -> str:
    named = quoted(filter(None, holders))
    return " and ".join(filter(None, ["the defaults" * (_DEFAULTS in holders), named]))
