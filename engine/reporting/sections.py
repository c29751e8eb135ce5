"""What any report shows of a model, a run or a study. The templates of the same names lay them out."""

from base64 import b64encode
from collections.abc import Sequence

from engine.analysis.any_breach import any_breach_in_words
from engine.analysis.field_usage import Usage, usage_of
from engine.analysis.figures import file_stem, model_facts, mttf_remark
from engine.analysis.studies.kinds import KINDS, OF_SCHEMES, unused_in_words
from engine.analysis.unused_inputs import in_words, unused_given
from engine.analysis.weak_points.cut_shares import with_cut_shares
from engine.formats.model_file import document_to_text
from engine.formats.preset_text import truthfully_described
from engine.model.document import Document
from engine.model.services import has_service_choice
from engine.model.system import Model
from engine.reporting.answer_words import answer_of, cautions_about, right_value_for, weak_points_of
from engine.reporting.assumptions import assumptions_of, follows_time, left_out, parts_of, small_figure_remark
from engine.reporting.charts.report_charts import charts_of
from engine.reporting.command_lines import command_for, study_command
from engine.reporting.dependency_words import dependency_tables
from engine.reporting.naming import kind_of
from engine.reporting.pictures.paint import UNPAINTED, Paint
from engine.reporting.pictures.picture import picture_svg
from engine.reporting.race_finding import finding_of
from engine.reporting.result_tables import entrants_table, other_measures_table
from engine.results import Result
from engine.runs.progress import was_cut_off
from engine.store.saved_run import SavedRun
from engine.store.saved_study import Saved, SavedStudy


class ModelFile:
    """A model's file, to read in a report and to download from it."""

    def __init__(self, model: Model, document: Document, prefix: str = "") -> None:
        self.has_a_choice = has_service_choice(model)
        self.document = truthfully_described(document)
        self.name = f"{prefix}{file_stem(model.name)}.yaml"
        self.text = document_to_text(self.document)
        self.address = f"data:application/yaml;base64,{b64encode(self.text.encode()).decode()}"


class Picture:
    def __init__(self, model: Model, paint: Paint = UNPAINTED) -> None:
        # More nodes need more room for their names, up to most of a printed page.
        self.height = min(max(14 * len(model.nodes), 300), 700)
        self.svg = picture_svg(model, self.height, paint=paint)


class ModelSheet:
    """A model's picture, description, assumptions and parts, with its file."""

    def __init__(self, usage: Usage, document: Document, prefix: str = "", paint: Paint = UNPAINTED) -> None:
        model = usage.model
        self.file = ModelFile(model, document, prefix)
        self.description = self.file.document.get("description")
        self.source = str(self.file.document.get("source") or "")
        self.facts = model_facts(model)
        self.picture = Picture(model, paint)
        self.assumptions = assumptions_of(usage)
        self.left_out = left_out(model)
        self.parts = parts_of(usage)
        self.tables = dependency_tables(model, through_time=follows_time(usage))


class RunSection:
    template = "run.html"

    def __init__(self, run: SavedRun, *, in_brief: bool = False) -> None:
        """With `in_brief`, the charts about the simulation itself are left out, unless schemes raced."""
        model, results = run.model, [standing.result for standing in run.answers]
        entrants = [standing.result.settings for standing in run.standings]
        self.run, self.kind = run, kind_of(run.summary())
        self.usage = usage_of(model, entrants)
        self.answers = [
            answer_of(each, model.time_unit, run.truths.get(each.settings.measure)) for each in results
        ]
        self.remark = _remark_on(results, model)
        self.weak_points = list(weak_points_of(with_cut_shares(results[0], model), model))
        self.other_measures = other_measures_table(results[0], model.time_unit)
        self.mttf_remark = mttf_remark(results[0].measures) if self.other_measures else ""
        self.any_breach = any_breach_in_words(results, model)
        self.cautions = cautions_about(run)
        self.unused = in_words(unused_given(self.usage, entrants))
        self.raced = len(run.races) < len(run.standings)
        one_race = self.raced and len(run.races) == 1
        self.finding = finding_of(run.standings, right_value_for(run, run.standings[0])) if one_race else None
        self.charts = charts_of(run, of_the_simulation=self.raced or not in_brief)
        self.entrants = entrants_table(run)
        assumed = assumptions_of(self.usage)
        self.notes = dict.fromkeys(note for result in results for note in result.notes if note not in assumed)
        self.cut_off = any(was_cut_off(standing.result) for standing in run.standings)

    def commands(self, files: Sequence[ModelFile]) -> list[str]:
        service = self.run.model.service if files[0].has_a_choice else None
        return [command_for(each.result, files[0].name, service) for each in self.run.standings]


class StudySection:
    template = "study.html"

    def __init__(self, saved: SavedStudy) -> None:
        self.run, self.kind = saved, kind_of(saved.summary())
        self.question = KINDS[saved.request.kind].question
        self.findings = saved.findings
        answer, unfinished = self.findings.answer, saved.state != "finished"
        warnings = [
            answer.warning,
            "The study has not run to its end, so its findings may change." * unfinished,
            "The answer is not trusted." * (not answer.believed),
        ]
        self.warnings = list(filter(None, warnings))
        # The studies of schemes make failures rarer on purpose, and claim nothing of the real system.
        outcomes = () if saved.request.kind in OF_SCHEMES else saved.study.best().values()
        self.remark = _remark_on(
            [each.result for each in outcomes if each.result], saved.model, in_general=True
        )
        self.unused = unused_in_words(saved.request)
        self.charts = charts_of(saved)

    def commands(self, files: Sequence[ModelFile]) -> list[str]:
        # `--service` applies to both designs. Where theirs differ, each one's file names its own.
        service, *others = dict.fromkeys(model.service for model in self.run.models)
        named = not others and any(file.has_a_choice for file in files)
        return [study_command(self.run.request, [file.name for file in files], service if named else None)]


Section = RunSection | StudySection


def section_of(run: Saved, *, in_brief: bool = False) -> Section:
    return StudySection(run) if isinstance(run, SavedStudy) else RunSection(run, in_brief=in_brief)


def _remark_on(results: Sequence[Result], model: Model, *, in_general: bool = False) -> str:
    """The caution about the first of these answers that is very small, if any is."""
    remarks = (
        small_figure_remark(model, each.interval.estimate, each.settings.measure, in_general=in_general)
        for each in results
        if each.trusted and each.settings.sensitivity is None
    )
    return next(filter(None, remarks), "")
