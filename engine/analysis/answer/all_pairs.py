"""Every pair of a network's nodes, each as a service of its own."""

from collections.abc import Sequence
from itertools import combinations, permutations

from engine.analysis.answer.answer_words import no_long_run_because
from engine.analysis.answer.calculation import SECONDS_PER_RUN, Calculation
from engine.errors import InputError
from engine.model.conditions import Connected
from engine.model.limits import MAX_PAIRED_NODES
from engine.model.services import terminals_id
from engine.model.system import Model, Service
from engine.settings import Settings

PRECISION = 0.05


class AllPairs(Calculation):
    """Its `services` are the pairs, in the order of the model's nodes. A directed network has both orders."""

    def __init__(self, model: Model, settings: Settings | None = None) -> None:
        names = [node.id for node in model.nodes]
        if not model.links:
            raise InputError("the model has no links, and so no pairs of nodes")
        if model.never_repaired and not model.without_rates:
            raise InputError(
                f"all pairs are compared by their downtime per year, and {no_long_run_because(model)}; "
                "list the pairs that matter as services, to get each one's mean time to failure"
            )
        if len(names) > MAX_PAIRED_NODES:
            raise InputError(
                f"all pairs are limited to {MAX_PAIRED_NODES} nodes, and this network has {len(names):,}; "
                "list the pairs that matter as services"
            )
        self.pairs = list((permutations if model.directed else combinations)(range(len(names)), 2))
        ends = [(names[a], names[b]) for a, b in self.pairs]
        ids = [terminals_id(pair) for pair in ends]
        if len(set(ids)) < len(ids):  # names that themselves hold a dash
            ids = [f"{name} ({number})" for number, name in enumerate(ids, 1)]
        super().__init__(
            model,
            settings or Settings(precision=PRECISION, max_seconds=SECONDS_PER_RUN),
            [Service(name, Connected(pair)) for name, pair in zip(ids, ends, strict=True)],
        )

    def _measures_of(self, model: Model) -> tuple[str, ...]:
        """Under couplings no work is shared, and an MTTF for every pair would double the runs."""
        return tuple(name for name in super()._measures_of(model) if name != "mttf" or not model.couplings)

    def _typical_services(self) -> Sequence[Service]:
        return [Service("", Connected(tuple(node.id for node in self.model.nodes)))]
