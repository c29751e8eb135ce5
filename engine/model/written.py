"""Which keys a document sets. A model has a value for every key, and cannot tell these from the rest."""

from collections.abc import Iterable

from engine.errors import KeyPath
from engine.model.groups import inherited_keys
from engine.model.schema import GroupKeys, ModelEntry
from engine.model.system import Group, Written

# Keys that title or lay out the model, or hold other keys. Any other is an input to its answers.
_FRAME = {
    *("format", "time_unit", "name", "description", "source", "references"),
    *("defaults", "repair", "nodes", "links", "components", "up_when"),
}
_GROUP_KEYS = frozenset(GroupKeys.model_fields)


def written_in(entry: ModelEntry, placed: Iterable[tuple[Group, KeyPath]]) -> Written:
    """A key of the whole model counts only away from its default: `crews: unlimited` asks for nothing."""
    of_model = tuple(
        key
        for part in (entry, entry.repair)
        for key, field in type(part).model_fields.items()
        if key not in _FRAME and getattr(part, key) != field.default
    )
    own, inherited = {}, {}
    alike: dict[object, tuple[frozenset[str], frozenset[str]]] = {}  # most groups share their two sets
    for group, (section, position) in placed:
        keys: GroupKeys = getattr(entry, str(section))[position]
        if (look := (section, frozenset(keys.model_fields_set))) not in alike:
            from_defaults = () if section == "nodes" else inherited_keys(keys, entry.defaults)
            alike[look] = _GROUP_KEYS & keys.model_fields_set, frozenset(from_defaults)
        own[group.id], inherited[group.id] = alike[look]
    defaults = tuple(key for key in GroupKeys.model_fields if key in entry.defaults.model_fields_set)
    return Written(of_model, defaults, own, inherited)
