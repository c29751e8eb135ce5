"""A sampled path to system failure, as the frames that replay.js plays."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.analysis.figures import duration
from engine.analysis.weak_points.replay import MOST_STEPS
from engine.analysis.weak_points.steps import Step, Wait
from engine.model.system import Model
from engine.model.units import HOURS
from engine.phrases import listed, plural
from pages.parts.weak_points.story_words import Change

_ALL_UP = Step(0.0, {}, {}, down=False)
# For each wait, its words in the status and its tag in the picture.
_WAITS: dict[Wait, tuple[str, str]] = {
    "delay": ("delayed", "delayed"),
    "call-out": ("waiting for the crews to set out", "crews not out"),
    "part": ("waiting for a part", "no part"),
    "never": ("lost for good", "lost for good"),
}


@dataclass(frozen=True)
class Frame:
    time: str
    words: str
    sequel: str  # what else follows from the event
    status: str
    repair: bool
    failed: dict[str, tuple[int, bool]]  # by group: its failed units, and whether it is down
    tags: dict[str, str]  # by group: a few words to write on it
    strained: list[str]  # the groups that fail faster than usual


def frames_of(steps: Sequence[Step], model: Model) -> list[Frame]:
    if _is_first_move(steps):
        steps = [_ALL_UP, *steps]
    down = list(steps[0].failed)
    opening = f"Down to begin with: {listed(down)}" if down else "Everything works"
    frames = [_frame(steps[0], model, opening, "", repair=False)]
    for before, step in pairwise(steps):
        change = Change(model, before, step)
        frames.append(_frame(step, model, change.event(), change.sequel(), repair=change.is_for_the_better))
    return frames


def _is_first_move(steps: Sequence[Step]) -> bool:
    """Whether the first step comes straight from all-up."""
    if steps[0].moves is not None:
        return steps[0].moves == 1
    return len(steps) < MOST_STEPS and sum(steps[0].failed.values()) == 1


def _frame(step: Step, model: Model, words: str, sequel: str, repair: bool) -> Frame:
    failed = {
        name: (units, name in step.cut_off or units > model.groups[model.index[name]].spare)
        for name, units in (dict.fromkeys(step.cut_off, 0) | dict(step.failed)).items()
    }
    tags = dict.fromkeys(step.called, "called") | dict.fromkeys(step.cut_off, "cut off")
    tags |= {name: tag for wait, (_, tag) in _WAITS.items() for name in step.waiting.get(wait, ())}
    return Frame(
        duration(step.time * HOURS[model.time_unit]) if step.time else "",
        words,
        sequel,
        " · ".join(_status(step)),
        repair,
        failed,
        tags | dict.fromkeys(step.failed_starts, "failed to start"),
        [name for name, factor in step.factors.items() if factor > 1],
    )


def _status(step: Step) -> Iterator[str]:
    yield f"System {'down' if step.down else 'up'}"
    if down := sum(step.failed.values()):
        yield f"{plural(down, 'unit')} failed"
    held = Counter({wait: sum(units.values()) for wait, units in step.waiting.items()})
    if queued := down - sum(step.repairing.values()) - held.total():
        yield f"{queued:,} waiting for a crew"
    yield from (f"{held[wait]:,} {words}" for wait, (words, _) in _WAITS.items() if held[wait])
