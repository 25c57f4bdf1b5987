"""The minimum cut of a network, by Dinic's maximum flow."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

_Residual = dict[int, dict[int, float]]
"""`residual[tail][head]`: how much more can flow along an edge."""


def source_side(capacities: Mapping[tuple[int, int], float], source: int, sink: int) -> set[int]:
    """The smallest source side of a minimum cut: what the source reaches once the flow is full.

    >>> source_side({(0, 1): 5, (1, 2): 3, (2, 3): 3}, source=0, sink=3)
    {0, 1}
    """
    residual: _Residual = defaultdict(dict)
    for (tail, head), capacity in capacities.items():
        residual[tail][head] = capacity
        residual[head].setdefault(tail, 0)
    while sink in (distance := _distances(residual, source)):
        _fill_shortest_paths(residual, distance, source, sink)
    return set(distance)


def _distances(residual: _Residual, source: int) -> dict[int, int]:
    """Breadth-first search along the edges that still have room."""
    distance, queue = {source: 0}, [source]
    for tail in queue:
        for head, room in residual[tail].items():
            if room > 0 and head not in distance:
                distance[head] = distance[tail] + 1
                queue.append(head)
    return distance


def _fill_shortest_paths(
    residual: _Residual, distance: dict[int, int], source: int, sink: int
) -> None:
    """Push flow until every shortest path has a full edge. No dead end is tried twice."""
    onward = {
        tail: [head for head in residual[tail] if distance.get(head) == steps + 1]
        for tail, steps in distance.items()
    }
    path = [source]
    while path:
        tail = path[-1]
        if tail == sink:
            _push(residual, path)
            path = [source]
        elif not onward[tail]:
            path.pop()
            if path:
                onward[path[-1]].pop()
        elif residual[tail][onward[tail][-1]] > 0:
            path.append(onward[tail][-1])
        else:
            onward[tail].pop()


def _push(residual: _Residual, path: list[int]) -> None:
    edges = list(pairwise(path))
    flow = min(residual[tail][head] for tail, head in edges)
    for tail, head in edges:
        residual[tail][head] -= flow
        residual[head][tail] += flow
