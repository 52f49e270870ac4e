"""The places of a mesh's nodes, in columns along the flow, after Sugiyama, Tagawa and Toda.

A wire that skips a column keeps a slot in it, so that no wire passes behind a box.
"""

from collections import defaultdict
from itertools import accumulate, pairwise
from statistics import fmean

from sparewise_dashboard.views.diagram.feeders import IN, OUT, Mesh
from sparewise_dashboard.views.diagram.groups import LEAD, ROW_GAP, Drawing, assembled, drawn, wire

_MOST_SLOTS = 4000
_SWEEPS, _SETTLINGS = 6, 30
_COLUMN_GAP, _END_GAP = 26, 16
_PORTS = 8, 26  # how far from a box's axis the wires of a loop may meet it
_SLOT = Drawing(0, 8, 4, [], "")

Slot = int | tuple[int, int, int]  # a node, or a wire's two ends and a column that it crosses
Neighbours = dict[Slot, list[Slot]]


def drawn_mesh(mesh: Mesh) -> Drawing | None:
    """None if it is too tangled to be read."""
    rank = {node: at for at, node in enumerate([IN, *mesh.nodes, OUT])}
    pairs = sorted({(a, b) if rank[a] < rank[b] else (b, a) for a, b in mesh.edges}, key=lambda pair: rank[pair[0]])
    column = dict.fromkeys(rank, 0)
    for a, b in pairs:
        column[b] = max(column[b], column[a] + 1)
    column[OUT] = max(column[node] for node in mesh.nodes) + 1
    if sum(column[b] - column[a] for a, b in pairs) > _MOST_SLOTS:
        return None
    columns: list[list[Slot]] = [[] for _ in range(column[OUT] + 1)]
    for node in sorted(rank):
        columns[column[node]].append(node)
    routes: dict[tuple[int, int], list[Slot]] = {}
    left: Neighbours = defaultdict(list)
    right: Neighbours = defaultdict(list)
    for a, b in pairs:
        crossed = [(a, b, at) for at in range(column[a] + 1, column[b])]
        for slot in crossed:
            columns[slot[2]].append(slot)
        routes[a, b] = [a, *crossed, b]
        for one, other in pairwise(routes[a, b]):
            right[one].append(other)
            left[other].append(one)
    parts: dict[Slot, Drawing] = defaultdict(lambda: _SLOT, {node: drawn(tree) for node, tree in mesh.nodes.items()})
    columns = _untangled(columns, left, right)
    return _wired(columns, parts, _levels(columns, parts, left, right), routes, set(mesh.edges))


def _untangled(columns: list[list[Slot]], left: Neighbours, right: Neighbours) -> list[list[Slot]]:
    """Sort each column by the mean place of its neighbours, to and fro, and keep the order with fewest crossings."""
    place = {slot: at for slots in columns for at, slot in enumerate(slots)}
    tried = []
    for sweep in range(_SWEEPS):
        near = right if sweep % 2 else left
        for slots in columns[::-1] if sweep % 2 else columns:
            means = {slot: fmean([place[each] for each in near[slot] or [slot]]) for slot in slots}
            slots.sort(key=means.__getitem__)
            place |= {slot: at for at, slot in enumerate(slots)}
        ends = ([end for slot in slots for end in sorted(map(place.__getitem__, right[slot]))] for slots in columns)
        crossings = sum(earlier > end for own in ends for at, end in enumerate(own) for earlier in own[:at])
        tried.append((crossings, [slots[:] for slots in columns]))
    return min(tried, key=lambda each: each[0])[1]


def _levels(
    columns: list[list[Slot]], parts: dict[Slot, Drawing], left: Neighbours, right: Neighbours
) -> dict[Slot, float]:
    """The height of each slot's axis: as near to its neighbours' as the order allows, long wires first."""
    from scipy.optimize import isotonic_regression

    level: dict[Slot, float] = {slot: 0.0 for slots in columns for slot in slots}
    for _ in range(_SETTLINGS):
        for slots in columns:
            steps = (parts[a].height - parts[a].axis + ROW_GAP + parts[b].axis for a, b in pairwise(slots))
            packed, wanted = list(accumulate(steps, initial=0.0)), []
            for slot, least in zip(slots, packed, strict=True):
                near = left[slot] + right[slot]
                wires = [each for each in near if isinstance(each, tuple) and isinstance(slot, int) and slot >= 0]
                wanted.append(fmean([level[each] for each in wires or near]) - least)
            level |= dict(zip(slots, (isotonic_regression(wanted).x + packed).tolist(), strict=True))
    level[IN] = level[OUT] = (level[IN] + level[OUT]) / 2
    top = min(y - parts[slot].axis for slot, y in level.items())
    return {slot: round(y - top) for slot, y in level.items()}


def _wired(
    columns: list[list[Slot]],
    parts: dict[Slot, Drawing],
    level: dict[Slot, float],
    routes: dict[tuple[int, int], list[Slot]],
    edges: set[tuple[int, int]],
) -> Drawing:
    """A wire that carries anything backwards has arrows, and ports of its own, so that it joins no other."""
    span: dict[Slot, tuple[float, float]] = {}
    x = float(LEAD)
    for at, slots in enumerate(columns):
        width = max(parts[slot].width for slot in slots)
        span |= dict.fromkeys(slots, (x, x + width))
        x += width + (_END_GAP if at in (0, len(columns) - 2) else _COLUMN_GAP)
    loops = {(a, b): route for (a, b), route in routes.items() if (b, a) in edges}
    ports, whole = _ports(loops, level), span[OUT][1] + LEAD
    wires = [wire(f"M0 {level[IN]}h{LEAD}M{whole - LEAD:g} {level[OUT]}h{LEAD}")]
    for (a, b), route in routes.items():
        is_loop, y = (a, b) in loops, [level[slot] for slot in route]
        if is_loop:
            y[0], y[-1] = ports[a, b], ports[b, a]
        start, end = span[a][0] + parts[a].width - LEAD * is_loop, span[b][0] + LEAD * is_loop
        path = f"M{start:g} {y[0]}"
        for (one, y1), (other, y2) in pairwise(zip(route, y, strict=True)):
            middle = (span[one][1] + span[other][0]) / 2
            path += f"H{span[one][1]:g}C{middle:g} {y1} {middle:g} {y2} {span[other][0]:g} {y2}"
        wires.append(wire(f"{path}H{end:g}", "wire" + " loop" * is_loop))
        if is_loop:
            wires.append(wire(f"M{start:g} {y[0]}l8 -4v8z", "arrow loop"))
        if (a, b) in edges and b != OUT:
            wires.append(wire(f"M{span[b][0] + LEAD:g} {y[-1]}l-8 -4v8z", "arrow" + " loop" * is_loop))
    leaving, entering = ({pair[end] for pair in routes if pair not in loops} for end in (0, 1))
    for node in {node for pair in loops for node in pair}:  # a lead with no wire on it would look like a loose end
        leads = (f"M{x} {parts[node].axis}h{LEAD}" for x in (0, parts[node].width - LEAD))
        used = "".join(lead for lead, ends in zip(leads, (entering, leaving), strict=True) if node in ends)
        parts[node] = parts[node]._replace(wires=wire(used))
    placed = [(parts[slot], span[slot][0], y - parts[slot].axis) for slot, y in level.items() if parts[slot].boxes]
    height = max(y - parts[slot].axis + parts[slot].height for slot, y in level.items())
    return assembled(whole, height, level[IN], placed, "".join(wires))


def _ports(loops: dict[tuple[int, int], list[Slot]], level: dict[Slot, float]) -> dict[tuple[int, int], float]:
    """The height at which each wire meets a box, by that box and the one at the wire's other end."""
    corners: dict[tuple[int, bool, int], list[tuple[float, int]]] = defaultdict(list)
    for (a, b), route in loops.items():
        for node, near, other in ((a, route[1], b), (b, route[-2], a)):
            rise = level[near] - level[node]
            corners[node, node == a, 1 if rise > -_PORTS[0] else -1].append((abs(rise), other))
    (least, most), ports = _PORTS, {}
    for (node, _, sign), ends in corners.items():
        for at, (_, other) in enumerate(sorted(ends)):
            share = (at + 0.5 * (len(ends) == 1)) / max(len(ends) - 1, 1)
            ports[node, other] = level[node] + sign * round(least + share * (most - least))
    return ports
