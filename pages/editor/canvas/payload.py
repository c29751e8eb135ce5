"""A document as the plain data that the canvas draws."""

from typing import Any

from engine.editing.conditions import terminals
from engine.editing.drafts import SECTIONS, Entry, ends, in_effect, is_directed, is_group, parts, time_unit
from engine.editing.layout import positions
from engine.editing.missing import outline
from engine.model.document import Document
from engine.model.schema import whole
from engine.pictures.picture import picture_svg
from pages.editor.wording import read_back


def drawing_of(document: Document) -> dict[str, Any]:
    places, marked, unit = positions(document), set(terminals(document)), time_unit(document)
    drawing: dict[str, Any] = {section: [] for section in SECTIONS}
    for part, entry in parts(document).items():
        values = in_effect(document, part.section, entry)
        item: dict[str, Any] = {
            "id": part.id,
            "summary": f"{part.id}\n{read_back(values, unit)}".strip(),
            "badge": _redundancy(values),
        }
        if part.section == "nodes":
            x, y = places[part.id]
            item |= {"x": x, "y": y, "terminal": part.id in marked, "fallible": is_group("nodes", entry)}
        elif part.section == "links":
            tail, head = ends(entry)
            item |= {"from": tail, "to": head, "redundant": bool(item["badge"])}
        drawing[part.section].append(item)
    model = None if places else outline(document)
    return drawing | {"directed": is_directed(document), "blocks": picture_svg(model) if model else ""}


def _redundancy(values: Entry) -> str:
    count, need = whole(values.get("count", 1)), whole(values.get("need", 1))
    if count == 1:
        return ""
    return f"×{count}" if need == 1 else f"{need} of {count}"
