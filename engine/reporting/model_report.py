"""The report of a model: its answer, its services and weak points, and any of its runs and studies."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

from engine.analysis.answer.all_pairs import AllPairs
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.exact_figures import measures_of
from engine.analysis.field_usage import Usage, usage_of
from engine.analysis.studies.resources import holdings
from engine.errors import InputError
from engine.formats.export import table_csv
from engine.model.conditions import AllOf, Connected
from engine.model.document import Document, model_from_document
from engine.model.services import same_system, service_in_words
from engine.model.system import Model
from engine.reporting.answer_sections import AnswerSection, PairsSection
from engine.reporting.command_lines import answer_command
from engine.reporting.json_keys import answers_as_data
from engine.reporting.markup import render, whole_page
from engine.reporting.naming import file_name
from engine.reporting.pictures.paint import Paint
from engine.reporting.run_files import FileKind, run_as_data
from engine.reporting.sections import ModelFile, ModelSheet, Section, section_of
from engine.settings import Settings
from engine.store.saved_study import Saved, SavedStudy
from engine.version import __version__


def is_of_model(simulated: Model, model: Model) -> bool:
    """Whether results for `simulated` hold for one of `model`'s services.

    The parts, rates and crews must be the same, and so must the service's id and condition. Titles,
    positions and targets may differ, since they change no number.
    """
    own = [
        each for each in model.services if (each.id, each.up_when) == (simulated.service, simulated.up_when)
    ]
    return bool(own) and model.for_service(own[0]).fingerprint == simulated.fingerprint


class Chapter(NamedTuple):
    """One run or study in the report."""

    section: Section
    designs: str  # for a study of two designs, or at other prices, how its models relate to the report's
    own_files: list[ModelFile]  # such a study's models
    commands: list[str]


@dataclass(frozen=True)
class ModelReport:
    """Raises `InputError` if any of the results is of another model than the document's."""

    document: Document
    calculation: Calculation
    pairs: AllPairs | None = None
    runs: Sequence[Saved] = ()
    made: float = field(default_factory=time.time)

    def __post_init__(self) -> None:
        if not self.calculation.is_about(self.model) or (
            self.pairs and not same_system(self.pairs.model, self.model)
        ):
            raise InputError("the answer is that of another model")
        for run in self.runs:
            if not any(is_of_model(each, self.model) for each in run.models):
                raise InputError(f"the run '{run.title}' is of another model")

    @cached_property
    def model(self) -> Model:
        return model_from_document(self.document)

    def html(self) -> bytes:
        answer = AnswerSection(self.calculation)
        paint = Paint.of_weak_points(answer.weak_points)
        sheet = ModelSheet(self._usage(), self.document, paint=paint)
        chapters = [self._chapter(run, number, sheet.file) for number, run in enumerate(self.runs, 1)]
        body = render(
            "model_report.html",
            report=self,
            service=service_in_words(self.model),
            version=__version__,
            answer=answer,
            pairs=self.pairs and PairsSection(self.pairs, self.model),
            chapters=chapters,
            sheet=sheet,
            commands=[answer_command(work, sheet.file.name) for work in self._calculations],
        )
        return whole_page(self.model.name, body).encode()

    def csv(self) -> bytes:
        """A row for each figure of each service and pair. Runs have other columns, and files of their own."""
        return table_csv(
            {"model": self.model.name, "kind": "pair" if work is self.pairs else "service", **row}
            for work in self._calculations
            for row in work.rows()
        )

    def json(self) -> bytes:
        data = {
            "raresight": __version__,
            "made": datetime.fromtimestamp(self.made, UTC).isoformat(timespec="seconds"),
            "model": self.document,
            **answers_as_data(self.calculation),
            "name": self.model.name,
            "all_pairs": self.pairs and answers_as_data(self.pairs),
            "runs": [run_as_data(run) for run in self.runs],
        }
        return json.dumps(data, indent=1, allow_nan=False).encode()

    @property
    def _calculations(self) -> list[Calculation]:
        return [self.calculation, *filter(None, [self.pairs])]

    def _usage(self) -> Usage:
        """The fields of the model that any answer in the report reads."""
        model, measures = self.model, measures_of(self.model)
        conditions = [each.up_when for each in self.calculation.services]
        if self.pairs:
            conditions.append(Connected(tuple(node.id for node in model.nodes)))
        questions = [Settings(measure=name) for name in (measures[0], "mttf") if name in measures]
        questions += [asked for run in self.runs for asked in run.asked]
        every = replace(model, up_when=AllOf(tuple(dict.fromkeys(conditions))))
        return replace(usage_of(every, questions), model=model)

    def _chapter(self, run: Saved, number: int, file: ModelFile) -> Chapter:
        section = section_of(run, in_brief=True)
        if (
            isinstance(run, SavedStudy)
            and run.request.kind == "costs"
            and holdings(run.model) != holdings(self.model)
        ):
            own = ModelFile(run.model, run.request.document, f"{number}-")
            words = "This study was run at other prices than the model now has."
            return Chapter(section, words, [own], section.commands([own]))
        if not (isinstance(run, SavedStudy) and run.request.against is not None):
            return Chapter(section, "", [], section.commands([file]))
        designs = list(zip("AB", run.models, run.request.documents, strict=True))
        words = " ".join(
            f"Design {letter} is "
            + (
                "the model of this report."
                if is_of_model(each, self.model)
                else f"another model, “{each.name}”."
            )
            for letter, each, _ in designs
        )
        files = [
            ModelFile(each, document, f"{number}{letter.lower()}-") for letter, each, document in designs
        ]
        return Chapter(section, words, files, section.commands(files))


REPORT_KINDS: dict[str, FileKind[ModelReport]] = {
    ".html": FileKind("Download the report", "report", "text/html", ModelReport.html),
    ".csv": FileKind("Figures as CSV", "answers", "text/csv", ModelReport.csv),
    ".json": FileKind("Everything as JSON", "answers", "application/json", ModelReport.json),
}


def report_name(model: Model, suffix: str) -> str:
    return file_name(model.name, model, REPORT_KINDS[suffix].name, suffix)
