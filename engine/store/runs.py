"""Saving, listing, loading and deleting runs."""

import sqlite3
from dataclasses import replace
from typing import NamedTuple

from engine.store import layout
from engine.store.checkpoints import checkpoints_from_json, checkpoints_to_json
from engine.store.codec import from_record, to_record
from engine.store.database import Store, StoreError, tidy_name
from engine.store.saved_run import SavedRun, Summary
from engine.version import __version__

# Of a visitor. Past the first two, the oldest runs with no name make way.
MOST_RUNS, MOST_BYTES, MOST_NAMED = 200, 100 * 2**20, 50


class ListedRun(NamedTuple):
    id: str
    name: str
    started: float
    version: str
    summary: Summary | None  # None if it cannot be read


def save_run(store: Store, run: SavedRun) -> None:
    """Saving it again brings it up to date, and leaves it the name that it has been given since."""
    checkpoints = [entrant.checkpoint for entrant in run.entrants] if run.can_go_on else []
    texts = (
        to_record(layout.Summary, run.summary()),
        to_record(layout.Run, run),
        checkpoints_to_json(checkpoints),
    )
    with store.writing() as database:
        database.execute(
            "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (owner, id) DO UPDATE SET "
            "(bytes, summary, run, checkpoints) = "
            "(excluded.bytes, excluded.summary, excluded.run, excluded.checkpoints)",
            (store.owner, run.id, run.name, run.started, run.version, sum(map(len, texts)), *texts),
        )
        if store.is_a_visitors:
            _make_room(database, store.owner, run.id)


def saved_runs(store: Store) -> list[ListedRun]:
    """The latest first. One that was running when it was last saved is listed as interrupted."""
    with store.reading() as database:
        query = "SELECT id, name, started, version, summary FROM runs WHERE owner = ? ORDER BY started DESC"
        rows = database.execute(query, (store.owner,)).fetchall()
    return [
        ListedRun(run_id, name, started, version, _summary(summary, version))
        for run_id, name, started, version, summary in rows
    ]


def load_run(store: Store, run_id: str) -> SavedRun:
    with store.reading() as database:
        query = "SELECT id, name, started, version, run, checkpoints FROM runs WHERE owner = ? AND id = ?"
        row = database.execute(query, (store.owner, tidy_name(run_id))).fetchone()
    if row is None:
        raise StoreError(f"there is no saved run '{run_id}'")
    run_id, name, started, version, text, checkpoints = row
    try:
        run = from_record(layout.Run, SavedRun, text, id=run_id, name=name, started=started, version=version)
    except StoreError as error:
        raise StoreError(f"the run {run_id} cannot be read: {error}") from error
    return _with_checkpoints(run, checkpoints) if run.version == __version__ else run


def name_run(store: Store, run_id: str, name: str) -> None:
    with store.writing() as database:
        query = "UPDATE runs SET name = ? WHERE owner = ? AND id = ?"
        if not database.execute(query, (tidy_name(name), store.owner, run_id)).rowcount:
            raise StoreError(f"there is no saved run '{run_id}'")
        query = "SELECT count(*) FROM runs WHERE owner = ? AND name != ''"
        if store.is_a_visitors and database.execute(query, (store.owner,)).fetchone()[0] > MOST_NAMED:
            raise StoreError(f"this server keeps {MOST_NAMED} named runs for each visitor; delete one first")


def delete_run(store: Store, run_id: str) -> None:
    with store.writing() as database:
        database.execute("DELETE FROM runs WHERE owner = ? AND id = ?", (store.owner, run_id))


def _summary(text: str, version: str) -> Summary | None:
    try:
        summary = from_record(layout.Summary, Summary, text)
    except StoreError:
        return None
    state = "interrupted" if summary.state in ("running", "paused") else summary.state
    return replace(summary, state=state, can_go_on=summary.can_go_on and version == __version__)


def _with_checkpoints(run: SavedRun, text: str) -> SavedRun:
    checkpoints = checkpoints_from_json(text)
    if len(checkpoints) != len(run.entrants):
        return run
    pairs = zip(run.entrants, checkpoints, strict=True)
    return replace(run, entrants=tuple(replace(entrant, checkpoint=point) for entrant, point in pairs))


def _make_room(database: sqlite3.Connection, owner: str, newest: str) -> None:
    database.execute(
        """DELETE FROM runs WHERE owner = :owner AND name = '' AND id != :newest AND id IN (
            SELECT id FROM (
                SELECT id, count(*) OVER kept AS runs, sum(bytes) OVER kept AS size
                FROM runs WHERE owner = :owner WINDOW kept AS (ORDER BY name = '', started DESC, id)
            ) WHERE runs > :runs OR size > :size)""",
        {"owner": owner, "newest": newest, "runs": MOST_RUNS, "size": MOST_BYTES},
    )
