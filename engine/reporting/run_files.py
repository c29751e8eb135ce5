"""The files that a run or study can be written as: the report, CSV, JSON, and the charts in a ZIP."""

import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from io import BytesIO
from typing import Any, Generic, NamedTuple, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

from engine.analysis.figures import cut_in_words, file_stem
from engine.analysis.studies.kinds import unused_in
from engine.analysis.studies.request import StudyRequest
from engine.analysis.studies.study import Study
from engine.analysis.unused_inputs import in_words, unused_inputs
from engine.analysis.weak_points.cut_shares import with_cut_shares
from engine.formats.export import table_csv
from engine.measures import MEASURES
from engine.reporting.charts.report_charts import charts_of
from engine.reporting.json_keys import result_as_data, unused_as_data
from engine.reporting.naming import file_name, kind_of
from engine.reporting.report import report_html
from engine.results import Interval, Standing
from engine.store.saved_run import SavedRun
from engine.store.saved_study import Saved, SavedStudy

Row = dict[str, str | float]
T = TypeVar("T")


def run_json(run: Saved) -> bytes:
    return json.dumps(run_as_data(run), indent=1, allow_nan=False).encode()


def run_as_data(run: Saved) -> dict[str, object]:
    return {
        "raresight": run.version,
        "id": run.id,
        "name": run.name,
        "service": run.model.service,
        "started": datetime.fromtimestamp(run.started, UTC).isoformat(timespec="seconds"),
        **(_study_as_data(run) if isinstance(run, SavedStudy) else _race_as_data(run)),
    }


def run_csv(run: Saved) -> bytes:
    """A study's table, or for a race one row for each figure, in the same columns for every measure."""
    if isinstance(run, SavedStudy):
        return study_csv(run.study, run.request)
    return table_csv(row for standing in run.standings for row in _rows(run, standing))


def study_csv(study: Study[Any], request: StudyRequest) -> bytes:
    """A study's table, with each row's service in a last column."""
    a, b = request.models[0].service, request.models[-1].service
    return table_csv({**row, "service": b if row.get("design") == "B" else a} for row in study.rows())


def _race_as_data(run: SavedRun) -> dict[str, object]:
    """The model and the results, each of which has the keys of `raresight estimate --json`."""
    results = [{"label": each.label, **result_as_data(run.model, each.result)} for each in run.standings]
    return {"model": run.document, "results": results}


def _study_as_data(saved: SavedStudy) -> dict[str, object]:
    own, *against = unused_in(saved.request)
    return {
        "study": saved.request.kind,
        "model": saved.request.document,
        "against": saved.request.against,
        "state": saved.state,
        "answer": saved.summary().answer or None,
        "unused_inputs": unused_as_data(own),
        **({"unused_inputs_against": unused_as_data(against[0])} if against else {}),
        "rows": [
            {name: None if cell == "" else cell for name, cell in row.items()} for row in saved.study.rows()
        ],
    }


def _rows(run: SavedRun, standing: Standing) -> Iterator[Row]:
    result, asked = standing.result, standing.result.settings
    unused = " ".join(in_words(unused_inputs(run.model, [asked])))

    def row(kind: str, measure: str, interval: Interval, trusted: bool, **particulars: str | float) -> Row:
        cells = {
            "model": run.model.name,
            "entrant": standing.label,
            "kind": kind,
            "measure": measure,
            "horizon": asked.horizon,
            "downtime": asked.downtime,
            "part": None,
            "rate": None,
            "estimate": interval.estimate,
            "ci_low": interval.low,
            "ci_high": interval.high,
            "rel_half_width": interval.rel_half_width,
            "unit": MEASURES[measure].unit(run.model.time_unit) if kind in ("measure", "sensitivity") else "",
            "time_unit": run.model.time_unit,
            "confidence": asked.confidence,
            "trusted": "yes" if trusted else "no",
            "seed": str(asked.seed),
            "samples": result.samples,
            "warnings": result.error or " ".join(result.warnings),
            "unused_inputs": unused,
            "service": run.model.service,
        }
        return {name: "" if cell is None else cell for name, cell in cells.items()} | particulars

    if asked.sensitivity is not None:
        rate = asked.sensitivity_rate
        yield row(
            "sensitivity", asked.measure, result.slope, result.trusted, part=asked.sensitivity, rate=rate
        )
    for measure, interval in ({asked.measure: Interval()} | dict(result.measures)).items():
        yield row("measure", measure, interval, result.trusted and interval.rel_half_width is not None)
    for point in result.curve:
        varied = "horizon" if asked.downtime is None else "downtime"
        yield row("curve", asked.measure, point.interval, point.trusted, **{varied: point.at})
    for measure, found in result.sensitivities.items():
        for own in found:
            yield row("elasticity", measure, own.elasticity, own.trusted, part=own.group, rate=own.rate)
    for cut in with_cut_shares(result, run.model).cut_shares:
        part = cut_in_words(cut, run.model, in_full=True)
        yield row(f"share of {cut.of}", "", cut.share, result.trusted, part=part)


class FileKind(NamedTuple, Generic[T]):
    title: str  # of its button
    name: str  # the last word of the file's name
    mime: str
    write: Callable[[T], bytes]


def run_file_name(run: Saved, suffix: str) -> str:
    return file_name(run.title, run.model, f"{kind_of(run.summary())} {FILE_KINDS[suffix].name}", suffix)


def _charts_zip(run: Saved) -> bytes:
    data = BytesIO()
    with ZipFile(data, "w", ZIP_DEFLATED) as archive:
        for position, chart in enumerate(charts_of(run), 1):
            archive.writestr(f"{position}-{file_stem(chart.title)}.svg", chart.svg)
    return data.getvalue()


FILE_KINDS: dict[str, FileKind[Saved]] = {
    ".html": FileKind("Report of this run", "report", "text/html", lambda run: report_html(run).encode()),
    ".csv": FileKind("Results as CSV", "results", "text/csv", run_csv),
    ".json": FileKind("Results as JSON", "results", "application/json", run_json),
    ".zip": FileKind("Charts as SVG pictures", "charts", "application/zip", _charts_zip),
}
