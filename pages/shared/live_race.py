"""A race as the dashboard holds it: started, with its true values on the way."""

import secrets
import threading
import time
from collections.abc import Sequence
from functools import lru_cache

from engine.formats.presets import reference_value
from engine.model.system import Model
from engine.runs.compiling import warm_up
from engine.runs.race import Race
from engine.runs.truth import TrueValue, true_value
from engine.settings import Settings
from pages.shared.colours import scheme_colours

# A tab in the background may run its timers only once a minute.
ABANDON_SECONDS = 150
_HEAD_START_SECONDS = 5


@lru_cache(maxsize=64)
def compile_ahead(*schemes: str, mission: bool = False) -> None:
    """Have these schemes ready by the time the visitor clicks. A page may call this on every run."""
    warm_up(schemes, mission)


class LiveRace:
    def __init__(self, model: Model, entrants: Sequence[Settings], story: str = "") -> None:
        """Raises `InputError` when the race cannot be run. A demo's story says what to watch."""
        self.race = Race(model, entrants, abandon_after=ABANDON_SECONDS)
        self.id = secrets.token_hex(4)
        self.settings = entrants[0]  # for what all entrants share, such as the limits and the confidence
        self.colours = scheme_colours([entrant.scheme for entrant in entrants])
        self.story = story
        self.truths: dict[str, TrueValue] = {}  # by measure, as they are found
        self._questions = list(dict.fromkeys(entrant.question for entrant in entrants))
        self._discarded = False
        self._solver = threading.Thread(target=self._solve, name="true-value", daemon=True)
        self.race.start()
        self._solver.start()

    @property
    def settled(self) -> bool:
        """Whether nothing more will change."""
        return self.race.finished and not self._solver.is_alive()

    @property
    def truth(self) -> TrueValue | None:
        """Of the first entrant's measure."""
        return self.truths.get(self.settings.measure)

    def discard(self) -> None:
        """Nobody will look at it again, so solve no more for it either."""
        self._discarded = True
        self.race.stop()

    def _solve(self) -> None:
        # The exact solver competes with the race for the interpreter, and the answer comes first.
        first, *others = self._questions
        if not reference_value(self.race.model, first.measure):
            while not self._had_head_start():
                time.sleep(0.2)
        self._find_truth(first)
        while others and not self.race.finished:
            time.sleep(0.2)
        for question in others:
            if not self._find_truth(question):
                break  # a failure takes seconds, and the rest would very likely fail too

    def _find_truth(self, asked: Settings) -> bool:
        if self._discarded:
            return False
        if truth := true_value(self.race.model, asked.measure, asked.horizon, asked.downtime):
            self.truths[asked.measure] = truth
        return truth is not None

    def _had_head_start(self) -> bool:
        results = (standing.result for standing in self.race.standings())
        return self.race.finished or any(r.trusted or r.seconds > _HEAD_START_SECONDS for r in results)
