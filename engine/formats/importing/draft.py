"""Put a network's parts together as a model document, with what was guessed and what is still open."""

from collections import Counter
from dataclasses import dataclass, field

from engine.errors import InputError, ModelError, suggestion
from engine.formats.cells import cell_text
from engine.formats.importing.answers import Answers, Question, Remarks
from engine.formats.importing.columns import choose_columns, choose_units
from engine.formats.importing.places import places
from engine.formats.importing.rates import (
    checked_defaults,
    decimal_mark,
    link_keys,
    node_keys,
    note_if_mostly_down,
)
from engine.formats.importing.values import ValueReader
from engine.formats.importing.wiring import Wiring, distinct, wire
from engine.formats.model_file import in_brief
from engine.formats.network import FileError, Network
from engine.model.document import Document, model_from_document
from engine.model.schema import FORMAT
from engine.model.system import Model
from engine.phrases import quoted


@dataclass(frozen=True)
class Draft:
    columns: dict[str, str]  # by role
    units: dict[str, str]  # by role
    notes: list[str]
    questions: list[Question]
    wiring: Wiring | None = None  # None until the ends of the links are known
    document: Document = field(default_factory=dict)
    model: Model | None = None  # None while there are questions

    @property
    def unit_count(self) -> int:
        failing = [node for node in self.document["nodes"] if node.keys() - {"id", "x", "y"}]
        return sum(group.get("count", 1) for group in [*self.document["links"], *failing])


def draft_model(network: Network, answers: Answers, origin: str) -> Draft:
    """Raises `InputError` for a fault in the file's structure or in the answers themselves."""
    try:
        return _draft(network, answers)
    except FileError as error:
        raise error.located(origin) from None
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _draft(network: Network, answers: Answers) -> Draft:
    remarks = Remarks(list(network.notes))
    columns = choose_columns(network, answers, remarks)
    units = choose_units(network, columns, answers)
    if remarks.questions:
        return Draft(columns, units, remarks.notes, remarks.questions)
    wiring = wire(network, columns, answers, remarks)
    defaults = checked_defaults(answers.defaults)
    reader = ValueReader(columns, units, decimal_mark(network, columns, answers), remarks, network.unit_row)
    of_links = link_keys(network, wiring, reader, answers)
    of_nodes = node_keys(wiring, reader)
    ids = _link_ids(wiring, columns.get("id"), list(of_nodes), remarks)
    if not remarks.questions:
        note_if_mostly_down(of_links, defaults, remarks)
    if unused := [
        name for name in network.columns if name not in (*columns.values(), wiring.direction_column)
    ]:
        remarks.note(f"Did not use {quoted(unused, 9)}.")

    document: Document = {"format": FORMAT, "name": network.name, "time_unit": "h"}
    if wiring.directed:
        document["directed"] = True
    if defaults:
        document["defaults"] = defaults
    document["repair"] = {"crews": "unlimited"}
    placed = places(wiring.nodes, remarks)
    document["nodes"] = [
        {"id": name} | placed.get(name, {}) | of_nodes.get(name, {}) for name in wiring.nodes
    ]
    document["links"] = [
        {"id": name, "from": link.tail, "to": link.head} | keys
        for name, link, keys in zip(ids, wiring.links, of_links, strict=True)
    ]
    document["up_when"] = {"connected": _terminals(wiring, answers, remarks)}
    model = None if remarks.questions else _model(document, remarks)
    return Draft(columns, units, remarks.notes, remarks.questions, wiring, document, model)


def _link_ids(wiring: Wiring, column: str | None, taken: list[str], remarks: Remarks) -> list[str]:
    given = [cell_text(link.cells.get(column, "")) if column else "" for link in wiring.links]
    if repeated := [name for name, count in Counter([*given, *taken]).items() if name and count > 1]:
        remarks.note(f"Numbered the links that share a name: {quoted(repeated)}.")
    return distinct(
        [name or f"{link.tail}-{link.head}" for name, link in zip(given, wiring.links, strict=True)], taken
    )


def _terminals(wiring: Wiring, answers: Answers, remarks: Remarks) -> list[str] | str:
    import networkx as nx  # slow to import

    for name in answers.terminals:
        if name not in wiring.nodes:
            raise InputError(f"there is no node '{name}'{suggestion(name, wiring.nodes)}")
    if terminals := list(dict.fromkeys(answers.terminals)):
        if len(terminals) == 1:
            remarks.ask("terminals", f"Which other node must '{terminals[0]}' stay connected to?")
        return terminals
    graph: nx.Graph[str] = nx.DiGraph() if wiring.directed else nx.Graph()
    graph.add_nodes_from(wiring.nodes)
    graph.add_edges_from((link.tail, link.head) for link in wiring.links)
    if wiring.directed:
        first = next(iter(wiring.nodes))
        if len(nx.descendants(graph, first)) + 1 < len(graph):
            remarks.ask("terminals", "Links are one-way. Which node must reach which others?")
        else:
            remarks.note(f"No terminals were chosen, so the system is up while '{first}' reaches every node.")
        return "all"
    largest = max(nx.connected_components(graph), key=len)
    if apart := [name for name in wiring.nodes if name not in largest]:
        remarks.note(
            f"The network is in pieces, so the system is up while the largest, of {len(largest):,} nodes, "
            f"stays connected. That leaves out {quoted(apart)}."
        )
        return [name for name in wiring.nodes if name in largest]
    return "all"


def _model(document: Document, remarks: Remarks) -> Model | None:
    try:
        return model_from_document(document)
    except ModelError as error:
        remarks.ask("model", f"{in_brief(error)}.")
        return None
