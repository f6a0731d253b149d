"""A panel whose thickness varies.

The expansion's moments are in equilibrium whatever the rigidity, and so are those of any polynomial stress function.
H is their complementary energy over the panel with the true D(x, y). The deflection is then fitted to the curvatures.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from slabdesk.engine.kernels import Complexes, Derivatives, Floats
from slabdesk.engine.layout.curves import Curves
from slabdesk.engine.plate.modes import gauss
from slabdesk.engine.plate.panel import Boundary, Panel, add, condense, damped_cholesky, solve_lower
from slabdesk.engine.plate.particular import Particular
from slabdesk.engine.settings import Settings

_RADIAL_POINTS, _ALONG_POINTS = 13, 16


@cache
def _exponents(lowest: int, highest: int) -> Floats:
    return np.array([(j, total - j) for total in range(lowest, highest + 1) for j in range(total + 1)]).T


@dataclass(frozen=True)
class _Monomials:
    """Terms ζʲ ζ̄ᵏ and i ζʲ ζ̄ᵏ, which serve as stress functions, and whose real parts serve as deflections."""

    centre: complex
    radius: float
    degree: int

    def derivative(self, z: Complexes, highest: int) -> Callable[[int, int], Complexes]:
        """The terms (terms, points) up to a degree, differentiated so often in ζ and in ζ̄."""
        powers = np.vander((z - self.centre) / self.radius, highest + 1, increasing=True).T
        j, k = _exponents(1, highest)

        def differentiated(m: int, n: int) -> Complexes:
            factor = np.prod([j - step for step in range(m)] + [k - step for step in range(n)] + [1 + 0 * j], axis=0)
            terms = (
                (factor / self.radius ** (m + n))[:, None] * powers[(j - m).clip(0)] * powers[(k - n).clip(0)].conj()
            )
            return np.concatenate([terms, 1j * terms])

        return differentiated

    def moments(self, z: Complexes, poisson: float) -> tuple[Floats, Complexes, Complexes]:
        """For each stress function, the three derivatives that would give its moments and shear in a plate of D = 1."""
        d = self.derivative(z, self.degree)
        return 2 * d(1, 0).real / (1 + poisson), -2 * d(0, 1) / (1 - poisson), d(2, 0).conj() - d(1, 1)

    def deflections(self, z: Complexes) -> tuple[Floats, Complexes, Floats, Complexes]:
        d, (j, k) = self.derivative(z, self.degree + 3), _exponents(1, self.degree + 3)
        distinct = np.concatenate([j >= k, j > k]) & np.tile(j + k > 1, 2)
        parts = (d(0, 0).real, d(0, 1) + d(1, 0).conj(), 4 * d(1, 1).real, 2 * (d(0, 2) + d(2, 0).conj()))
        value, gradient, laplacian, deviator = (part[distinct] * self.radius for part in parts)
        return value, gradient, laplacian, deviator


def _area_rule(boundary: Boundary) -> tuple[Complexes, Floats]:
    """A fan from the centre to each interval of the boundary, in layers that thin towards it."""
    centre, (side, t, weight, _) = boundary.expansion.centre, boundary.rule
    along, length = boundary.sides[side][:, None], weight.sum(axis=1, keepdims=True)
    points, weights = gauss(_ALONG_POINTS)
    t = t.mean(axis=1, keepdims=True) + (points - 0.5) * length / along.length
    spokes = along.at(t) - centre
    swept = (spokes.conj() * along.tangent(t)).imag * length * weights
    layers = np.ceil(np.log(np.abs(spokes).max(axis=1) / length[:, 0]) / np.log(4) + 0.6).clip(1).astype(int)
    interval = np.repeat(np.arange(len(layers)), layers)
    layer = np.arange(len(interval)) - np.repeat(np.cumsum(layers) - layers, layers)
    inner, outer = 1 - 0.25**layer, np.where(layer == layers[interval] - 1, 1, 1 - 0.25 ** (layer + 1))
    points, weights = gauss(_RADIAL_POINTS)
    radius = inner[:, None] + (outer - inner)[:, None] * points
    area = swept[interval, :, None] * (radius * (outer - inner)[:, None] * weights)[:, None]
    return (centre + spokes[interval, :, None] * radius[:, None]).ravel(), area.ravel()


def _components(laplacian: Floats, deviator: Complexes, poisson: float) -> Floats:
    """(rows, 3, points), scaled so that a dot product is an energy density."""
    mean, shape = np.sqrt((1 + poisson) / 2), np.sqrt((1 - poisson) / 2)
    return np.stack([mean * laplacian, shape * deviator.real, shape * deviator.imag], axis=1)


def _products(first: Floats, second: Floats, weight: Floats) -> Floats:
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
    monomials = _Monomials(expansion.centre, expansion.radius, settings.degree + 1)
    own_stress, change = boundary.traces(poisson)
    stress = np.concatenate([own_stress, monomials.derivative(boundary.z, monomials.degree)(0, 0)])
    load_work, own_work = boundary.load_terms(particular(boundary.z), stress, poisson)

    z, area = _area_rule(boundary)
    soft, solution = flexibility(z), particular(z)
    sources = _components(*expansion.curvatures(z), poisson)
    terms = np.concatenate([sources, _components(*monomials.moments(z, poisson)[:2], poisson)])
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

    shapes = np.concatenate([sources, _components(*monomials.deflections(z)[2:], poisson)])
    factor = damped_cholesky(_products(shapes, shapes, area))
    wanted = np.tensordot(response.T, terms, 1) * soft
    wanted[boundary.size :] += excess
    fit = solve_lower(factor, solve_lower(factor, _products(shapes, wanted, area)), transposed=True)
    checked = np.argsort(-area)[: len(z) // 2 : max(1, len(z) // 300)]
    left_over = (wanted[..., checked] - np.tensordot(fit.T, shapes[..., checked], 1)) / soft[checked]
    checked_points, split = z[checked], len(response)

    def interior(z: Complexes, coefficients: Floats, amounts: Floats) -> Derivatives:
        columns, solution = coefficients.shape[1], particular(z)
        both = expansion.evaluate(z, np.hstack([coefficients[:count], coefficients[split : split + count]]))
        moments = add(Derivatives(*(part[:, :columns] for part in both)), solution, amounts)
        shape = add(Derivatives(*(part[:, columns:] for part in both)), solution, amounts * under[:, None])
        extra = [part.T @ coefficients[split + count :] for part in monomials.deflections(z)[:2]]
        extra += [part.T @ coefficients[count:split] for part in monomials.moments(z, poisson)]
        return Derivatives(*(part + more for part, more in zip((*shape[:2], *moments[2:]), extra, strict=True)))

    def misfit(state: Floats) -> tuple[Complexes, Floats]:
        parts = np.tensordot(left_over, state, (0, 0))
        return checked_points, np.sqrt((parts**2).sum(axis=0))

    return Panel(sides, strain, forces, np.concatenate([response, fit]), interior, misfit)
