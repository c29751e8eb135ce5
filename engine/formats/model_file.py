"""The model file: YAML or JSON text to a document and a model, and a document back to YAML."""

import json
import re
from pathlib import Path, PurePath
from typing import Any

import yaml

from engine.errors import InputError, KeyPath, ModelError
from engine.formats.text import ZIP_MARK, decode, read_bytes
from engine.model.document import Document, model_from_document
from engine.model.system import Model

MAX_VALUES = 2_000_000
MAX_DEPTH = 120
_WORDS: dict[str, object] = {"": None, "~": None, "null": None, "true": True, "false": False}
_JSON_KEYS = re.compile(r'"(up_when|time_unit|components)"\s*:|"format"\s*:\s*"?1\b')
_YAML_KEYS = re.compile(r"^(up_when|links|components) *:", re.MULTILINE)


def is_model_file(data: bytes, origin: str, encoding: str | None = None) -> bool:
    """Whether a file means to be a model, valid or not, rather than a network to import."""
    if data.startswith(ZIP_MARK):
        return False
    text = decode(data, origin, encoding).lstrip()
    if PurePath(origin).suffix.lower() in (".yaml", ".yml"):
        return True
    if text.startswith("{"):
        return bool(_JSON_KEYS.search(text)) and not re.search(r'"target"\s*:', text)
    return not text.startswith("<") and bool(_YAML_KEYS.search(text))


def read_model(path: Path, encoding: str | None = None) -> Model:
    data, origin = read_bytes(path), str(path)
    if path.suffix.lower() != ".json" and not is_model_file(data, origin, encoding):
        raise InputError(
            f"{origin}: is not a model file; if it is a network, `raresight import` makes one of it"
        )
    return model_from_text(decode(data, origin, encoding), origin)


def model_from_text(text: str, origin: str = "model") -> Model:
    """Raises `InputError` with one message that names the origin, the line, the place and the cause."""
    document = document_from_text(text, origin)
    try:
        return model_from_document(document)
    except ModelError as error:
        line = _line_of(text, error.path)
        raise InputError(f"{origin}{f', line {line}' if line else ''}: {error}") from None


def document_from_text(text: str, origin: str = "model") -> Document:
    """The file's keys as typed, not yet checked against the format."""
    try:
        document = _parse(text)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{origin}{line}: is not valid YAML or JSON: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError(f"{origin}: is not a text file, or has control characters in it") from None
    except RecursionError:
        raise InputError(f"{origin}: is nested too deeply") from None
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    if not isinstance(document, dict):
        what = "is empty" if document is None else "is not a model"
        raise InputError(f"{origin}: {what}; a model has keys such as format, links and up_when")
    return document


def document_to_text(document: Document) -> str:
    return yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, default_flow_style=None, allow_unicode=True, width=160
    )


class _Dumper(yaml.SafeDumper):
    """Writes what `document_from_text` reads back unchanged, and no aliases."""

    def ignore_aliases(self, data: object) -> bool:
        return True

    def represent_scalar(self, tag: str, value: str, style: str | None = None) -> yaml.ScalarNode:
        if tag.endswith(":float"):
            # PyYAML would write 1e-05 as 1.0e-05, and must be told that this needs no tag.
            return super().represent_scalar(
                "tag:yaml.org,2002:str" if ".0e" in value else tag, value.replace(".0e", "e")
            )
        changes = tag.endswith(":str") and (_scalar(value) != value)
        return super().represent_scalar(tag, value, "'" if changes else style)


def _parse(text: str) -> object:
    if text.lstrip().startswith("{"):
        try:
            return json.loads(
                text, parse_float=_scalar, parse_int=_scalar, parse_constant=str, object_pairs_hook=_mapping
            )
        except json.JSONDecodeError:
            pass  # YAML has braces too
    root = _compose(text)
    return None if root is None else _Builder().build(root, 0)


def _compose(text: str) -> yaml.Node | None:
    # Text copied from a web page has no-break spaces where YAML needs plain ones.
    text = text.replace("\xa0", " ")
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    # The C composer recurses with no limit of its own, so the depth is counted first.
    depth = 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise RecursionError
    root: yaml.Node | None = yaml.compose(text, loader)
    return root


def _scalar(typed: str) -> object:
    """A number only where it prints back the same, so that ids such as 007, 1.10 and `no` stay as typed."""
    if typed in _WORDS:
        return _WORDS[typed]
    for kind in (int, float):
        try:
            if str(kind(typed)) == typed and typed[-1].isdigit():
                return kind(typed)
        except ValueError:
            continue
    return typed


def _mapping(pairs: list[tuple[str, object]]) -> dict[str, object]:
    mapping: dict[str, object] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"the key '{key}' is given twice")
        mapping[key] = value
    return mapping


class _Builder:
    """Turns YAML nodes into plain data, counting values so that aliases cannot swell without end."""

    def __init__(self) -> None:
        self._values = 0

    def build(self, node: yaml.Node, depth: int) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise InputError(f"holds more than {MAX_VALUES:,} values once its aliases are expanded")
        if depth > MAX_DEPTH:
            raise RecursionError
        if isinstance(node, yaml.ScalarNode):
            return node.value if node.style else _scalar(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, depth + 1) for item in node.value]
        own: dict[str, object] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in own:
                problem = f"the key '{key.value}' is given twice" if isinstance(key.value, str) else "odd key"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            own[key.value] = self.build(value, depth + 1)
        merged = own.pop("<<", [])
        for inherited in merged if isinstance(merged, list) else [merged]:
            if not isinstance(inherited, dict):
                raise yaml.MarkedYAMLError(problem="'<<' needs a set of keys", problem_mark=node.start_mark)
            own = inherited | own
        return own


def _line_of(text: str, path: KeyPath) -> int | None:
    """The line of the deepest step of `path` that the text has."""
    try:
        node = _compose(text)
    except yaml.YAMLError:
        return None
    line = None
    for step in path:
        if isinstance(node, yaml.MappingNode):
            anchor, node = next((pair for pair in node.value if pair[0].value == step), (None, None))
        elif isinstance(node, yaml.SequenceNode) and isinstance(step, int):
            anchor = node = node.value[step]
        else:
            break
        if anchor is not None:
            line = anchor.start_mark.line + 1
    return line
