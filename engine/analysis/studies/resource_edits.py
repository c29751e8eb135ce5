"""Writing the prices and the amounts of resources into a model's document."""

from collections.abc import Mapping

from engine.analysis.studies.resources import Resource, holdings, with_amounts
from engine.editing.drafts import Entry, editable_copy, groups, in_effect
from engine.model.document import Document, model_from_document
from engine.model.schema import text

_AMOUNT_KEYS = {"unit": "count", "crew": "crews", "part": "size"}


def priced(document: Document, prices: Mapping[Resource, float | None]) -> Document:
    """The document with these prices. None takes a price away."""
    edited, entries = _opened(document)
    default = (edited.get("defaults") or {}).get("cost")
    if default is not None and any(each.noun == "unit" and prices[each] is None for each in prices):
        # No value of a group undoes a default price, so every group is given its own.
        del edited["defaults"]["cost"]
        prices = {each: held.price for each, held in holdings(model_from_document(document)).items()} | dict(
            prices
        )
    for resource, price in prices.items():
        if price is None:
            entries[resource].pop("cost", None)
        else:
            entries[resource]["cost"] = int(price) if float(price).is_integer() else price
    return _tidied(edited)


def enlarged(document: Document, amounts: Mapping[Resource, int]) -> Document:
    """The document of the model that `resources.with_amounts` makes."""
    edited, entries = _opened(document)
    for resource, amount in amounts.items():
        entries[resource][_AMOUNT_KEYS[resource.noun]] = amount
    model = with_amounts(model_from_document(document), amounts)
    for part, entry in groups(edited).items():
        if Resource("unit", part.id) in amounts and "active" in in_effect(edited, part.section, entry):
            entry["active"] = model.groups[model.index[part.id]].active
    edited.pop("references", None)  # they are the values of the smaller system
    return _tidied(edited)


def _opened(document: Document) -> tuple[Document, dict[Resource, Entry]]:
    """A copy of the document, and its entry for each resource, which may be changed in place."""
    copy = editable_copy(document)
    repair = copy["repair"] = dict(copy.get("repair") or {})
    entries = {Resource("unit", part.id): entry for part, entry in groups(copy).items()}
    entries[Resource("crew", None)] = repair
    if repair.get("pools"):
        repair["pools"] = list(map(dict, repair["pools"]))
        entries |= {Resource("crew", text(entry["id"])): entry for entry in repair["pools"]}
    if copy.get("stocks"):
        copy["stocks"] = list(map(dict, copy["stocks"]))
        entries |= {Resource("part", text(entry["id"])): entry for entry in copy["stocks"]}
    return copy, entries


def _tidied(document: Document) -> Document:
    return {key: value for key, value in document.items() if value or key not in ("repair", "defaults")}
