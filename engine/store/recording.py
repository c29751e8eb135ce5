"""Races that save themselves as they go, and the saved runs with those that are still in memory."""

import time
from collections.abc import Callable
from dataclasses import replace

from engine.runs.race import Race
from engine.store.database import Store, StoreError, tidy_name
from engine.store.keeper import shared_keeper
from engine.store.runs import ListedRun, delete_run, load_run, name_run, save_run, saved_runs
from engine.store.saved_run import SavedRun

CHECKPOINT_SECONDS = 5.0
_MOST_SPENT = 0.02  # of the time; large checkpoints come less often


class Recording:
    def __init__(self, race: Race, about: SavedRun, settled: Callable[[], bool] | None = None) -> None:
        """`about.truths` may still grow after the race has finished, until `settled()`."""
        self.race = race
        self.about = about
        self._settled = settled or (lambda: True)
        self._saved_stage: object = None
        self._next_checkpoint = 0.0

    def start(self, store: Store) -> None:
        shared_keeper().keep(store, self.about.id, self)

    def run(self) -> SavedRun:
        return as_it_stands(self.race, self.about)

    def save(self, store: Store, *, at_once: bool) -> bool:
        race = self.race
        last = race.finished and self._settled()
        stage = race.finished, race.paused, len(self.about.truths)
        moving = not (race.finished or race.paused)
        if stage != self._saved_stage or (moving and (at_once or time.monotonic() > self._next_checkpoint)):
            started = time.thread_time()
            save_run(store, self.run())
            rest = max(CHECKPOINT_SECONDS, (time.thread_time() - started) / _MOST_SPENT)
            self._saved_stage, self._next_checkpoint = stage, time.monotonic() + rest
        return last


def as_it_stands(race: Race, about: SavedRun) -> SavedRun:
    run = replace(about, labels=tuple(race.labels), entrants=race.progress(), truths=dict(about.truths))
    vars(run)["model"] = race.model  # spares building it again at every checkpoint
    return run


def recordings(store: Store) -> dict[str, Recording]:
    """The runs that are going on in this process, or could not be saved yet, by id."""
    waiting = shared_keeper().waiting(store).values()
    return {each.about.id: each for each in waiting if isinstance(each, Recording)}


def every_run(store: Store) -> tuple[list[ListedRun], StoreError | None]:
    """The latest first; and why those in the store are missing, if they are."""
    in_memory = [recording.run() for recording in recordings(store).values()]
    try:
        listed, trouble = {run.id: run for run in saved_runs(store)}, None
    except StoreError as error:
        listed, trouble = {}, error
    for run in in_memory:
        listed[run.id] = ListedRun(run.id, run.name, run.started, run.version, run.summary())
    return sorted(listed.values(), key=lambda run: -run.started), trouble


def find_run(store: Store, run_id: str) -> SavedRun:
    recording = recordings(store).get(run_id)
    return recording.run() if recording else load_run(store, run_id)


def rename_run(store: Store, run_id: str, name: str) -> None:
    if recording := recordings(store).get(run_id):
        shared_keeper().flush()  # it may be too new to be in the store
        recording.about = replace(recording.about, name=tidy_name(name))
    name_run(store, run_id, name)


def discard_run(store: Store, run_id: str) -> None:
    """Stop it if it is running, and delete it."""
    if recording := recordings(store).get(run_id):
        shared_keeper().forget(store, run_id)
        recording.race.stop()
    delete_run(store, run_id)
