"""Changes that a measure or a model asks of any scheme's plan."""

from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.measures import MEASURES, SHORTFALL, Total
from engine.model.events import events_of
from engine.model.system import Model
from engine.sampling.plan import Batch, Demand, Plan, Stream
from engine.settings import Settings
from engine.simulate.coupled.tables import first_rates
from engine.structure.logic import build_logic


def without_empty_cycles(plan: Plan, model: Model, settings: Settings) -> Plan:
    """The same samples, as totals for each cycle in which a unit fails.

    To the simulator, a shock that comes in all-up and hits nothing is a whole cycle. No ratio of totals is
    the worse for that, but gamma would be too low by the share of such cycles, which is known.
    """
    events = events_of(model)
    rates, of_shocks = first_rates(events), []
    for shock in events.shocks:
        with np.errstate(divide="ignore"):
            missing = sum(model.groups[at].count * np.log1p(-chance) for at, chance in shock.strikes)
        of_shocks.append(-np.expm1(missing))
    scale = float(rates.sum() / (rates @ np.append(np.ones(len(model.groups)), of_shocks)))
    if scale == 1:
        return plan
    if settings.scored and settings.measure == "gamma":
        raise InputError(
            "gamma has no sensitivities where a common cause may hit nothing; ask for those of mttf"
        )
    if settings.scored:
        return replace(plan, measures=tuple(name for name in plan.measures if name != "gamma"))

    def scaled(stream: Stream) -> Stream:
        def fill(batch: Batch) -> None:
            stream.fill(batch)
            batch.samples[:] *= scale
            batch.down_at_outage[:] *= scale

        return replace(stream, fill=fill)

    return replace(plan, streams=tuple(map(scaled, plan.streams)), unweighted=False)


def for_shortfall(plan: Plan, model: Model) -> Plan:
    """The same samples, with each down state's time weighted by the demand that it leaves unmet."""
    flow, places = model.require_flow(), [node.id for node in model.nodes]
    demand = Demand(build_logic(model), places.index(flow.source), places.index(flow.sink), flow.demand)
    unaffected = (name for name in plan.measures if Total.DOWNTIME not in MEASURES[name].totals)
    streams = tuple(replace(stream, demand=demand) for stream in plan.streams)
    return replace(plan, streams=streams, measures=(SHORTFALL, *unaffected))
