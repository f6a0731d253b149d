"""Shears round the nodes where only cuts meet, taken from the moments on a circle about each.

A panel's shears are at their worst in its last few centimetres before a corner. The plate knows nothing of such a node:
there the sum of the moments, less that of the loads' particular solutions, is harmonic, and the shear is its gradient.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from slabdesk.engine.kernels import Complexes, Floats
from slabdesk.engine.layout.curves import Flags, Indices, xy
from slabdesk.engine.layout.loading import FrameLoads, Source, sources_by_face
from slabdesk.engine.plate.particular import unit_solution
from slabdesk.engine.plate.unknowns import Numbering
from slabdesk.model.plan import Profile

_RADIUS = 0.55  # of the room round a node, so that its Fourier series falls off fast
_LEAST, _MOST = 1.2, 8.0  # radii, in clearances
_CORE, _REACH = 0.35, 0.7  # in radii: a disc has all the say, and then none
_CIRCLE = np.exp(2j * np.pi * (np.arange(18) + 0.3) / 18)
_ORDERS = np.arange(1, 9)
#: From values on the unit circle to the power series of the gradient's conjugate.
_SERIES = 2 * _ORDERS[:, None] * _CIRCLE ** -_ORDERS[:, None] / len(_CIRCLE)
_ARC_CHORDS = 8


def cover(distance: Floats, radius: Floats) -> Floats:
    """A disc's share in the shear."""
    depth = ((distance / radius.clip(1e-30) - _CORE) / (_REACH - _CORE)).clip(0, 1)
    return 1 - depth**2 * (3 - 2 * depth)


def _radii(numbering: Numbering, placed: FrameLoads, seams: Flags) -> Floats:
    """By node; 0 where there is no disc."""
    layout, radii = numbering.layout, np.zeros(len(numbering.nodes))
    uniform = np.array([not isinstance(thickness, Profile) for thickness in layout.site.thicknesses])
    smooth = seams & uniform[[cell.zone for cell in numbering.cells[0::2]]]
    nodes = np.setdiff1d(numbering.ends[smooth], numbering.ends[~smooth])
    if not len(nodes) or layout.settings.shear_error == np.inf:
        return radii
    lines, clearance = numbering.segments[~seams], layout.site.clearance
    obstacles = [
        shapely.linestrings(xy(lines[:, None].at(np.linspace(0, 1, 2 + lines.curved * (_ARC_CHORDS - 1))))),
        shapely.points(xy(layout.loading.places)),
        [shapely.linestrings(xy(np.array(points))) for kind, points in placed.sources if kind == "line_moment"],
    ]
    (near, _), room = shapely.STRtree(np.concatenate(obstacles)).query_nearest(
        shapely.points(xy(numbering.nodes[nodes])), _MOST * clearance / _RADIUS, return_distance=True, all_matches=False
    )
    radii[nodes] = _MOST * clearance
    radii[nodes[near]] = _RADIUS * (room - np.abs(lines.rise).max() / _ARC_CHORDS**2)
    return radii * (radii >= _LEAST * clearance)


class Discs:
    def __init__(self, numbering: Numbering, placed: FrameLoads, seams: Flags) -> None:
        self.site, loading = numbering.layout.site, numbering.layout.loading
        self.node_radii = _radii(numbering, placed, seams)
        nodes = np.flatnonzero(self.node_radii)
        self._centres, self._radii = numbering.nodes[nodes], self.node_radii[nodes]
        zones = np.zeros(len(numbering.nodes), np.intp)
        zones[numbering.ends.ravel()] = [cell.zone for cell in numbering.cells]
        thickness = [self.site.thicknesses[zone] for zone in zones[nodes].tolist()]
        self._pressures = loading.pressure + np.outer(np.array(thickness), loading.unit_weight)
        self._sources = {
            source: amounts for source, amounts in placed.sources.items() if source.kind in ("line", "patch")
        }

    def _squares(self, discs: Indices | slice, size: float) -> NDArray[np.object_]:
        centres, half = xy(self._centres[discs]), size * self._radii[discs, None]
        return shapely.box(*(centres - half).T, *(centres + half).T)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._squares(slice(None), _REACH))

    def _loaded(self, discs: Indices, factors: Floats) -> tuple[Floats, dict[Source, list[int]]]:
        """The pressure (discs, mixes) on the whole of each, and which of them each other load comes near."""
        pressures, near = self._pressures[discs], defaultdict(list)
        if self._sources:
            found = sources_by_face(list(self._sources), self._squares(discs, 1.0), self._radii[discs])
            for index, (sources, patches) in enumerate(zip(*found, strict=True)):
                pressures[index] += sum(self._sources[patch] for patch in patches)
                for source in sources:
                    near[source].append(index)
        return pressures @ factors, near

    def mend(self, sample: Callable[[Complexes], Floats], z: Complexes, factors: Floats) -> Floats:
        """The results (points, 8, mixes) that ``sample`` gives, with the discs' shears blended in."""
        point, disc = self._tree.query(shapely.points(xy(z))) if len(self._radii) else np.zeros((2, 0), np.intp)
        share = cover(np.abs(z[point] - self._centres[disc]), self._radii[disc])
        if not share.any():
            return sample(z)
        point, share, (discs, disc) = (
            point[share > 0],
            share[share > 0],
            np.unique(disc[share > 0], return_inverse=True),
        )
        centres, radii = self._centres[discs, None], self._radii[discs, None]
        circles, offset = centres + radii * _CIRCLE, z[point, None] - centres[disc]
        values, around = np.split(sample(np.concatenate([z, circles.ravel()])), [len(z)])
        sums = (around[:, 3] + around[:, 4]).reshape(*circles.shape, -1) / (1 + self.site.plan.material.poisson)
        pressures, near = self._loaded(discs, factors)
        shear = -pressures[disc] * offset / 2
        for source, own in near.items():
            within, amounts = np.flatnonzero(np.isin(disc, own)), self._sources[source] @ factors
            unit = unit_solution(source, np.concatenate([z[point[within]], circles[own].ravel()]))
            shear[within] -= np.outer(unit.laplacian_gradient[: len(within)], amounts)
            sums[own] += unit.laplacian[len(within) :].reshape(len(own), -1, 1) * amounts
        powers = np.vander((offset / radii[disc])[:, 0], len(_ORDERS), increasing=True) / radii[disc]
        shear += np.einsum("pk,pkm->pm", powers, (_SERIES @ sums)[disc]).conj()
        most = np.zeros(len(z))
        np.maximum.at(most, point, share)
        weight = share / (np.bincount(point, share, len(z)) + 1 - most)[point]
        change = (xy(shear).swapaxes(1, 2) - values[point, 6:]) * weight[:, None, None]
        np.add.at(values[:, 6:], point, change)
        return values
