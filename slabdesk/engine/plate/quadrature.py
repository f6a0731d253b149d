"""Gauss rules along a face's boundary, halved wherever something singular comes near."""

from typing import NamedTuple

import numpy as np

from slabdesk.engine.kernels import Complexes, Floats
from slabdesk.engine.layout.curves import Curves, Flags, Indices
from slabdesk.engine.plate.modes import gauss

_POINTS = 14
_ELLIPSE = 1.3  # the sum of a singularity's distances to an interval's ends must be this many times its length
_CORNER_STEPS = 0.125 ** np.arange(1, 9)


class Rule(NamedTuple):
    """Arrays (intervals, points), but for ``side``."""

    side: Indices
    t: Floats
    weight: Floats  # m
    lumped: Flags | None  # the points that stand for all that lies between them and a singular corner


def boundary_rule(
    sides: Curves, singular: Complexes, finest: Floats, breaks: list[tuple[int, float]], exponents: Floats
) -> Rule:
    """``finest`` is the shortest interval that each singular point may ask for; ``breaks`` are (side, fraction)."""
    own = np.flatnonzero(exponents).tolist()
    ending = [(corner - 1) % len(sides) for corner in own]
    side, low = np.arange(len(sides)), np.zeros(len(sides))
    high = low + 1
    if own or breaks:
        stops = [*breaks, *((i, t) for i in own for t in _CORNER_STEPS), *((i, 1 - t) for i in ending for t in _CORNER_STEPS)]
        side, low = np.array(sorted({*stops, *((i, 0.0) for i in range(len(sides)))})).T
        side, high = side.astype(int), np.where(np.roll(low, -1) == 0, 1.0, np.roll(low, -1))
    tips = (np.isin(side, own) & (low == 0)) | (np.isin(side, ending) & (high == 1)) if own else np.zeros(len(side), bool)
    done = [(side[tips], low[tips], high[tips])]
    side, low, high = side[~tips], low[~tips], high[~tips]
    while len(side):
        curves = sides[side]
        a, b = curves.at(low)[:, None], curves.at(high)[:, None]
        length = np.abs(b - a)
        near = ((np.abs(singular - a) + np.abs(singular - b) < _ELLIPSE * length) & (length > finest)).any(axis=1)
        done.append((side[~near], low[~near], high[~near]))
        side, low, high = side[near], low[near], high[near]
        middle = (low + high) / 2
        side, low, high = np.concatenate([side, side]), np.concatenate([low, middle]), np.concatenate([middle, high])
    side, low, high = map(np.concatenate, zip(*done, strict=True))
    points, weights = gauss(_POINTS)
    t = low[:, None] + (high - low)[:, None] * points
    weight = ((high - low) * sides.length[side])[:, None] * weights
    if not own:
        return Rule(side, t, weight, None)
    lumped = np.zeros(t.shape, bool)
    count = len(done[0][0])
    lumped[:count], t[:count] = True, np.where(low[:count] == 0, high[:count], low[:count])[:, None]
    return Rule(side, t, weight, lumped)
