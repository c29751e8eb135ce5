"""Whether the simulated system is up or down, tested only when a failure may have changed that."""

from engine.jit import inlined, routine
from engine.simulate.state import System, failed_group
from engine.structure.bank_diagram import BankDiagram, diagram_holds
from engine.structure.detours import BYPASSED, CUT_OFF, Detours, bypass
from engine.structure.logic import Logic, holds


@inlined
def check_status(system: System) -> bool:
    """Bring `now.down` up to date. Returns whether the system has just gone down."""
    now = system.now
    was_down = now.down
    now.down = is_down(system)
    return bool(now.down and not was_down)


@inlined
def is_down(system: System) -> bool:
    return bool(system.now.unproven and system.now.failed >= system.rules.fewest_to_fail and _test(system))


@inlined
def _test(system: System) -> bool:
    down = not _is_up(system, system.logic, system.detours, system.diagram)
    system.now.unproven = down
    return down


@inlined
def _is_up(system: System, logic: Logic | None, detours: Detours | None, diagram: BankDiagram | None) -> bool:
    """Whether the up condition holds, by `logic` or by `diagram`. Only the one that is given is compiled."""
    up = False
    if logic is not None:
        up = _by_logic(system, logic, detours)
    if diagram is not None:
        up = diagram_holds(diagram, system.groups)
    return up


@inlined
def _by_logic(system: System, logic: Logic, detours: Detours | None) -> bool:
    if detours is not None:  # noqa: SIM102 (numba drops a branch only where this is its whole test)
        if len(detours.arcs):
            return _holds_locally(system, logic, detours)
    return holds(logic, system.groups)


@routine
def _holds_locally(system: System, logic: Logic, detours: Detours) -> bool:
    """Whether the system is up. It first tries to route the last test's paths around the new failures.

    The groups' tolerances are left true to those paths even when the system is down.
    """
    groups, outcome = system.groups, BYPASSED
    for place in range(system.now.serving + system.now.tickets):
        group = failed_group(system, place)
        if outcome == BYPASSED and groups[group].failed > groups[group].tolerance:
            outcome = bypass(detours, logic, groups, group)
    if outcome in (BYPASSED, CUT_OFF):
        return outcome == BYPASSED
    if holds(logic, groups):
        return True
    for group in range(len(groups)):
        groups[group].tolerance = 0  # which claims only that the system is up while every unit is
    return False
