"""Adding, changing and deleting pools of crews, stocks and common causes, and choosing their groups."""

from collections.abc import Collection, Sequence
from typing import Literal

from engine.editing.drafts import (
    UNKNOWN,
    Entry,
    PartId,
    editable_copy,
    free_name,
    groups,
    in_effect,
    is_repaired,
    parts,
    time_unit,
    unused_name,
    value_holders,
)
from engine.editing.references import Chosen, setting, update_setting
from engine.editing.service_entries import updated
from engine.editing.shared_entries import (
    NOUNS,
    SharedKind,
    members,
    shared,
    shared_list,
    with_shared,
    without_abandoned,
    without_shared,
)
from engine.editing.values import check_fragment, write
from engine.errors import InputError
from engine.formats.plain_data import number_or_text
from engine.model.document import Document
from engine.model.limits import MAX_SHARED
from engine.model.schema import text
from engine.phrases import quoted

Supply = Literal["pool", "stock"]
# A pool with no `crews` has unlimited ones, which a new depot should not have without anyone saying so.
_NEW: dict[SharedKind, Entry] = {"pool": {"crews": UNKNOWN}, "stock": {}, "common_cause": {"strikes": []}}
_OUTSIDE = "outside"


def free_shared_name(document: Document, kind: SharedKind) -> str:
    return free_name(f"{NOUNS[kind]} ", shared(document, kind))


def add_shared(document: Document, kind: SharedKind, name: str) -> Document:
    """Add an entry that has no numbers and no groups yet."""
    listed = shared(document, kind)
    if len(listed) >= MAX_SHARED:
        raise InputError(f"a model can have at most {MAX_SHARED:,} {NOUNS[kind]}s")
    return with_shared(document, kind, [*listed.values(), {"id": unused_name(name, listed)} | _NEW[kind]])


def rename_shared(document: Document, kind: SharedKind, name: str, typed: str) -> Document:
    listed = shared(document, kind)
    if name not in listed or typed.strip() == name:
        return document
    new = unused_name(typed, listed)
    edited = editable_copy(document)
    for holder in value_holders(edited):
        if holder.get(kind) is not None and text(holder[kind]) == name:
            holder[kind] = new
    return _replaced(edited, kind, name, listed[name] | {"id": new})


def delete_shared(document: Document, kind: SharedKind, name: str) -> Document:
    """Remove an entry. Its groups are left with the model's own crews, or with no stock."""
    edited = without_shared(document, kind, {name})
    if kind == "common_cause":
        return edited
    users = [part for part, entry in parts(edited).items() if setting(entry, kind) == name]
    return update_setting(edited, users, kind, lambda _: None)


def set_shared_value(document: Document, kind: SharedKind, name: str, key: str, typed: str) -> Document:
    """Set one of an entry's numbers, or a pool's discipline. No text removes it."""
    listed, unit, typed = shared(document, kind), time_unit(document), typed.strip()
    if name not in listed:
        return document
    entry = dict(listed[name])
    if kind == "common_cause":
        write(entry, key, typed, unit)
        return _replaced(document, kind, name, entry)
    if typed:
        complete = {"id": name} | ({"size": 1, "lead_time": 1} if kind == "stock" else {})
        check_fragment(with_shared({"time_unit": unit}, kind, [complete | {key: typed}]))
    return _replaced(document, kind, name, updated(entry, **{key: number_or_text(typed) if typed else None}))


def set_members(document: Document, kind: SharedKind, name: str, chosen: Sequence[str]) -> Document:
    """Give an entry exactly these groups. It stays even with none, since others may be about to be chosen."""
    listed = shared(document, kind)
    if name not in listed:
        return document
    if kind == "common_cause":
        return _replaced(document, kind, name, listed[name] | {"strikes": list(chosen)})
    present, wanted = set(members(document, kind)[name]), set(chosen)
    leaving, joining = (
        [part for part in groups(document) if part.id in ids] for ids in (present - wanted, wanted - present)
    )
    edited = update_setting(document, leaving, kind, lambda _: None)
    return supply_from(edited, joining, kind, name) if joining else edited


def supply_from(document: Document, chosen: Chosen, kind: Supply, name: str | None) -> Document:
    """Give the chosen this pool or stock, which is added if it is new. None takes theirs away."""
    edited = document
    if name is not None:
        require_repaired(document, chosen, f"takes no {NOUNS[kind]}")
        name = name.strip()
        edited = document if name in shared(document, kind) else add_shared(document, kind, name)
    return without_abandoned(document, update_setting(edited, chosen, kind, lambda _: name))


def repair_from_outside(document: Document, chosen: Chosen) -> Document:
    """Have the chosen come back without any of the model's crews, as the weather or a utility does."""
    pools = shared(document, "pool")
    if _OUTSIDE in pools and never_keeps_waiting(pools[_OUTSIDE]):
        return supply_from(document, chosen, "pool", _OUTSIDE)
    name = free_name(f"{_OUTSIDE} ", pools) if _OUTSIDE in pools else _OUTSIDE
    edited = set_shared_value(add_shared(document, "pool", name), "pool", name, "crews", "unlimited")
    return supply_from(edited, chosen, "pool", name)


def never_keeps_waiting(crews: Entry) -> bool:
    """Whether a pool, or `repair` itself, starts every repair at once."""
    unlimited = text(crews.get("crews") or "unlimited").lower() == "unlimited"
    return unlimited and text(crews.get("start_at") or 1) == "1"


def waits_for_crews(document: Document, part: PartId) -> bool:
    """Whether a part is repaired by crews that can keep it, or others, waiting."""
    values = in_effect(document, part.section, parts(document)[part])
    crews = shared(document, "pool").get(setting(values, "pool")) or document.get("repair") or {}
    return is_repaired(values) and not never_keeps_waiting(crews)


def set_causes(
    document: Document, chosen: Sequence[str], old: Collection[str], new: Sequence[str]
) -> Document:
    """Have the chosen groups struck by the `new` common causes in place of the `old`. A new name adds one."""
    edited, leaving = document, set(chosen)
    for name in [name.strip() for name in new if name not in old]:
        if name not in shared(edited, "common_cause"):
            edited = add_shared(edited, "common_cause", name)
        struck = dict.fromkeys([*members(edited, "common_cause")[name], *chosen])
        edited = set_members(edited, "common_cause", name, list(struck))
    for name, strikes in members(document, "common_cause").items():
        if name in old and name not in new:
            edited = set_members(edited, "common_cause", name, [g for g in strikes if g not in leaving])
    return without_abandoned(document, edited)


def require_repaired(document: Document, chosen: Chosen, consequence: str) -> None:
    known = parts(document)
    present = [part for part in chosen or () if part in known]
    if never := [p.id for p in present if not is_repaired(in_effect(document, p.section, known[p]))]:
        raise InputError(f"a part that is never repaired {consequence}: {quoted(never)}")


def _replaced(document: Document, kind: SharedKind, name: str, entry: Entry) -> Document:
    listed = shared_list(document, kind)
    return with_shared(document, kind, [entry if text(old["id"]) == name else old for old in listed])
