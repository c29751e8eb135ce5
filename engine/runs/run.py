"""One estimate in the making. Workers ask it for tasks; anyone may ask it for its result."""

import heapq
import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from engine.arrays import Ints, ints
from engine.errors import InputError, own_fault
from engine.jit.timing import watched_by
from engine.model.system import Model
from engine.results import Doubt, Ending, Phase, Point, Result
from engine.runs.compiling import compile_for, is_compiled
from engine.runs.history import History
from engine.runs.ledger import RARE, Ledger, Order
from engine.runs.preparation import Prepared, prepare
from engine.runs.progress import Checkpoint, Progress, was_cut_off
from engine.runs.reach import AT_THE_FLOOR, check_pace, check_reach, is_at_the_floor
from engine.runs.report import answer_of, curve_of, intervals_of, is_precise, unfinished_cycle
from engine.runs.sensitivities import slope_doubts, with_sensitivities
from engine.runs.site import HERE, Site
from engine.runs.stopwatch import Stopwatch
from engine.schemes.registry import scheme_named
from engine.settings import Settings
from engine.stats.intervals import Estimate
from engine.stats.tally import Tally
from engine.stats.trust import Evidence, Witness, doubts_about

Task = Callable[[Site], None]
# A batch that is cut off after this long, many times its due, was stuck in a cycle.
_STUCK_SECONDS = 0.5
_HEAD_START_SECONDS = 0.05


class Run:
    def __init__(
        self, model: Model, settings: Settings, rivals: Callable[[], Iterable[Witness]] = tuple
    ) -> None:
        """`rivals` gives other schemes' answers to check this one's against."""
        scheme_named(settings.scheme).planner_for(model, settings)
        self.model = model
        self.settings = settings
        self.done = threading.Event()
        self.history = History()
        self.witness: Witness | None = None  # the answer so far, while it can be believed
        self._charged = self._set_up_seconds = 0.0  # CPU seconds, used and promised
        self._rivals = rivals
        self._lock = threading.RLock()
        self._clock = Stopwatch()
        self._time_limit = settings.max_seconds
        self._stage: Phase | None = None if is_compiled(settings) else "compiling"
        self._paused = False
        self._compiling = 0  # threads that are held up by a kernel's first call
        self._halt = ints([0])
        self._ledger: Ledger | None = None
        self._evidence = Evidence(settings.scheme)
        self._waiting: list[Order] = []
        self._in_hand: dict[Order, float] = {}  # since when
        self._drawn: dict[int, tuple[Order, Tally | None, float]] = {}
        self._cpu_seconds = self._last_batch_seconds = 0.0
        self._doubts: tuple[Doubt, ...] = ()
        self._notes: tuple[str, ...] = ()  # beside the plan's
        self._out_of_reach: str | None = None
        self._refused = False
        self._ending: Ending | None = None
        self._error: str | None = None

    @property
    def turn(self) -> tuple[bool, float]:
        """The lowest goes first. A run's first batches do not wait for its set-up to be paid off."""
        return self._charged - self._set_up_seconds > _HEAD_START_SECONDS, self._charged

    @property
    def breakdown(self) -> str | None:
        """Its error, unless that was only the scheme's refusal of this model."""
        return None if self._refused else self._error

    def compile(self, site: Site = HERE) -> None:
        """Call it before the first `next_task`."""
        if not self._ending:
            self._guarded(self._compile, site)
        self._stage = None

    def next_task(self) -> Task | None:
        with self._lock:
            if self._ending or self._paused:
                return None
            if self._stage is None:
                self._stage = "preparing"
                self._clock.start()
                return partial(self._guarded, self._prepare)
            if not self._waiting or self._ledger is None:
                return None
            order = heapq.heappop(self._waiting)
            self._in_hand[order] = time.monotonic()
            self._charged += self._last_batch_seconds
            return partial(
                self._guarded, partial(self._draw, self._ledger, order, self._halt, self._last_batch_seconds)
            )

    def pause(self) -> None:
        """Batches in hand are dropped and drawn again later, so a pause changes no number."""
        with self._lock:
            self._paused = True
            self._halt[0], self._halt = 1, ints([0])
            self._clock.stop()

    def resume(self) -> None:
        with self._lock:
            self._paused = False
            self._restart_clock()

    def stop(self, ending: Ending = "stopped") -> None:
        with self._lock:
            order, since = min(self._in_hand.items(), default=(None, 0.0))
            seconds = time.monotonic() - since
            stuck = not self._compiling and seconds > max(_STUCK_SECONDS, self._clock.seconds / 2)
            if order and stuck and not self._ending:
                self._doubts += (
                    unfinished_cycle(self.model, self.settings, order.stream, f"{seconds:.1f} s"),
                )
            self._end(ending)

    def check_clock(self) -> None:
        if self._time_limit is not None and self._clock.seconds >= self._time_limit:
            self.stop("time")

    def result(self) -> Result:
        with self._lock:
            ledger, doubts = self._ledger, self._doubts
            rare = ledger.tallies[RARE] if ledger else None
            if self._ending and not (doubts or self._error or (ledger and ledger.merged)):
                doubts = (Doubt("few-hits", "The run ended before it had any samples.", "Run it longer."),)
            result = Result(
                settings=self.settings,
                phase=self._phase,
                ending=self._ending,
                measures=intervals_of(ledger) if ledger else {},
                curve=curve_of(ledger, trusted=not doubts) if ledger else (),
                doubts=doubts,
                notes=(
                    *(ledger.plan.notes if ledger else ()),
                    *self._notes,
                    *filter(None, [self._out_of_reach]),
                ),
                error=self._error,
                samples=rare.cycles if rare else 0,
                hits=rare.weights.hits if rare else 0,
                events=ledger.events if ledger else 0,
                seconds=self._clock.seconds,
                cpu_seconds=self._cpu_seconds,
                effective_samples=rare.effective_samples(ledger.measure.rare) if ledger and rare else 0.0,
                weights=rare.weights.histogram() if rare else (),
            )
            return with_sensitivities(result, ledger) if ledger and self.settings.scored else result

    def progress(self) -> Progress:
        with self._lock:
            result = self.result()
            state = self._ledger.state() if self._ledger and was_cut_off(result) else None
            return Progress(result, self.history.points, Checkpoint(state, self.witness))

    @property
    def _phase(self) -> Phase:
        if self._ending:
            return "finished"
        if self._paused:
            return "paused"
        return "compiling" if self._compiling else self._stage or "preparing"

    def _restart_clock(self) -> None:
        if self._stage and self._phase in ("preparing", "running"):
            self._clock.start()

    @contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        """Around the compilation of a kernel that this model needs, and `compile` did not foresee."""
        with self._lock:
            self._compiling += 1
            self._clock.stop()
        try:
            yield
        finally:
            with self._lock:
                self._compiling -= 1
                self._in_hand = dict.fromkeys(self._in_hand, time.monotonic())
                self._restart_clock()

    def _guarded(self, task: Task, site: Site) -> None:
        try:
            with watched_by(self._off_the_clock):
                task(site)
        except InputError as error:
            self._refused = self._ledger is None
            self._end("error", str(error))
        except Exception as error:
            logging.getLogger(__name__).exception("A run failed")
            self._end("error", own_fault(error))

    def _compile(self, site: Site) -> None:
        self._out_of_reach = check_reach(self.settings)
        compile_for(self.settings)
        site.warm_up(self.settings)

    def _prepare(self, _site: Site) -> None:
        prepared = prepare(self.model, self.settings)
        self._begin(prepared, Ledger(prepared.plan, self.settings))

    def _begin(self, prepared: Prepared, ledger: Ledger) -> None:
        with self._lock:
            if not self._ending:
                self._ledger = ledger
                self._evidence, self._stage = prepared.evidence, "running"
                self._cpu_seconds = self._charged = self._set_up_seconds = prepared.cpu_seconds
                self._waiting = ledger.pending or ledger.new_orders()

    def _draw(self, ledger: Ledger, order: Order, halt: Ints, promised: float, site: Site) -> None:
        started = site.cpu_time()
        tally = site.draw(ledger, order, halt)
        seconds = site.cpu_time() - started
        with self._lock:
            del self._in_hand[order]
            self._charged += seconds - promised
            self._last_batch_seconds = seconds
            if tally is None and halt[0]:
                heapq.heappush(self._waiting, order)
                return
            self._drawn[order.number] = order, tally, seconds
            while not self._ending and ledger.merged in self._drawn:
                self._merge(ledger, *self._drawn.pop(ledger.merged))

    def _merge(self, ledger: Ledger, order: Order, tally: Tally | None, seconds: float) -> None:
        self._cpu_seconds += seconds
        if tally is None:
            how_long = f"{ledger.patience(order):,} events"
            self._doubts += (unfinished_cycle(self.model, self.settings, order.stream, how_long),)
            self.witness = None
            self._end("endless-cycle")
            return
        ledger.merge(order, tally)
        for new in ledger.new_orders():
            heapq.heappush(self._waiting, new)
        found = ledger.estimate(ledger.measure)
        evidence = replace(self._evidence, witnesses=(*self._evidence.witnesses, *self._rivals()))
        self._doubts = doubts_about(ledger.measure, found, ledger.tallies, evidence) or slope_doubts(ledger)
        self.witness = (
            Witness(self.settings.scheme, found, one_sided=True) if found and not self._doubts else None
        )
        interval = answer_of(ledger)
        point = Point(
            self._cpu_seconds, ledger.events, ledger.tallies[RARE].cycles, interval, not self._doubts
        )
        self.history.add(point)
        if not self._doubts and is_precise(ledger):
            self._end("precision")
        elif ledger.settled:
            self._end("samples")
        elif found and not self._doubts:
            self._look_ahead(ledger, found)

    def _look_ahead(self, ledger: Ledger, found: Estimate) -> None:
        if is_at_the_floor(ledger, found):
            self._notes += (AT_THE_FLOOR,)
            self._end("precision")
        elif not self._out_of_reach:
            self._out_of_reach = check_pace(ledger, found)

    def _end(self, ending: Ending, error: str | None = None) -> None:
        with self._lock:
            if not self._ending:
                self._ending, self._error = ending, error
                self._halt[0] = 1
                self._clock.stop()
                self._drawn.clear()
                self.done.set()
