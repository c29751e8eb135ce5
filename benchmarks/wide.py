"""Whether `auto` is right where it says so, on random systems with thousands to billions of cuts."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

from benchmarks.measuring import MOST_ERRORS, Z90, figure, print_table, standard_errors
from benchmarks.probe import forget_plans
from benchmarks.wide_systems import Case, wide_system
from engine import InputError, Settings, estimate
from engine.model.document import model_from_document

PRECISIONS = (0.05, 0.01)
_HEADER = ("Runs", "Trusted", "Of those, cover", "Worst error (s.e.)", "Out of time", "Median s", "Worst s")
_GROUPINGS: dict[str, Callable[[Case], str]] = {
    "Kind": lambda case: case.kind,
    "Crews": lambda case: case.question.crews,
    "Measure": lambda case: case.question.measure,
}


@dataclass(frozen=True)
class Outcome:
    seed: int
    case: Case
    errors: float | None  # in standard errors; None unless the run ended trusted
    out_of_time: bool
    seconds: float
    doubts: str

    @property
    def fault(self) -> str:
        if self.errors is None:
            return f"not trusted: {self.doubts}"
        if abs(self.errors) > MOST_ERRORS:
            return f"**trusted, and {self.errors:+.1f} standard errors off**"
        return "out of time" if self.out_of_time else ""


def report(
    seeds: range,
    precisions: Sequence[float],
    max_seconds: float,
    processes: int,
    system: Callable[[int], Case] = wide_system,
) -> None:
    with ProcessPoolExecutor(processes) as pool:
        for precision in precisions:
            print(f"### ±{100 * precision:g}%: seeds {seeds[0]} to {seeds[-1]}, {max_seconds:g} s at most\n")
            outcomes = []
            for outcome in pool.map(
                partial(outcome_of, precision=precision, max_seconds=max_seconds, system=system), seeds
            ):
                outcomes.append(outcome)
                if outcome.fault:
                    print(f"- Seed {outcome.seed} ({outcome.case}): {outcome.fault}", flush=True)
            print()
            print_summary(outcomes)


def print_summary(outcomes: list[Outcome]) -> None:
    for title, group_of in _GROUPINGS.items():
        print_table((title, *_HEADER), _rows(outcomes, group_of))


def outcome_of(
    seed: int, precision: float, max_seconds: float, system: Callable[[int], Case] = wide_system
) -> Outcome:
    """One run on one thread. The system's seed is also the run's."""
    case = system(seed)
    settings = Settings(**case.asked, precision=precision, max_seconds=max_seconds, seed=seed)
    forget_plans()
    try:
        result = estimate(model_from_document(case.document), settings, threads=1)
    except InputError as refusal:
        return Outcome(seed, case, None, False, 0.0, str(refusal))
    found, errors = result.interval, None
    if result.trusted and found.estimate is not None:
        errors = standard_errors(found.estimate, found.rel_half_width or 0, case.truth, case.uncertainty)
    doubts = ", ".join(doubt.kind for doubt in result.doubts) or "no estimate"
    return Outcome(seed, case, errors, result.ending == "time", result.seconds, doubts)


def _rows(outcomes: list[Outcome], group_of: Callable[[Case], str]) -> Iterator[list[str]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[group_of(outcome.case)].append(outcome)
    for name, group in [*sorted(groups.items()), ("All", outcomes)]:
        errors = [outcome.errors for outcome in group if outcome.errors is not None]
        seconds = [outcome.seconds for outcome in group]
        yield [
            name,
            str(len(group)),
            _share(len(errors), len(group)),
            _share(sum(abs(error) <= Z90 for error in errors), len(errors)),
            f"{max(errors, key=abs):+.1f}" if errors else "",
            str(sum(outcome.out_of_time for outcome in group)),
            figure(statistics.median(seconds)),
            figure(max(seconds)),
        ]


def _share(some: int, total: int) -> str:
    """With the count, so that runs over separate seeds can be added up."""
    return f"{some / total:.1%} ({some})" if total else ""
