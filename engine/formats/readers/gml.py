"""A reader of GML. That of networkx refuses parallel links and repeated labels, and reads `1e-05` as 1."""

import re
from dataclasses import dataclass, field

from engine.formats.cells import Cell, cell_text
from engine.formats.network import FileError, FileLink, FileNode, Network, TooDeepError, check_count
from engine.formats.readers.graph import graph_network, may_list, own_id, point, unescaped
from engine.model.limits import MAX_DEPTH, MAX_TEXT_LENGTH, MAX_VALUES
from engine.phrases import shortened

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_LIST_MARK = "_networkx_list_start"


@dataclass
class _Block:
    """One `key [ ... ]` of the file, with its plain values and the blocks inside it."""

    key: str
    line: int
    cells: dict[str, Cell] = field(default_factory=dict)
    blocks: list["_Block"] = field(default_factory=list)

    def named(self, key: str) -> list["_Block"]:
        return [block for block in self.blocks if block.key.lower() == key]

    def set(self, key: str, value: str) -> None:
        """Keep a value. GML writes a list by repeating its key, and networkx marks a list of one."""
        earlier = str(self.cells.get(key, _LIST_MARK))
        if earlier != _LIST_MARK and may_list(key):
            check_count(len(earlier), MAX_TEXT_LENGTH, f"characters under '{key}'", f"line {self.line}")
            value = f"{earlier}; {value}"
        self.cells[key] = value

    def take(self, key: str) -> str:
        value = cell_text(self.cells.pop(key, ""))
        if not value:
            raise FileError(f"this {self.key} has no {key}", f"line {self.line}")
        return value


def read_gml(text: str) -> Network:
    graphs = _parse(text).named("graph")
    if not graphs:
        raise FileError("is not GML: it has no 'graph [ ... ]'")
    graph = graphs[0]
    nodes = []
    for block in graph.named("node"):
        drawn = next((graphics.cells for graphics in block.named("graphics")), {})
        position = point(drawn.get("x"), drawn.get("y"), y_down=True)
        nodes.append(FileNode(block.take("id"), position=position, cells=block.cells))
    links = []
    for block in graph.named("edge"):
        ends = block.take("source"), block.take("target")
        cells = own_id(cell_text(block.cells.pop("id", ""))) | block.cells
        links.append(FileLink(f"line {block.line}", cells, ends))
    linked = {end for link in links for end in link.ends or ()}
    kept = [node for node in nodes if node.cells.get("isGroup") != "1" or node.key in linked]
    name = cell_text(graph.cells.get("name") or graph.cells.get("label") or "")
    network = graph_network("GML", name, list(kept), links, [graph.cells.get("directed") == "1"] * len(links))
    if len(kept) < len(nodes):
        network.notes.append("Kept the nodes inside groups and dropped the frames.")
    if len(graphs) > 1:
        network.notes.append(f"Read only the first of the file's {len(graphs)} graphs.")
    return network


def _parse(text: str) -> _Block:
    open_blocks = [_Block("", 1)]
    key, line, seen = "", 1, 0
    for tokens, match in enumerate(_TOKEN.finditer(text)):
        check_count(tokens // 2, MAX_VALUES, "values")
        token = match[0]
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        if token.startswith("#"):
            continue
        if token == '"':
            raise FileError("a quotation mark is never closed", f"line {line}")
        if key and token == "]":
            raise FileError(f"'{shortened(key)}' has no value", f"line {line}")
        if key and token == "[":
            if len(open_blocks) > MAX_DEPTH:
                raise TooDeepError(f"line {line}")
            open_blocks[-1].blocks.append(block := _Block(key, line))
            open_blocks.append(block)
            key = ""
        elif key:
            open_blocks[-1].set(key, unescaped(token.strip('"')))
            key = ""
        elif token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif re.fullmatch(r"[^\W\d][\w.-]*", token):
            key = token
        else:
            raise FileError(f"is not valid GML: found {token[:40]!r} where a key should be", f"line {line}")
    if len(open_blocks) > 1:
        last = open_blocks[-1]
        raise FileError(f"'{shortened(last.key)} [' is never closed", f"line {last.line}")
    return open_blocks[0]
