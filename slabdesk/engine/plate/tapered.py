"""A panel whose thickness varies.

The expansion's moments are in equilibrium whatever the rigidity, and so are those of any polynomial stress function.
H is their complementary energy over the panel with the true D(x, y). The deflection is then fitted to the curvatures.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from slabdesk.engine.kernels import Complexes, Derivatives, Floats
from slabdesk.engine.layout.curves import Curves
from slabdesk.engine.plate.modes import gauss
from slabdesk.engine.plate.monomials import Monomials
from slabdesk.engine.plate.panel import Boundary, Panel, add, condense, damped_cholesky, solve_lower
from slabdesk.engine.plate.particular import Particular
from slabdesk.engine.settings import Settings

#: Gauss points (along a side, towards the centre) in the layer of the area's rule next to the boundary, and in the rest.
_OUTER_POINTS, _INNER_POINTS = (20, 14), (8, 8)
_FIT_STRIDE, _FIT_DAMPING = 5, 1e-9


def _area_rule(sides: Curves, resolved: Floats, centre: complex) -> tuple[Complexes, Floats]:
    """A fan from the centre to each side, in layers that thin towards it until they are no deeper than its sources."""
    places, areas = [], []
    for index, scale in enumerate(np.minimum(resolved, 2 * np.minimum(np.roll(resolved, 1), np.roll(resolved, -1)))):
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


def tapered_panel(
    sides: Curves,
    exponents: Floats,
    particular: Particular,
    poisson: float,
    settings: Settings,
    flexibility: Callable[[Complexes], Floats],
) -> Panel:
    """``flexibility`` is the panel's nominal rigidity over the true one."""
    boundary = Boundary(sides, exponents, particular, settings)
    expansion, count = boundary.expansion, 4 * len(boundary.expansion)
    monomials = Monomials(expansion.centre, expansion.radius, settings.degree)
    own_stress, change = boundary.traces(poisson)
    stress = np.concatenate([own_stress, monomials.stress(boundary.z)])
    load_work, own_work = boundary.load_terms(particular(boundary.z), stress, poisson)

    z, area = _area_rule(sides, boundary.resolved, expansion.centre)
    soft, solution = flexibility(z), particular(z)
    sources = _components(*expansion.curvatures(z), poisson)
    terms = np.concatenate([sources, _components(*monomials.moments(z, poisson), poisson)])
    loads = _components(solution.laplacian.T, solution.deviator.T, poisson)
    # Each load's own peak bends the slab as the rigidity under it allows; only the rest needs the area's quadrature.
    places = [np.mean(source.points) if len(source.points) == 1 else expansion.centre for source in particular.sources]
    under = flexibility(np.array([expansion.centre] * (len(loads) - len(places)) + places))
    excess = loads * (soft - under[:, None, None])
    energy = _products(terms, terms, area * soft)
    if len(expansion.corners):  # most of a corner function's energy lies too close to the corner for the area's rule
        for own, at_corner in zip(expansion.corner_terms().T, flexibility(expansion.corners), strict=True):
            exact = own_stress[own].view(float) @ change[own].view(float).T
            energy[np.ix_(own, own)] += at_corner * ((exact + exact.T) / 2 - _products(terms[own], terms[own], area))
    load_work = load_work * under + _products(terms, excess, area)
    strain, forces, response = condense(boundary, energy, stress, load_work, own_work)

    some = slice(None, None, _FIT_STRIDE)
    z, area, soft = z[some], np.abs(area[some]) * _FIT_STRIDE, soft[some]
    shapes = np.concatenate([sources[..., some], _components(*monomials.curvatures(z), poisson)])
    factor = damped_cholesky(_products(shapes, shapes, area), _FIT_DAMPING)
    wanted = np.tensordot(response.T, terms[..., some], 1) * soft
    wanted[boundary.size :] += excess[..., some]
    fit = solve_lower(factor, solve_lower(factor, _products(shapes, wanted, area)), transposed=True)
    checked = np.argsort(-area)[: len(z) // 2 : max(1, len(z) // 300)]
    left_over = (wanted[..., checked] - np.tensordot(fit.T, shapes[..., checked], 1)) / soft[checked]
    checked_points, split = z[checked], len(response)

    def interior(z: Complexes, coefficients: Floats, amounts: Floats) -> Derivatives:
        columns, solution = coefficients.shape[1], particular(z)
        both = expansion.evaluate(z, np.hstack([coefficients[:count], coefficients[split : split + count]]))
        moments = add(Derivatives(*(part[:, :columns] for part in both)), solution, amounts)
        shape = add(Derivatives(*(part[:, columns:] for part in both)), solution, amounts * under[:, None])
        extra = [part.T @ coefficients[split + count :] for part in monomials.deflections(z)]
        extra += [part.T @ coefficients[count:split] for part in (*monomials.moments(z, poisson), monomials.shears(z))]
        return Derivatives(*(part + more for part, more in zip((*shape[:2], *moments[2:]), extra, strict=True)))

    def misfit(state: Floats) -> tuple[Complexes, Floats]:
        parts = np.tensordot(left_over, state, (0, 0))
        return checked_points, np.sqrt((parts**2).sum(axis=0))

    return Panel(sides, strain, forces, np.concatenate([response, fit]), interior, misfit)
