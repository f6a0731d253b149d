"""The frame's faces: each panel with its modes and loads, and the loads that fall on rigid footprints."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from slabdesk.engine.kernels import Complexes, Floats
from slabdesk.engine.layout.curves import Curves, Indices, xy
from slabdesk.engine.layout.loading import FrameLoads, Source, sources_by_face
from slabdesk.engine.layout.tracing import Site
from slabdesk.engine.memory import Store
from slabdesk.engine.plate import modes
from slabdesk.engine.plate.panel import Panel, resultants, uniform_panel
from slabdesk.engine.plate.particular import Particular, Taper
from slabdesk.engine.plate.tapered import tapered_panel
from slabdesk.engine.plate.unknowns import Numbering
from slabdesk.model.base import SAME_POINT
from slabdesk.model.plan import Profile
from slabdesk.model.stiffness import plate_modulus

#: A panel's field reaches this share of a cut's length beyond it, where it fades into its neighbour's.
OVERLAP = 0.04
_CHORD_ERROR = SAME_POINT / 5


@dataclass(frozen=True, eq=False)
class Face:
    """A panel in its place."""

    panel: Panel
    sides: Indices
    origin: complex
    zone: int
    rigidity: float
    modes: Indices
    signs: Floats
    amounts: Floats  # (the panel's loads, cases)


@dataclass(frozen=True, eq=False)
class _Outline:
    """A face's boundary, and the loads within it."""

    sides: Indices
    zone: int
    thickness: float  # its mean
    varies: bool
    sources: tuple[Source, ...]
    amounts: Floats

    def particular(self, site: Site, sides: Curves, origin: complex) -> Particular:
        moved = tuple(Source(kind, tuple(z - origin for z in points)) for kind, points in self.sources)
        taper = Taper.over(site, self.zone, sides, origin) if self.varies else None
        return Particular(complex(sides.a.mean()), taper, moved)


def _thickness(site: Site, zone: int, numbering: Numbering, sides: Indices) -> tuple[float, bool]:
    thickness = site.thicknesses[zone]
    if not isinstance(thickness, Profile):
        return thickness, False
    values = site.thickness(zone, numbering.sides[sides][:, None].at(np.array([0, 0.5])))
    return float(values.mean()), bool(np.ptp(values) > 1e-9 * values.mean())


def _outlines(numbering: Numbering, placed: FrameLoads, loops: list[Indices]) -> list[_Outline]:
    site, loading = numbering.layout.site, numbering.layout.loading
    partial_sources = covering = [[] for _ in loops]  # type: list[list[Source]]
    if placed.sources and loops:
        points = [numbering.sides[loop].polyline(_CHORD_ERROR) for loop in loops]
        owners = np.repeat(np.arange(len(loops)), [len(corners) for corners in points])
        hulls = shapely.convex_hull(shapely.multipoints(xy(np.concatenate(points)), indices=owners))
        reach = np.array([OVERLAP * numbering.sides.length[loop].max() + SAME_POINT for loop in loops])
        partial_sources, covering = sources_by_face(list(placed.sources), hulls, reach)
    outlines = []
    for loop, sources, patches in zip(loops, partial_sources, covering, strict=True):
        zone = numbering.cells[loop[0]].zone
        thickness, varies = _thickness(site, zone, numbering, loop)
        pressure = sum((placed.sources[patch] for patch in patches), loading.pressure)
        amounts = [pressure, loading.unit_weight] if varies else [pressure + loading.unit_weight * thickness]
        amounts += [placed.sources[source] for source in sources]
        outlines.append(_Outline(loop, zone, thickness, varies, tuple(sources), np.array(amounts)))
    return outlines


def _make_panel(numbering: Numbering, outline: _Outline, origin: complex) -> Panel:
    site, settings = numbering.layout.site, numbering.layout.settings
    sides, exponents = (
        numbering.sides[outline.sides].moved(-origin),
        numbering.exponents[numbering.ends.flat[outline.sides]],
    )
    given = (sides, exponents, outline.particular(site, sides, origin), site.plan.material.poisson, settings)
    if not outline.varies:
        return uniform_panel(*given)

    def flexibility(z: Complexes) -> Floats:
        return (outline.thickness / site.thickness(outline.zone, z + origin)) ** 3

    return tapered_panel(*given, flexibility)


def _panel_modes(numbering: Numbering, sides: Indices) -> tuple[Indices, Floats]:
    """The frame's modes in the panel's order, and their signs on the sides that run against their segment."""
    nodes, backward = numbering.ends.flat[sides], (sides & 1).astype(bool)[:, None]
    own = numbering.own_modes[sides >> 1]
    signs = np.where(backward, modes.reversal_signs(numbering.degree), 1.0)
    numbers = [(3 * nodes[:, None] + (0, 1, 2)).ravel(), own[:, : -modes.SINGULAR].ravel()]
    factors = [np.ones(3 * len(sides)), signs[:, : -modes.SINGULAR].ravel()]
    if (exponents := numbering.exponents[nodes]).any():
        exists = np.repeat(np.column_stack([exponents, np.roll(exponents, -1)]) > 0, 2, axis=1)
        numbers.append(np.where(backward, own[:, [-2, -1, -4, -3]], own[:, -modes.SINGULAR :])[exists])
        factors.append(signs[:, -modes.SINGULAR :][exists])
    return np.concatenate(numbers), np.concatenate(factors)


def panel_faces(numbering: Numbering, placed: FrameLoads, store: Store, tick: Callable[[float], None]) -> list[Face]:
    """Panels that differ only by a shift share their matrices."""
    site, sides = numbering.layout.site, numbering.sides
    rank = (sides.a.real + 0.3137 * sides.a.imag).tolist()
    loops = []
    for loop in numbering.layout.frame.panels():
        first = loop.index(min(loop, key=rank.__getitem__))
        loops.append(np.array(loop[first:] + loop[:first]))
    steps = sides.b - sides.a
    shape = np.column_stack([steps.real, steps.imag, sides.sweep, numbering.exponents[numbering.ends.ravel()]])
    shape = np.rint(shape * 3.1e9).astype(np.int64)
    faces = []
    for outline in _outlines(numbering, placed, loops):
        tick(len(faces) / len(loops))
        origin = complex(sides.a[outline.sides[0]])
        key: tuple[object, ...] = (shape[outline.sides].tobytes(), site.plan.material.poisson)
        if outline.sources or outline.varies:
            key += (origin, site.origin, outline.sources, outline.varies and site.thicknesses[outline.zone])
        panel = store.get(key, partial(_make_panel, numbering, outline, origin))
        rigidity = plate_modulus(site.plan.material) * outline.thickness**3
        faces.append(
            Face(
                panel,
                outline.sides,
                origin,
                outline.zone,
                rigidity,
                *_panel_modes(numbering, outline.sides),
                outline.amounts,
            )
        )
    return faces


def add_footprint_loads(numbering: Numbering, placed: FrameLoads, loads: Floats) -> None:
    site, centres = numbering.layout.site, numbering.layout.bodies.centres
    around = defaultdict(list)
    for side, cell in enumerate(numbering.cells):
        if cell.slab and cell.footprints:
            around[cell].append(side)
    for cell, outline in zip(
        around, _outlines(numbering, placed, [np.array(loop) for loop in around.values()]), strict=True
    ):
        owner = cell.footprints[0]
        sides = numbering.sides[outline.sides].moved(-centres[owner])
        if outline.sources or outline.varies or sides.curved:
            totals = resultants(sides, outline.particular(site, sides, centres[owner]), site.plan.material.poisson)
        else:
            area = sides.swept_area()
            moment = area @ (sides.a + sides.b) / 3
            totals = np.array([[area.sum()], [moment.real], [moment.imag]])
        loads[numbering.support_modes[owner]] += totals @ outline.amounts
