"""A model's up condition, and the family of its minimal cuts, as decision diagrams. See docs/exact.md.

`build` makes the first: `gates` reads the condition, `ordering` orders the groups, `votes` builds each gate
among `functions`, and `partitions` or `cut_values` sweeps each condition on the network.
`dependents` adds to a sweep what its links and nodes depend on.
`minimal_cuts` makes the second from it, among `families`, in compiled code.
`oxidd_functions` builds large trees with shared parts with OxiDD.
"""

from engine.structure.diagram.build import WORK, diagram_of
from engine.structure.diagram.minimal_cuts import cut_diagram_of
from engine.structure.diagram.records import DOWN, UP, Diagram

__all__ = ["DOWN", "UP", "WORK", "Diagram", "cut_diagram_of", "diagram_of"]
