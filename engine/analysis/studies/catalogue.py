"""The designs that a model's prices allow, and what each costs."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from engine.analysis.studies.resources import Resource, for_sale, in_use, with_amounts
from engine.errors import InputError
from engine.model.limits import MAX_STOCK
from engine.model.system import Model

# What is added to the model: a position in `Catalogue.offers` for each unit, crew or part, in rising order.
Design = tuple[int, ...]
TODAY: Design = ()
USUAL_EXTRA, MOST_EXTRA = 3, 100
_DEVIATIONS = 5  # a stock may usually grow to this many standard deviations above its mean parts on order


class Offer(NamedTuple):
    resource: Resource
    held: int  # today
    price: float
    limit: int  # the most that a design may add


class Catalogue:
    def __init__(self, model: Model, most_extra: int | None = None) -> None:
        """A design adds at most `most_extra` of each priced resource, or else the usual number."""
        if most_extra is not None and not 1 <= most_extra <= MOST_EXTRA:
            raise InputError(f"a design may add 1 to {MOST_EXTRA} of each item, not {most_extra:,}")
        self.model = model
        offers = []
        for resource, (amount, price) in for_sale(model).items():
            if price is not None and (limit := _limit(model, resource, int(amount), most_extra)):
                offers.append(Offer(resource, int(amount), price, limit))
        if not offers:
            raise InputError(
                "nothing that can be added has a price; give a cost to a group that can fail, "
                "to crews that have a limit, or to a stock"
            )
        self.offers = sorted(offers, key=lambda offer: offer.price)

    def cost(self, design: Design) -> float:
        """The sum of its prices, rounded so that 0.1 + 0.2 is no dearer than 0.3."""
        return float(f"{math.fsum(self.offers[at].price for at in design):.12g}")

    def extras(self, design: Design) -> list[tuple[Offer, int]]:
        """What a design adds and how many of each, the largest outlay first."""
        extras = [(self.offers[at], count) for at, count in Counter(design).items()]
        return sorted(extras, key=lambda pair: -pair[0].price * pair[1])

    def amounts(self, design: Design) -> dict[Resource, int]:
        return {offer.resource: offer.held + count for offer, count in self.extras(design)}

    def model_of(self, design: Design) -> Model:
        return with_amounts(self.model, self.amounts(design))

    def has_room(self, design: Design, at: int) -> bool:
        return design.count(at) < self.offers[at].limit

    @property
    def everything(self) -> Design:
        return tuple(at for at, offer in enumerate(self.offers) for _ in range(offer.limit))

    def cheaper_than(self, ceiling: float) -> Iterator[Design]:
        """Every design that costs less, once each and in rising order of cost.

        A design has two successors: one adds the cheapest offer that may follow its last, and the other
        changes its last for the next. Neither is cheaper, and every design but `TODAY` succeeds just one
        other, so a heap yields them in order however many there are.
        """
        heap = [(0.0, TODAY)]
        while heap and heap[0][0] < ceiling:
            _, design = heapq.heappop(heap)
            yield design
            last = design[-1] if design else 0
            successors = [(*design, last if self.has_room(design, last) else last + 1)]
            successors += [(*design[:-1], last + 1)] if design else []
            for each in successors:
                if each[-1] < len(self.offers):
                    heapq.heappush(heap, (self.cost(each), each))


def plus(design: Design, at: int) -> Design:
    return tuple(sorted((*design, at)))


def minus(design: Design, at: int) -> Design:
    place = design.index(at)
    return design[:place] + design[place + 1 :]


def _limit(model: Model, resource: Resource, held: int, most_extra: int | None) -> int:
    if resource.noun != "part":
        return most_extra or USUAL_EXTRA
    on_order = in_use(model, resource)  # about Poisson, by Palm's theorem
    ample = math.ceil(on_order + _DEVIATIONS * math.sqrt(on_order)) + USUAL_EXTRA
    return min(most_extra or max(ample - held, USUAL_EXTRA), MAX_STOCK - held)
