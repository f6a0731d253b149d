"""A ring of cuts around each column.

It keeps the fine grading of the column's corners in four small panels, which all columns of one section share, and
leaves the bays between coarse.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from slabdesk.engine.kernels import Complexes
from slabdesk.engine.layout.curves import Curves, xy
from slabdesk.engine.layout.tracing import Site, Stroke

_REACHES = (16.0, 13.0, 10.5, 8.0, 5.5, 3.5)  # along the spokes, in clearances: the first that fits is taken
_MOST_CORNERS = 8


def _spokes(section: Curves) -> Complexes | None:
    """Unit vectors that halve a convex section's outside corners."""
    leaving, arriving = section.tangent(0.0), np.roll(section.tangent(1.0), 1)
    turn = np.angle(leaving / arriving)
    sense = np.sign(turn.sum() + section.sweep.sum())
    if len(section) > _MOST_CORNERS or (sense * turn < -1e-9).any() or section.chord.min() < 0.1 * section.chord.max():
        return None
    return -1j * sense * arriving * np.exp(0.5j * turn)


def _crosses_cleanly(ring: Curves, others: Curves, margin: float) -> bool:
    """No corner of either comes near the other, so that no sliver is cut."""
    ends = np.concatenate([others.a, others.b])
    return bool(ring.distance(ends[:, None]).min() > margin and others.distance(ring.a[:, None]).min() > margin)


def collars(site: Site, strokes: list[Stroke]) -> list[Stroke]:
    curves = Curves.of(stroke.curve for stroke in strokes)
    column = np.array([s.owner if s.role == "footprint" and s.owner < len(site.plan.columns) else -1 for s in strokes])
    sides = defaultdict(list)
    for index in np.flatnonzero(column >= 0).tolist():
        sides[int(column[index])].append(index)
    low, high = np.minimum(xy(curves.a), xy(curves.b)), np.maximum(xy(curves.a), xy(curves.b))
    pad = np.abs(curves.rise)[:, None]
    tree = shapely.STRtree(shapely.box(*(low - pad).T, *(high + pad).T))
    spokes_of: dict[object, Complexes | None] = {}
    cuts = []
    for owner, own in sides.items():
        kind = (site.plan.columns[owner].section, site.plan.columns[owner].angle)
        if kind not in spokes_of:
            spokes_of[kind] = _spokes(curves[own])
        if (spokes := spokes_of[kind]) is None:
            continue
        corners, room = curves.a[own], 2.5 * _REACHES[0] * site.clearance
        near = tree.query(shapely.box(*(low[own].min(axis=0) - room), *(high[own].max(axis=0) + room)))
        near = near[column[near] != owner]
        others = curves[near]
        gaps = others.distance(corners[:, None]).min(axis=0)
        if len(near):
            gaps = np.minimum(gaps, curves[own].distance(others.a[:, None]).min(axis=1))
        for reach in (site.clearance * factor for factor in _REACHES):
            ring = corners + reach * spokes
            if (gaps[column[near] >= 0] < 2.5 * reach).any():
                continue
            alone = not (gaps < 1.3 * reach).any()
            if alone or _crosses_cleanly(Curves(ring, np.roll(ring, -1), 0 * ring.real), others, 0.25 * reach):
                points = ring.tolist()
                cuts += [(a, b, 0.0) for a, b in pairwise([*points, points[0]])]
                cuts += [(a, b, 0.0) for a, b in zip(corners.tolist(), points, strict=True) if alone]
                break
    return [Stroke(curve, "cut") for curve in cuts]
