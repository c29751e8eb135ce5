"""What one batch of `auto` has to itself."""

from engine.model.system import Model
from engine.schemes.auto.family import structure_of
from engine.schemes.auto.guide import Guide, own_guide
from engine.simulate.plan import Batch
from engine.simulate.system import System, new_system


def own_scratch(model: Model, guide: Guide, batch: Batch) -> tuple[System, System, Guide]:
    """The system that walks, the one that makes the plain run, and the guide."""
    diagram = structure_of(model).diagram
    return (
        new_system(model, batch.rng, diagram),
        new_system(model, batch.rng, diagram),
        own_guide(guide, batch.halt),
    )
