"""The report: one HTML file with no script, which asks for nothing from anywhere."""

from base64 import b64encode
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from engine.formats.model_file import document_to_text
from engine.model.system import Model
from engine.pictures.picture import STYLE as PICTURE_STYLE
from engine.pictures.picture import picture_svg
from engine.reporting.answers import answer_of, cautions_about, weak_points_of
from engine.reporting.assumptions import assumptions_of, parts_of
from engine.reporting.charts import charts_of
from engine.reporting.repeating import command_for
from engine.reporting.tables import entrants_table, other_measures_table
from engine.runs.progress import was_cut_off
from engine.store.saved_run import SavedRun
from engine.wording import file_stem, model_facts

_HERE = Path(__file__).parent
STYLE = PICTURE_STYLE + (_HERE / "report.css").read_text(encoding="utf-8")


def report_html(run: SavedRun) -> str:
    return render("page.html", title=run.title, style=STYLE, body=report_body(run))


def report_body(run: SavedRun) -> str:
    """Markup that `STYLE` colours from the theme."""
    model, results = run.model, [standing.result for standing in run.answers]
    model_file, model_text = f"{file_stem(model.name)}.yaml", document_to_text(run.document)
    assumptions = assumptions_of(model, [result.settings for result in results])
    started = datetime.fromtimestamp(run.started, UTC)
    return render(
        "report.html",
        run=run,
        model=model,
        date=f"{started.day} {started:%B %Y, %H:%M} UTC",
        answers=[answer_of(each, model.time_unit, run.truths.get(each.settings.measure)) for each in results],
        weak_points=list(weak_points_of(results[0], model)),
        other_measures=other_measures_table(results[0], model.time_unit),
        cautions=cautions_about(run),
        facts=model_facts(model),
        picture=picture_svg(model, _picture_height(model)),
        picture_height=_picture_height(model),
        assumptions=assumptions,
        parts=parts_of(model),
        charts=charts_of(run),
        entrants=entrants_table(run),
        notes=dict.fromkeys(note for result in results for note in result.notes if note not in assumptions),
        commands=[command_for(standing.result, model_file) for standing in run.standings],
        cut_off=any(was_cut_off(standing.result) for standing in run.standings),
        raced=len(run.races) < len(run.standings),
        model_file=model_file,
        model_text=model_text,
        model_address=f"data:application/yaml;base64,{b64encode(model_text.encode()).decode()}",
    )


def _picture_height(model: Model) -> int:
    """More nodes need more room for their names, up to most of a printed page."""
    return min(max(14 * len(model.nodes), 300), 700)


def render(template: str, **values: object) -> str:
    """Every value is escaped, unless the template marks it safe."""
    return _templates().get_template(template).render(values)


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(_HERE / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
