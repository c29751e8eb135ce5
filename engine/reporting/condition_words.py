"""A condition of a model as plain words."""

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp
from engine.model.system import Model
from engine.phrases import listed

_MOST_RULES, _DEEPEST = 8, 3


def condition_in_words(condition: Condition, model: Model, depth: int = 0) -> str:
    """A clause that can follow `while`, such as `pumps has 2 of 3 up`."""
    match condition:
        case GroupUp(name):
            group = model.groups[model.index[name]]
            return f"{name} works" if group.count == 1 else f"{name} has {group.need:,} of {group.count:,} up"
        case AtLeast(total, (GroupUp(name),)):
            return f"{name} has {total:,} of {model.groups[model.index[name]].count:,} up"
        case Connected(nodes) if len(nodes) > 2 and len(nodes) == len(model.nodes):
            return f"{nodes[0]} reaches every other node" if model.directed else "all nodes are connected"
        case Connected(nodes):
            first, *others = (f"node {node}" for node in nodes)
            return f"{first} reaches {listed(others)}" if others else f"{first} works"
        case Flow(source, sink, demand):
            return f"a flow of {demand:g} can pass from {source} to {sink}"
    if depth == _DEEPEST:
        return "(a further rule in the model file holds)"
    parts = [condition_in_words(part, model, depth + 1) for part in condition.parts]
    match condition:
        case AllOf() | AnyOf():
            words = listed(parts, "and" if isinstance(condition, AllOf) else "or", _MOST_RULES)
        case AtLeast(total):
            counted = [
                f"each working unit of {part.id}" if isinstance(part, GroupUp) else f"that {words}"
                for part, words in zip(condition.parts, parts, strict=True)
            ]
            words = f"a count reaches {total:,}, with one for {listed(counted, most=_MOST_RULES)}"
    return f"({words})" if depth else words
