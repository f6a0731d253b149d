"""A panel whose thickness varies.

The expansion's moments are in equilibrium whatever the rigidity, and so are those of any polynomial stress function.
H is their complementary energy over the panel with the true D(x, y). The deflection is then fitted to the curvatures.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from slabdesk.engine.kernels import Complexes, Derivatives, Floats
from slabdesk.engine.layout.curves import Curves, Indices, following, preceding
from slabdesk.engine.plate.boundary import Boundary, Shape
from slabdesk.engine.plate.cholesky import damped_cholesky, solve_lower
from slabdesk.engine.plate.expansion import Expansion
from slabdesk.engine.plate.modes import gauss
from slabdesk.engine.plate.monomials import Monomials
from slabdesk.engine.plate.panel import Condensed, Interior, Panel, add
from slabdesk.engine.plate.particular import Particular

#: Gauss points (along a side, towards the centre) in the area rule's layer next to the boundary, and in the rest.
_OUTER_POINTS, _INNER_POINTS = (22, 16), (8, 8)
_DAMPING = 1e-8  # holds down the combinations of terms that are too fine for that rule
_FIT_STRIDE, _FIT_DAMPING = 5, 1e-9


def _area_rule(sides: Curves, resolved: Floats, centre: complex) -> tuple[Complexes, Floats]:
    """A fan from the centre to each side, in layers that thin towards it until they are no deeper than its sources."""
    places, areas = [], []
    for index, scale in enumerate(np.minimum(resolved, 2 * np.minimum(preceding(resolved), following(resolved)))):
        side = sides[[index]]
        count = max(1, math.ceil(math.log(abs(side.middle[0] - centre) / scale, 4) + 0.2))
        stops = [*(1 - 0.25 ** np.arange(count)), 1]
        for layer, (inner, outer) in enumerate(pairwise(stops)):
            along, radial = _OUTER_POINTS if layer == count - 1 else _INNER_POINTS
            stretch = side.length[0] / max(scale, abs(side.middle[0] - centre) * (1 - outer))
            (t, weights), (r, depths) = gauss(max(3, math.ceil(along * min(stretch, 2) ** 0.5))), gauss(radial)
            spokes, r = side.at(t) - centre, inner + (outer - inner) * r
            places.append(centre + np.outer(spokes, r).ravel())
            swept = (spokes.conj() * side.tangent(t)).imag * side.length * weights
            areas.append(np.outer(swept, r * (outer - inner) * depths).ravel())
    return np.concatenate(places), np.concatenate(areas)


def _components(laplacian: Floats, deviator: Complexes, poisson: float) -> Floats:
    """(rows, 3, points), scaled so that a dot product is an energy density."""
    mean, shape = np.sqrt((1 + poisson) / 2), np.sqrt((1 - poisson) / 2)
    return np.stack([mean * laplacian, shape * deviator.real, shape * deviator.imag], axis=1)


def _products(first: Floats, second: Floats, weight: Floats) -> Floats:
    if first is second and weight.min() >= 0:  # half the work
        scaled = (first * np.sqrt(weight)).reshape(len(first), -1)
        return scaled @ scaled.T
    return first.reshape(len(first), -1) @ (second * weight).reshape(len(second), -1).T


def _corner_corrections(
    expansion: Expansion, traces: tuple[Complexes, Complexes], terms: Floats, area: Floats
) -> Iterator[tuple[Indices, Floats]]:
    """Most of a corner function's energy lies too close to the corner for the area's rule: what that rule misses."""
    for own in expansion.corner_terms().T:
        exact = traces[0][own].view(float) @ traces[1][own].view(float).T
        yield own, (exact + exact.T) / 2 - _products(terms[own], terms[own], area)


@dataclass(frozen=True)
class _Taper:
    """The results inside a tapered panel. ``response`` takes a state to the coefficients of moments, ``fit`` of w."""

    expansion: Expansion
    monomials: Monomials
    particular: Particular
    poisson: float
    under: Floats  # the flexibility under each load
    response: Floats
    fit: Floats

    def interior(self, state: Floats) -> Interior:
        count, columns, monomials = 4 * len(self.expansion), state.shape[1], self.monomials
        stresses, shapes, amounts = self.response @ state, self.fit @ state, state[-len(self.under) :]
        sources = self.expansion.field(np.hstack([stresses[:count], shapes[:count]]))

        def field(z: Complexes) -> Derivatives:
            both, solution = sources(z), self.particular(z)
            moments = add(Derivatives._make(part[:, :columns] for part in both), solution, amounts)
            shape = add(Derivatives._make(part[:, columns:] for part in both), solution, amounts * self.under[:, None])
            extra = [part.T @ shapes[count:] for part in monomials.deflections(z)]
            extra += [part.T @ stresses[count:] for part in (*monomials.moments(z, self.poisson), monomials.shears(z))]
            return Derivatives._make(map(np.add, (*shape[:2], *moments[2:]), extra))

        return field


def tapered_panel(
    shape: Shape, particular: Particular, poisson: float, flexibility: Callable[[Complexes], Floats]
) -> Panel:
    """``flexibility`` is the panel's nominal rigidity over the true one."""
    boundary = Boundary(shape, particular, poisson)
    expansion, traces = boundary.expansion, boundary.traces()
    monomials = Monomials(expansion.centre, expansion.radius, boundary.degree)
    stress = np.concatenate([traces[0], monomials.stress(boundary.z)])
    load_work, own_work = boundary.load_terms(particular(boundary.z), stress)

    z, area = _area_rule(shape.sides, boundary.resolved, expansion.centre)
    soft, solution = flexibility(z), particular(z)
    sources = _components(*expansion.curvatures(z), poisson)
    terms = np.concatenate([sources, _components(*monomials.moments(z, poisson), poisson)])
    loads = _components(solution.laplacian.T, solution.deviator.T, poisson)
    # Each load's own peak bends the slab as the rigidity under it allows; only the rest needs the area's quadrature.
    places = [source.points[0] if len(source.points) == 1 else expansion.centre for source in particular.sources]
    under = flexibility(np.array([expansion.centre] * (len(loads) - len(places)) + places))
    excess = loads * (soft - under[:, None, None])
    energy = _products(terms, terms, area * soft)
    corrections = _corner_corrections(expansion, traces, terms, area)
    for (own, missed), at_corner in zip(corrections, flexibility(expansion.corners), strict=True):
        energy[np.ix_(own, own)] += at_corner * missed
    load_work = load_work * under + _products(terms, excess, area)
    condensed = Condensed.of(boundary, damped_cholesky(energy, _DAMPING), stress, load_work, own_work)
    response = condensed.coefficients(np.eye(boundary.size + len(loads)))

    some = slice(None, None, _FIT_STRIDE)
    z, area, soft = z[some], np.abs(area[some]) * _FIT_STRIDE, soft[some]
    shapes = np.concatenate([sources[..., some], _components(*monomials.curvatures(z), poisson)])
    factor = damped_cholesky(_products(shapes, shapes, area), _FIT_DAMPING)
    wanted = np.tensordot(response.T, terms[..., some], 1) * soft
    wanted[boundary.size :] += excess[..., some]
    fit = solve_lower(factor, solve_lower(factor, _products(shapes, wanted, area)), transposed=True)
    checked = np.argsort(-area)[: len(z) // 2 : max(1, len(z) // 300)]
    points, left_over = (
        z[checked],
        (wanted[..., checked] - np.tensordot(fit.T, shapes[..., checked], 1)) / soft[checked],
    )

    def misfit(state: Floats) -> tuple[Complexes, Floats]:
        return points, np.linalg.norm(np.tensordot(left_over, state, (0, 0)), axis=0)

    taper = _Taper(expansion, monomials, particular, poisson, under, response, fit)
    return Panel(shape.sides, condensed.strain, condensed.forces, taper.interior, misfit)
