"""The forms of the studies that size one thing for a target: a pool of crews, or a stock of parts."""

from dataclasses import dataclass

import streamlit as st

from engine.analysis.studies.request import StudyRequest
from engine.analysis.studies.upgrades import surroundings
from engine.model.document import Document
from engine.model.system import Model
from pages.parts.what_if.target_form import TargetForm


@dataclass
class CrewsForm(TargetForm):
    kind = "crews"
    invitation = """<p>Type a target above, such as <b>99.999%</b> or <b>5 min per year</b>. The study tries
    numbers of crews around today's, and goes on until it has found the fewest that meet it.</p>
    <p>It also tries unlimited crews. If even they miss the target, the design has to change.</p>"""
    action = "Size the crew"

    pool: str | None = None

    def widgets(self, model: Model) -> None:
        self.pool = pool_widget(model, self.pool, self.key)
        self.target_widget(model)

    def request(self, document: Document) -> StudyRequest:
        return self.request_with(document, pool=self.pool)


@dataclass
class StockForm(TargetForm):
    kind = "stock"
    invitation = """<p>Type a target above, such as <b>99.999%</b> or <b>5 min per year</b>. The study tries
    stocks around today's size, and goes on until it has found the fewest parts that meet it.</p>
    <p>It also tries a shelf that is never empty. If even that misses the target, parts are not enough.</p>"""
    action = "Size the stock"
    for_any_model = False

    stock: str | None = None

    def suits(self, model: Model) -> bool:
        return bool(model.stocks)

    def widgets(self, model: Model) -> None:
        self.stock = _one_of("Stock", [stock.id for stock in model.stocks], self.stock, self.key)
        self.target_widget(model)

    def request(self, document: Document) -> StudyRequest:
        return self.request_with(document, stock=self.stock)


def pool_widget(model: Model, chosen: str | None, key: str) -> str | None:
    """A choice among the model's pools, in which None stands for the crews outside them.

    A pool that only ends storms, or the like, has no crews that anyone could hire, and is left out.
    """
    weather = surroundings(model)
    with_parts = {group.pool for group in model.groups if group.modes and group.id not in weather}
    names = [pool.id for pool in model.crew_pools if pool.id in with_parts]
    return names[0] if len(names) == 1 else _one_of("Pool", names, chosen, key)


def _one_of(label: str, names: list[str | None], chosen: str | None, key: str) -> str | None:
    """A select box, which is left out where there is nothing to choose."""
    if len(names) < 2:
        return None
    # No id is empty, and an option of None would show as nothing chosen.
    picked: str = st.selectbox(
        label,
        [name or "" for name in names],
        names.index(chosen) if chosen in names else 0,
        format_func=lambda name: name or "Outside the pools",
        key=f"{label}-{key}",
        width=170,
    )
    return picked or None
