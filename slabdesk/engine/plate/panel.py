"""One panel: its stiffness and loads on the frame around it, for a rigidity of 1.

The moments are those of the expansion plus the particular solutions. With H the energy of the expansion's terms, G
their work on the frame's modes d, and g their work on a particular solution, the coefficients are H⁻¹ (G d − g).

The panel's modes, in order: three at each node, each side's bubbles, then the singular modes that exist.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from slabdesk.engine.kernels import Complexes, Derivatives, Floats
from slabdesk.engine.layout.curves import Curves, Indices
from slabdesk.engine.plate import modes
from slabdesk.engine.plate.expansion import Expansion, resolved_lengths
from slabdesk.engine.plate.particular import Particular, tractions
from slabdesk.engine.plate.quadrature import Rule, boundary_rule
from slabdesk.engine.settings import Settings

# The terms are nearly dependent: this much is added to H's diagonal, or thirty times more until it factorises.
_DAMPING = 1e-11
_STUB = 0.25  # of the scale that the expansion follows
_STEADYING = 0.002  # of a bubble's own stiffness


class Interior(Protocol):
    def __call__(self, z: Complexes, coefficients: Floats, amounts: Floats) -> Derivatives:
        """The field (points, columns), but for a rigid motion. Second and third derivatives stand for moments."""


@dataclass(frozen=True, eq=False)
class Panel:
    """Coordinates are from the first node. Columns of loads are those of the panel's ``Particular``."""

    sides: Curves
    strain: Floats  # (terms, modes): the stiffness is strainᵀ strain
    forces: Floats  # (modes, loads)
    response: Floats  # (terms, modes + loads): the coefficients
    interior: Interior
    #: For a panel of varying thickness: points inside, and the moments there that no deflection accounts for.
    misfit: Callable[[Floats], tuple[Complexes, Floats]] | None = None


def damped_cholesky(matrix: Floats, damping: float = _DAMPING) -> Floats:
    """The lower factor; the upper triangle is left unset."""
    diagonal = matrix.diagonal().copy()
    while damping < 1:
        np.fill_diagonal(matrix, diagonal + damping)
        factor, failed = dpotrf(matrix.T, lower=True, clean=False)
        if not failed:
            return factor
        damping *= 30
    raise np.linalg.LinAlgError("a panel's energy is not positive")


def solve_lower(factor: Floats, right: Floats, transposed: bool = False) -> Floats:
    """L⁻¹ or L⁻ᵀ times a matrix, in the memory order that needs no copy."""
    return dtrsm(1.0, factor, right.T, side=True, lower=True, trans_a=not transposed).T


class Boundary:
    """A panel's quadrature points, and the frame's modes at them."""

    def __init__(self, sides: Curves, exponents: Floats, particular: Particular, settings: Settings) -> None:
        self.sides, self.degree, self._corners = sides, settings.degree, np.flatnonzero(exponents)
        self.resolved = resolved_lengths(sides)[0]
        self.expansion = expansion = Expansion.around(sides, self.resolved, settings.sources, exponents)
        places, finest = particular.singular_points()
        singular, finest = (
            np.concatenate([expansion.sources, places]),
            np.concatenate([1e-3 * expansion.distances, finest]),
        )
        self.rule: Rule = boundary_rule(sides, singular, finest, particular.crossings(sides), exponents)
        side, t, weight, tips = self.rule
        along = sides[side]
        self.z, self.tangent, self.weight = (
            along[:, None].at(t).ravel(),
            along[:, None].tangent(t).ravel(),
            weight.ravel(),
        )
        ends = np.column_stack([exponents, np.roll(exponents, -1)]) if tips is not None else None
        self.motion = modes.motion(along, t, settings.degree, None if ends is None else ends[side], tips)
        self.columns, self.size = self._number_modes(ends)

    def _number_modes(self, ends: Floats | None) -> tuple[Indices, int]:
        """Each side's modes among the panel's; those that don't exist point just past the last."""
        count, bubbles = len(self.sides), modes.bubble_count(self.degree)
        nodal, size = np.arange(3 * count).reshape(count, 3), count * (3 + bubbles)
        columns = [nodal, np.roll(nodal, -1, axis=0), np.arange(3 * count, size).reshape(count, bubbles)]
        if ends is not None:
            exists = np.repeat(ends > 0, 2, axis=1)
            columns.append(np.where(exists, size - 1 + np.cumsum(exists).reshape(count, -1), size + exists.sum()))
            size += int(exists.sum())
        return np.concatenate(columns, axis=1), size

    def gather(self, by_interval: Floats) -> Floats:
        """From (intervals, a side's modes, columns) to (the panel's modes, columns)."""
        targets = self.columns[self.rule.side].ravel()
        sums = np.zeros((self.size + 1, len(targets)))
        sums[targets, np.arange(len(targets))] = 1
        return sums[:-1] @ by_interval.reshape(len(targets), -1)

    def traces(self, poisson: float) -> tuple[Complexes, Complexes]:
        stress, change = self.expansion.traces(self.z, self.tangent * self.weight, poisson)
        if (tips := self.rule.tips) is not None:
            for corner, rows in zip(self._corners, self.expansion.corner_terms().T, strict=True):
                leaving, arriving = (self.rule.side[:, None] == (corner - step) % len(self.sides) for step in (0, 1))
                value, rate = (tips[0] ** leaving * tips[1] ** arriving).reshape(2, -1)
                stress[rows] *= value
                change[rows] *= rate
        return stress, change

    def work(self, stress: Complexes) -> Floats:
        """G (terms, modes)."""
        change = np.ascontiguousarray((self.motion.rate * (-1j * self.rule.weight[..., None])).mT).view(float)
        work = self.gather(change @ stress.view(float).reshape(len(stress), len(change), -1).transpose(1, 2, 0)).T
        return self._blind_to_planes(work)

    def steadying(self) -> Floats:
        """A stiffness (rows, modes) on motions that the expansion hardly feels: the highest bubbles, and a stub's."""
        orders, count = modes.bubble_orders(self.degree), len(self.sides)
        share = (self.sides.length / self.resolved)[:, None]
        stub = share < _STUB
        stiffness = np.where(stub, 1 - share / _STUB, 0) + _STEADYING * (orders > np.maximum(2, self.degree - 5) * share)
        chosen = np.flatnonzero(stiffness)
        strain = np.zeros((len(chosen), self.size + 1))
        strain[np.arange(len(chosen)), 3 * count + chosen] = (np.sqrt(stiffness) / orders).ravel()[chosen]
        if len(stubs := np.flatnonzero(stub)):
            rate = modes.motion(self.sides[stubs], modes.gauss(2)[0], self.degree).rate[..., : modes.NODAL]
            rate *= self.sides.length[stubs, None, None]
            rows = np.stack([rate[:, 0] - rate[:, 1], np.sqrt(_STEADYING) * rate.mean(axis=1)], axis=1)
            rows = np.concatenate([rows.real, rows.imag], axis=1)
            rows = np.concatenate([rows, np.zeros((len(stubs), 4, self.columns.shape[1] - modes.NODAL))], axis=2)
            if self.rule.tips is not None:
                singular = np.zeros((len(stubs), modes.SINGULAR, self.columns.shape[1]))
                singular[..., -modes.SINGULAR :] = np.sqrt(_STEADYING) * np.eye(modes.SINGULAR)
                rows = np.concatenate([rows, singular], axis=1)
            nodal = np.zeros((*rows.shape[:2], self.size + 1))
            np.put_along_axis(nodal, np.broadcast_to(self.columns[stubs, None], rows.shape), rows, axis=2)
            strain = np.concatenate([strain, nodal.reshape(-1, self.size + 1)])
        return self._blind_to_planes(strain[:, :-1])

    @cached_property
    def _planes(self) -> Floats:
        sides, count = self.sides, len(self.sides)
        planes = np.zeros((self.size, 3))
        planes[0 : 3 * count : 3] = np.column_stack([np.ones(count), sides.a.real, sides.a.imag])
        planes[1 : 3 * count : 3, 1] = planes[2 : 3 * count : 3, 2] = 1
        if sides.curved:
            bubbles = modes.plane_bubbles(sides, self.degree).ravel()
            planes[3 * count : 3 * count + len(bubbles), 1:] = bubbles[:, None].view(float)
        return planes

    def _blind_to_planes(self, matrix: Floats) -> Floats:
        """Take out the plane through the first node, so that the panel is in equilibrium to rounding."""
        matrix[:, :3] -= matrix @ self._planes
        return matrix

    def load_terms(self, solution: Derivatives, stress: Complexes, poisson: float) -> tuple[Floats, Floats]:
        """g (terms, loads), and the work (modes, loads) of the particular solutions' own boundary forces."""
        step = (self.tangent * self.weight)[:, None]
        change = -0.5j * (solution.laplacian * step + solution.deviator * step.conj())
        shear, moment = tractions(solution, self.tangent[:, None], poisson)
        shape = (*self.rule.t.shape, -1)
        shear, moment = (shear * self.weight[:, None]).reshape(shape), (moment * self.weight[:, None]).reshape(shape)
        own = self.motion.deflection.mT @ shear - (self.motion.gradient.mT @ moment.conj()).real
        return stress.view(float) @ np.ascontiguousarray(change.T).view(float).T, self.gather(own)


def condense(
    boundary: Boundary, energy: Floats, stress: Complexes, load_work: Floats, own_work: Floats
) -> tuple[Floats, Floats, Floats]:
    """A panel's strain, forces and response from H, its stress functions, g and the particular solutions' own work."""
    factor = damped_cholesky(energy)
    reduced = solve_lower(factor, np.concatenate([boundary.work(stress), -load_work], axis=1))
    strain, loads = reduced[:, : boundary.size], reduced[:, boundary.size :]
    response = solve_lower(factor, reduced, transposed=True)
    return np.concatenate([strain, boundary.steadying()]), -strain.T @ loads - own_work, response


def add(first: Derivatives, second: Derivatives, amounts: Floats) -> Derivatives:
    """The first plus a mix of the second's columns."""
    return Derivatives(*(mine + theirs @ amounts for mine, theirs in zip(first, second, strict=True)))


def uniform_panel(
    sides: Curves, exponents: Floats, particular: Particular, poisson: float, settings: Settings
) -> Panel:
    boundary = Boundary(sides, exponents, particular, settings)
    stress, change = boundary.traces(poisson)
    energy = stress.view(float) @ change.view(float).T
    energy = (energy + energy.T) / 2
    loads = boundary.load_terms(particular(boundary.z), stress, poisson)
    expansion = boundary.expansion

    def interior(z: Complexes, coefficients: Floats, amounts: Floats) -> Derivatives:
        return add(expansion.evaluate(z, coefficients), particular(z), amounts)

    return Panel(sides, *condense(boundary, energy, stress, *loads), interior)


def resultants(sides: Curves, particular: Particular, poisson: float) -> Floats:
    """The force and first moments (3, loads) of the loads inside closed loops of sides."""
    side, t, weight, _ = boundary_rule(sides, *particular.singular_points(), particular.crossings(sides), np.zeros(0))
    z, tangent = sides[side][:, None].at(t).ravel(), sides[side][:, None].tangent(t).reshape(-1, 1)
    shear, moment = tractions(particular(z), tangent, poisson)
    first = weight.ravel() @ (moment - shear * z[:, None])
    return np.array([-weight.ravel() @ shear, first.real, first.imag])
