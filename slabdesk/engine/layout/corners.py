"""The points where the plan's lines end, bend or meet, and how singular the plate is at each."""

import math
from typing import Literal, NamedTuple

from slabdesk.engine.layout.frame import Frame
from slabdesk.model.stiffness import FIXED

#: Restraints that differ in direction by less than this (rad) act as one.
PARALLEL = 1e-3
_STRAIGHT = 1e-6
_WEAKEST_EXPONENT = 0.6


class Corner(NamedTuple):
    node: int
    #: "strong": moments grow like a power of 1/r. "weak": they grow slowly. "bounded": only shears may.
    strength: Literal["strong", "weak", "bounded"]
    #: If not 0, slopes go like r to this power here: too slowly for grading, so that the function itself is added.
    exponent: float = 0.0


class _Wedge(NamedTuple):
    """The plate between two lines that leave a node, counter-clockwise from ``first``."""

    angle: float
    first: int
    second: int


def _wedges(frame: Frame, fan: list[int], dividers: list[int]) -> list[_Wedge]:
    wedges = []
    start = fan.index(dividers[0])
    first, angle = dividers[0], 0.0
    for side, following in zip(fan[start:] + fan[:start], fan[start + 1 :] + fan[: start + 1], strict=True):
        angle += frame.wedge(side)
        if following in dividers:
            if frame.cell[first].plate:
                wedges.append(_Wedge(angle, first, following))
            first, angle = following, 0.0
    return wedges


def _holds(frame: Frame, side: int) -> tuple[bool, bool]:
    """Whether a line stops the plate from settling, and from turning."""
    if frame.cell[side].footprints or frame.cell[side ^ 1].footprints:
        return True, True
    line = frame.line[side >> 1]
    return line.settling == FIXED, line.turning == FIXED


def _carries_on(frame: Frame, first: int, second: int) -> bool:
    """Whether two sides are one line passing smoothly through their node."""
    one, other = frame.line[first >> 1], frame.line[second >> 1]
    cells = (frame.cell[first], frame.cell[first ^ 1]) == (frame.cell[second ^ 1], frame.cell[second])
    return cells and one[1:] == other[1:] and abs(frame.heading(first) + frame.heading(second)) < _STRAIGHT


def _slow_exponent(frame: Frame, wedges: list[_Wedge]) -> float:
    """Where the lines at a corner all hold nearly the same slope, that slope dies away only as r to a small power.

    For one wedge of angle α the power is |α₀/α − 1|, α₀ being the nearest angle at which the restraints would agree.
    """
    total = 0.0
    for angle, first, second in wedges:
        one, other = _holds(frame, first), _holds(frame, second)
        if sum(one) != 1 or sum(other) != 1:
            return 0.0
        agreeing = (math.pi, math.tau) if one == other else (math.pi / 2, 3 * math.pi / 2)
        excess = min(abs(smooth / angle - 1) for smooth in agreeing)
        if excess > _WEAKEST_EXPONENT:
            return 0.0
        total += angle * excess**2
    restrained = [frame.heading(side) * (1 if _holds(frame, side)[0] else 1j) for wedge in wedges for side in wedge[1:]]
    if all(abs((direction / restrained[0]).imag) < PARALLEL for direction in restrained):
        return 0.0
    return math.sqrt(total / sum(wedge.angle for wedge in wedges))


def _is_strong(frame: Frame, wedge: _Wedge) -> bool:
    one, other = _holds(frame, wedge.first), _holds(frame, wedge.second)
    if one == other and one[0] == one[1]:  # both free, or both clamped
        return wedge.angle > math.radians(200)
    return wedge.angle > math.radians(100) and (one != other or abs(wedge.angle - math.pi) > math.radians(20))


def _classify(frame: Frame, fan: list[int], real: list[int]) -> Corner:
    node = frame.origin[fan[0]]
    bounding = [side for side in real if any(_holds(frame, side)) or not frame.cell[side].plate * frame.cell[side ^ 1].plate]
    has_beam = any(frame.line[side >> 1].beam for side in real)
    if bounding and not (len(bounding) == 2 and _carries_on(frame, *bounding)):
        wedges = _wedges(frame, fan, bounding)
        exponent = 0.0 if has_beam else _slow_exponent(frame, wedges)
        if any(_is_strong(frame, wedge) for wedge in wedges):
            return Corner(node, "weak" if has_beam else "strong", exponent)
        if exponent or len(real) == len(bounding):
            hollow = any(wedge.angle > math.pi + 0.05 for wedge in wedges)
            return Corner(node, "weak" if hollow or exponent > 0.02 else "bounded", exponent)
    stepped = len({frame.cell[side].zone for side in fan if frame.cell[side].plate}) > 1
    stiffened = has_beam or any(frame.line[side >> 1].settling for side in real if side not in bounding)
    nearly_straight = len(real) == 2 and abs(frame.heading(real[0]) + frame.heading(real[1])) < 0.2
    return Corner(node, "weak" if (stepped or stiffened) and not nearly_straight else "bounded")


def _is_smooth(frame: Frame, real: list[int]) -> bool:
    if len(real) != 2 or not _carries_on(frame, *real):
        return False
    bends = [frame.sweep[side >> 1] * (-1 if side & 1 else 1) for side in real]
    radii = [abs(b - a) / math.sin(bend / 2) if bend else 0.0 for bend, (a, b) in zip(bends, map(frame.ends, real), strict=True)]
    return math.isclose(radii[0], -radii[1], rel_tol=1e-3)


def _fans(frame: Frame) -> list[list[int]]:
    return [frame.fan(side) for side in dict(zip(frame.origin, range(len(frame.origin)), strict=True)).values()]


def find_corners(frame: Frame) -> list[Corner]:
    corners = []
    for fan in _fans(frame):
        real = [side for side in fan if not frame.line[side >> 1].cut]
        if real and any(frame.cell[side].plate for side in fan) and not _is_smooth(frame, real):
            corners.append(_classify(frame, fan, real))
    return corners


def part_at_pinches(frame: Frame) -> list[complex]:
    """Where pieces of slab touch at only a point, which passes force but no moment, give each its own node."""
    pinches = []
    for fan in _fans(frame):
        gaps = [index for index, side in enumerate(fan) if not (frame.cell[side].slab or frame.cell[side].footprints)]
        if len(gaps) > 1 and not any(frame.line[side >> 1].beam for side in fan):
            node = frame.origin[fan[0]]
            pinches.append(frame.nodes[node])
            for before, last in zip(gaps, gaps[1:], strict=False):
                frame.twins[len(frame.nodes)] = node
                for side in fan[before + 1 : last + 1]:
                    frame.origin[side] = len(frame.nodes)
                frame.nodes.append(frame.nodes[node])
    return pinches
