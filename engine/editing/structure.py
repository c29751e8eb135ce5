"""Adding, moving, renaming and deleting the parts of a system. Whatever refers to a part follows it."""

import re
from collections.abc import Collection, Mapping

from engine.editing.drafts import (
    SECTIONS,
    PartId,
    chosen_entries,
    editable_copy,
    ends,
    entries,
    free_name,
    groups,
    is_group,
    names,
    parts,
    unused_name,
)
from engine.editing.references import follow_in_entry, with_references_following
from engine.editing.shared_entries import shared_list, with_shared, without_abandoned
from engine.errors import InputError
from engine.model.document import Document, link_ids
from engine.model.schema import text

Point = tuple[float, float]


def add_node(document: Document, name: str, at: Point) -> Document:
    name = unused_name(name, names(document, "nodes"))
    edited = editable_copy(document)
    edited["nodes"] = [*entries(edited, "nodes"), {"id": name, "x": at[0], "y": at[1]}]
    return edited


def add_link(document: Document, tail: str, head: str, name: str) -> Document:
    if tail == head:
        raise InputError(f"a link cannot join node '{tail}' to itself")
    link = {"id": unused_name(name, _group_names(document)), "from": tail, "to": head}
    edited = editable_copy(document)
    edited["links"] = [*entries(edited, "links"), link]
    return edited


def add_component(document: Document, name: str) -> Document:
    component = {"id": unused_name(name, _group_names(document))}
    return document | {"components": [*entries(document, "components"), component]}


def copy_name(document: Document, part: PartId) -> str:
    """A free name for a copy of a part: `pump 2` for `pump`, and `pump 3` for that."""
    stem = re.sub(r" \d+$", "", part.id)
    return free_name(f"{stem} ", {f"{stem} 1", *(each.id for each in parts(document))})


def duplicate(document: Document, part: PartId, name: str) -> Document:
    """Add a twin of a link or component, with the same needs, depot, stock and common causes.

    Where the original names itself, as in load sharing, the twin names itself. No rule names it yet.
    """
    edited = editable_copy(document)
    original = parts(edited).get(part)
    if original is None:
        return document
    name = unused_name(name, _group_names(document))
    twin = original | follow_in_entry(original, {}, {part.id: name}) | {"id": name}
    edited[part.section] = [*entries(edited, part.section), twin]
    causes = [
        cause | {"strikes": [*cause["strikes"], name]} if part.id in map(text, cause["strikes"]) else cause
        for cause in shared_list(edited, "common_cause")
    ]
    return with_shared(edited, "common_cause", causes)


def move_nodes(document: Document, places: Mapping[str, Point]) -> Document:
    edited = editable_copy(document)
    for node in entries(edited, "nodes"):
        if node["id"] in places:
            node["x"], node["y"] = places[node["id"]]
    return edited


def reverse_links(document: Document, links: Collection[PartId]) -> Document:
    edited = editable_copy(document)
    for link in chosen_entries(edited, links):
        link["from"], link["to"] = link["to"], link["from"]
    return edited


def make_infallible(document: Document, nodes: Collection[PartId]) -> Document:
    """Remove the failure data of nodes. They stop being groups, so rules and propagations drop them too."""
    lost = {part.id for part in groups(document) if part in nodes}
    edited = editable_copy(document)
    for node in chosen_entries(edited, nodes):
        for key in node.keys() - {"id", "x", "y"}:
            del node[key]
    return without_abandoned(document, with_references_following(edited, {}, dict.fromkeys(lost)))


def delete(document: Document, doomed: Collection[PartId]) -> Document:
    """Remove parts, every reference to them, and any pool, stock or common cause that had only them."""
    return without_abandoned(document, without_parts(document, doomed))


def without_parts(document: Document, doomed: Collection[PartId]) -> Document:
    """Remove parts and every reference to them. Removing a node also removes its links."""
    nodes = {part.id for part in doomed if part.section == "nodes"}
    loose = [
        part
        for part, entry in parts(document).items()
        if part.section == "links" and nodes.intersection(ends(entry))
    ]
    return replace_names(document, dict.fromkeys([*doomed, *loose]))


def rename(document: Document, part: PartId, name: str) -> Document:
    """Rename a part and every reference to it. Links named after a node, such as `A-B`, follow its name."""
    known = parts(document)
    if part not in known or name.strip() == part.id:
        return document
    taken = set(names(document, part.section))
    if is_group(part.section, known[part]):
        taken |= _group_names(document)
    successors = {part: unused_name(name, taken)}
    if part.section == "nodes":
        successors |= _links_named_after(document, part.id, successors[part])
    return replace_names(document, successors)


def replace_names(document: Document, successors: Mapping[PartId, str | None]) -> Document:
    """Rename many parts at once, without checking the names. A part whose new name is None is removed."""
    nodes = {part.id: name for part, name in successors.items() if part.section == "nodes"}
    renamed = {part.id: successors[part] for part in groups(document) if part in successors}
    edited = editable_copy(document)
    for section in SECTIONS:
        for entry in entries(edited, section):
            entry["id"] = successors.get(PartId(section, entry["id"]), entry["id"])
        edited[section] = [entry for entry in entries(edited, section) if entry["id"] is not None]
        if not edited[section]:
            del edited[section]
    for link in entries(edited, "links"):
        link["from"], link["to"] = (nodes.get(end, end) for end in ends(link))
    return with_references_following(edited, nodes, renamed)


def _links_named_after(document: Document, old: str, new: str) -> dict[PartId, str]:
    known = parts(document)
    following = {}
    for part, entry in known.items():
        if part.section == "links" and old in (pair := ends(entry)):
            tail, head = (new if end == old else end for end in pair)
            if re.fullmatch(re.escape("-".join(pair)) + r"(#\d+)?", part.id):
                following[part] = (None, tail, head)
    ids = link_ids(following.values(), [new, *(part.id for part in known if part not in following)])
    return dict(zip(following, ids, strict=True))


def _group_names(document: Document) -> set[str]:
    return {part.id for part in groups(document)}
