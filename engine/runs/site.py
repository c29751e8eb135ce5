"""Where batches are drawn: here, on the thread that asks, unless a cluster stands in."""

from engine.arrays import Ints
from engine.jit.timing import thread_time
from engine.runs.ledger import Ledger, Order
from engine.settings import Settings
from engine.stats.tally import Tally


class Site:
    def draw(self, ledger: Ledger, order: Order, halt: Ints) -> Tally | None:
        return ledger.draw(order, halt)

    def cpu_time(self) -> float:
        """Seconds spent by this thread, or on its behalf, apart from compiling."""
        return thread_time()

    def warm_up(self, settings: Settings) -> None:
        """Whatever must be compiled elsewhere before a run's clock starts."""


HERE = Site()
