"""The kinds of structure. Each is written twice, side by side: as a document, and as steps over its units."""

from collections.abc import Hashable, Sequence
from functools import cache, partial
from itertools import combinations, pairwise
from random import Random
from typing import Any

from benchmarks.wide_systems.down_sets import DOWN, CompleteGraph, Step, Structure, TransferMatrices

Entry = dict[str, Any]


def capacity(groups: Sequence[tuple[int, int]], reserve: int) -> Structure:
    """Groups of (count, capacity) in parallel, which may lose `reserve` of their capacity."""
    links: list[Entry] = [
        {"id": f"unit{at}", "from": "plant", "to": "load", "count": count, "capacity": size}
        for at, (count, size) in enumerate(groups)
    ]
    sizes = [size for count, size in groups for _ in range(count)]
    up_when = {"flow": {"from": "plant", "to": "load", "at_least": sum(sizes) - reserve}}
    steps = [partial(_lose, size, reserve) for size in sizes]
    return Structure(
        {"directed": True, "links": links, "up_when": up_when}, links, TransferMatrices(0, steps)
    )


def vote(units: int, spare: int) -> Structure:
    """Up with `spare` of its units failed, and no more."""
    parts: list[Entry] = [{"id": f"unit{at}"} for at in range(units)]
    up_when = {"at_least": units - spare, "of": [part["id"] for part in parts]}
    steps = [partial(_lose, 1, spare)] * units
    return Structure({"components": parts, "up_when": up_when}, parts, TransferMatrices(0, steps))


def _lose(size: int, reserve: int, lost: int, failed: bool) -> Hashable:
    lost += size * failed
    return DOWN if lost > reserve else lost


def sites(rng: Random, count: int, spare: int, stages: int, most_parts: int, shared: int) -> Structure:
    """A vote of sites, each a series of votes. Each shared part has a seat in a vote at each of two sites.

    The shared parts are read first, which conditions on them. The state is those of them that have failed,
    the sites that are down, whether the current site is, and the failed parts of its current vote.
    """
    parts: list[Entry] = [{"id": f"shared{at}"} for at in range(shared)]
    steps: list[Step] = [partial(_read_shared, at) for at in range(shared)]
    seats = [{(site, rng.randrange(stages)) for site in rng.sample(range(count), 2)} for _ in range(shared)]
    conditions = []
    for site in range(count):
        votes = []
        for stage in range(stages):
            guests = frozenset(at for at in range(shared) if (site, stage) in seats[at])
            own = [f"site{site}.{stage}.{at}" for at in range(rng.randint(2, most_parts))]
            members = [*own, *(f"shared{at}" for at in sorted(guests))]
            allowed = rng.randint(0 if rng.random() < 0.25 else 1, min(2, len(members) - 1))
            votes.append({"at_least": len(members) - allowed, "of": members})
            parts += [{"id": name} for name in own]
            steps += [_read_part] * (len(own) - 1)
            steps.append(partial(_close_vote, guests, allowed, stage == stages - 1, spare))
        conditions.append({"all": votes})
    document = {"components": parts, "up_when": {"at_least": count - spare, "of": conditions}}
    return Structure(document, parts, TransferMatrices((frozenset(), 0, False, 0), steps))


SitesState = tuple[frozenset[int], int, bool, int]


def _read_shared(part: int, state: SitesState, failed: bool) -> SitesState:
    return (state[0] | {part}, *state[1:]) if failed else state


def _read_part(state: SitesState, failed: bool) -> SitesState:
    return *state[:3], state[3] + failed


def _close_vote(
    guests: frozenset[int], allowed: int, ends_site: bool, spare: int, state: SitesState, failed: bool
) -> Hashable:
    shared, sites_down, site_down, parts_failed = _read_part(state, failed)
    site_down |= parts_failed + len(guests & shared) > allowed
    if not ends_site:
        return shared, sites_down, site_down, 0
    return DOWN if sites_down + site_down > spare else (shared, sites_down + site_down, False, 0)


def routes(shapes: Sequence[tuple[int, int]], demand: int | None) -> Structure:
    """Disjoint routes of (length, capacity), which must carry `demand`, or with None just connect.

    The state is the capacity lost, and whether the current route is broken.
    """
    reserve = sum(size for _, size in shapes) - (demand or 1)
    links: list[Entry] = []
    steps: list[Step] = []
    for route, (length, size) in enumerate(shapes):
        stops = ["source", *(f"r{route}.{at}" for at in range(length - 1)), "sink"]
        links += [{"from": stops[at], "to": stops[at + 1], "capacity": size} for at in range(length)]
        steps += [partial(_read_span, size, reserve, at == 0) for at in range(length)]
    flow = {"flow": {"from": "source", "to": "sink", "at_least": demand}}
    document = {"links": links, "up_when": flow if demand else {"connected": ["source", "sink"]}}
    return Structure(document, links, TransferMatrices((0, False), steps))


def _read_span(size: int, reserve: int, first: bool, state: tuple[int, bool], failed: bool) -> Hashable:
    lost, broken = state[0], state[1] and not first
    lost += size * (failed and not broken)
    return DOWN if lost > reserve else (lost, broken or failed)


def strip(width: int, length: int) -> Structure:
    """A grid of failing nodes and two-way links, with a terminal joined to all the nodes at either end.

    The state has a label for the last node read in each row. Nodes that are joined have the same label:
    1 if they are joined to the source. A failed node has 0.
    """
    nodes: list[Entry] = []
    links: list[Entry] = []
    groups: list[Entry] = []
    steps: list[Step] = []

    def add(entries: list[Entry], entry: Entry, step: Step) -> None:
        entries.append(entry)
        groups.append(entry)
        steps.append(step)

    for column in range(length + 1):
        for row in range(width):
            left = f"n{row}.{column - 1}" if column else "source"
            here = f"n{row}.{column}" if column < length else "sink"
            add(links, {"from": left, "to": here}, partial(_read_along, row))
            if column < length:
                add(nodes, {"id": here}, partial(_read_node, row))
                if row:
                    add(links, {"from": f"n{row - 1}.{column}", "to": here}, partial(_read_across, row))
    document = {"nodes": nodes, "links": links, "up_when": {"connected": ["source", "sink"]}}
    return Structure(document, groups, TransferMatrices((1,) * width, steps))


Labels = tuple[int, ...]


@cache
def _read_along(row: int, labels: Labels, failed: bool) -> Hashable:
    label = max(labels) + 1 if failed or not labels[row] else labels[row]
    return _relabelled([*labels[:row], label, *labels[row + 1 :]])


@cache
def _read_node(row: int, labels: Labels, failed: bool) -> Hashable:
    return _relabelled([*labels[:row], 0, *labels[row + 1 :]]) if failed else labels


@cache
def _read_across(row: int, labels: Labels, failed: bool) -> Hashable:
    low, high = sorted(labels[row - 1 : row + 1])
    return labels if failed or not low else _relabelled([low if label == high else label for label in labels])


def _relabelled(labels: list[int]) -> Hashable:
    names = {0: 0, 1: 1}
    return tuple(names.setdefault(label, len(names)) for label in labels) if 1 in labels else DOWN


def layers(rng: Random, width: int, depth: int, feeds: int) -> Structure:
    """Layers of failing nodes, each fed by one-way links from `feeds` nodes of the layer before.

    The state is the nodes that the source reaches, of those that have a link still to be read.
    """
    names = [["source"], *([f"n{layer}.{at}" for at in range(width)] for layer in range(depth)), ["sink"]]
    groups: list[Entry] = []
    for before, layer in pairwise(names):
        ring = rng.sample(before, len(before))
        for at, name in enumerate(layer):
            feeders = (ring * 2)[at : at + feeds] if len(before) == len(layer) else before
            groups += [{"from": feeder, "to": name} for feeder in feeders]
            groups += [{"id": name}] * (name != "sink")
    last_use = {group["from"]: at for at, group in enumerate(groups) if "from" in group}
    steps = [
        partial(_read_arc, group["from"], group["to"], last_use[group["from"]] == at)
        if "from" in group
        else partial(_read_relay, group["id"])
        for at, group in enumerate(groups)
    ]
    document = {
        "directed": True,
        "nodes": [group for group in groups if "id" in group],
        "links": [group for group in groups if "from" in group],
        "up_when": {"connected": ["source", "sink"]},
    }
    return Structure(document, groups, TransferMatrices(frozenset({"source"}), steps))


def _read_arc(tail: str, head: str, last: bool, reached: frozenset[str], failed: bool) -> Hashable:
    if tail in reached and not failed:
        reached |= {head}
    return (reached - {tail} if last else reached) or DOWN


def _read_relay(node: str, reached: frozenset[str], failed: bool) -> Hashable:
    return (reached - {node} if failed else reached) or DOWN


def complete(size: int) -> Structure:
    """Two terminals of a complete graph whose other nodes fail. A large one is too wide for a diagram."""
    names = [f"n{at}" for at in range(size)]
    links: list[Entry] = [{"from": one, "to": other} for one, other in combinations(names, 2)]
    nodes: list[Entry] = [{"id": name} for name in names[2:]]
    document = {"nodes": nodes, "links": links, "up_when": {"connected": names[:2]}}
    return Structure(document, links + nodes, CompleteGraph(size), [0] * len(links) + [1] * len(nodes))
