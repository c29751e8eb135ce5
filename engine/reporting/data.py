"""A run's numbers for spreadsheets and scripts."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime

from engine.formats.export import table_csv
from engine.measures import MEASURES
from engine.reporting.json_keys import result_as_data
from engine.results import Interval, Standing
from engine.store.saved_run import SavedRun
from engine.wording import cut_in_words

Row = dict[str, str | float]


def run_json(run: SavedRun) -> bytes:
    """Each result has the keys of `raresight estimate --json`."""
    data = {
        "raresight": run.version,
        "id": run.id,
        "name": run.name,
        "started": datetime.fromtimestamp(run.started, UTC).isoformat(timespec="seconds"),
        "model": run.document,
        "results": [
            {"label": each.label, **result_as_data(run.model, each.result)} for each in run.standings
        ],
    }
    return json.dumps(data, indent=1, allow_nan=False).encode()


def run_csv(run: SavedRun) -> bytes:
    """One row for each figure, with the same columns for every kind of run."""
    return table_csv(row for standing in run.standings for row in _rows(run, standing))


def _rows(run: SavedRun, standing: Standing) -> Iterator[Row]:
    result, asked = standing.result, standing.result.settings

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
    for cut in result.cut_shares:
        part = cut_in_words(cut, run.model, in_full=True)
        yield row(f"share of {cut.of}", "", cut.share, result.trusted, part=part)
