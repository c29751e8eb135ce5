"""How far a run has come: enough to show it again, and to go on with it."""

from dataclasses import dataclass, replace

from engine.results import Point, Result
from engine.runs.ledger import LedgerState
from engine.stats.trust import Witness


@dataclass(frozen=True)
class Checkpoint:
    """With no ledger, or one whose batches are no longer drawn, the run starts its samples afresh."""

    ledger: LedgerState | None  # None before the first batch, and once there is nothing to go on with
    witness: Witness | None  # what the run's rivals are checked against


@dataclass(frozen=True)
class Progress:
    result: Result
    history: tuple[Point, ...]
    checkpoint: Checkpoint | None = None

    @property
    def can_go_on(self) -> bool:
        return self.checkpoint is not None and was_cut_off(self.result)

    def at_rest(self) -> "Progress":
        """To be looked at, and not to go on."""
        return Progress(at_rest(self.result), self.history)


def at_rest(result: Result) -> Result:
    return replace(result, phase="finished", ending=result.ending or "stopped")


def was_cut_off(result: Result) -> bool:
    """Whether more time may bring it further. The cause of an error, such as a lost cluster, may pass."""
    return result.ending in (None, "time", "stopped", "abandoned", "error")
