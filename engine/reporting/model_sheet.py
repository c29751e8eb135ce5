"""What a report tells of a model: its picture, its assumptions, its parts and its file."""

from base64 import b64encode

from engine.formats.model_file import document_to_text
from engine.model.document import Document
from engine.pictures.picture import picture_svg
from engine.reporting.assumptions import assumptions_of, parts_of
from engine.runs.usage import Usage
from engine.wording import file_stem, model_facts


class ModelSheet:
    def __init__(self, usage: Usage, document: Document, prefix: str = "") -> None:
        self.model = model = usage.model
        self.facts = model_facts(model)
        # More nodes need more room for their names, up to most of a printed page.
        self.picture_height = min(max(14 * len(model.nodes), 300), 700)
        self.picture = picture_svg(model, self.picture_height)
        self.assumptions = assumptions_of(usage)
        self.parts = parts_of(usage)
        self.file = f"{prefix}{file_stem(model.name)}.yaml"
        self.text = document_to_text(document)
        self.address = f"data:application/yaml;base64,{b64encode(self.text.encode()).decode()}"
