"""Bands and lines of equal value, as plain arrays of plan coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabdesk.engine.solution import Floats
from slabdesk.results.context import Context
from slabdesk.results.fields import Field
from slabdesk.results.floor import lines_of, parts_of, rings_of
from slabdesk.results.grid import Grid
from slabdesk.results.levels import Levels, levels_for, telling_range
from slabdesk.results.loading import Loading
from slabdesk.results.numbers import largest_size
from slabdesk.results.study import PRINT


@dataclass(frozen=True, eq=False)
class Surface:
    """One field over a grid, in display units."""

    context: Context
    loading: Loading
    field: Field
    grid: Grid
    values: Floats

    def at(self, points: Floats) -> Floats:
        """Exact values, not read from the grid."""
        return self.context.units.to_display(self.field.quantity, self.loading.values(self.field, points))

    def levels(self) -> Levels:
        units, view, field = self.context.units, self.context.view, self.field
        if view.range is not None:
            low, high = (units.to_display(field.quantity, end) for end in view.range)
            return levels_for(self.values, low, high, view.bands, exact=True)
        if field.quantity == "angle":
            return Levels(np.arange(-90.0, 91, 15), False, False)
        usable = self.grid.clear if field.singular and self.grid.clear.any() else slice(None)
        low, high = telling_range(self.values[usable], field.singular, self._noise())
        return levels_for(self.values, low if field.signed else 0.0, high, view.bands)

    def _noise(self) -> float:
        """A range too small to mean anything beside the field's fellows, such as Mxy in pure bending."""
        fellows = self.grid.samples[self.field.rows, ::7][:, self.grid.clear[::7]] @ self.loading.mixes
        size = self.context.units.to_display(self.field.quantity, largest_size(fellows))
        return max(0.005 * size, 1e-6)


def surface_on(context: Context, loading: Loading, grid: Grid) -> Surface:
    field = context.field
    values = context.units.to_display(field.quantity, loading.values(field, grid.points, grid.samples))
    return Surface(context, loading, field, grid, values)


def whole_surface(context: Context, nodes: int) -> Surface:
    """The view's field over the whole slab."""
    loading = context.loading()
    return surface_on(context, loading, context.study.grid(loading, nodes, context.cancelled))


@dataclass(frozen=True, eq=False)
class RegionContours:
    """Each band's polygons, as rings, and each divider's lines. Unless cut, they overrun ``shape`` by a cell."""

    shape: BaseGeometry
    bands: list[list[list[Floats]]]
    lines: list[list[Floats]]


def trace(surface: Surface, levels: Levels, *, lines: bool, cut: bool) -> Iterator[RegionContours]:
    import contourpy

    for patch in surface.grid.patches:
        nodes = patch.surface(surface.values, extrapolate=surface.field.quantity != "angle")
        tracer = contourpy.contour_generator(patch.x, patch.y, nodes, fill_type="OuterOffset", line_type="Separate")
        bands = []
        for low, high in pairwise([-np.inf, *levels.dividers, np.inf]):
            polygons = [np.split(points, ends[1:-1]) for points, ends in zip(*tracer.filled(low, high), strict=True)]
            bands.append(_cut_band(polygons, patch.shape) if cut else polygons)
        curves: list = [tracer.lines(level) for level in levels.dividers] if lines else []
        yield RegionContours(patch.shape, bands, [_cut_lines(each, patch.shape) for each in curves] if cut else curves)


def _cut_band(polygons: list[list[Floats]], shape: BaseGeometry) -> list[list[Floats]]:
    whole = [shapely.Polygon(rings[0], rings[1:]) for rings in polygons]
    mended = shapely.make_valid(np.array(whole, object), method="structure", keep_collapsed=False)
    return [rings_of(part) for piece in shapely.intersection(mended, shape) for part in parts_of(piece, "Polygon")]


def _cut_lines(lines: list[Floats], shape: BaseGeometry) -> list[Floats]:
    return lines_of(shapely.MultiLineString(lines).intersection(shape))


def lines_by_level(context: Context) -> tuple[str, str, list[tuple[float, list[Floats]]]]:
    """The name and unit of what the view shows, and its lines by level."""
    surface = whole_surface(context, PRINT)
    levels = surface.levels()
    regions = list(trace(surface, levels, lines=True, cut=True))
    lines = [
        (float(level), [line for region in regions for line in region.lines[index]])
        for index, level in enumerate(levels.dividers)
    ]
    return f"{surface.field.title}, {surface.loading.label}", context.units.label(surface.field.quantity), lines
