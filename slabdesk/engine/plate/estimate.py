"""How wrong the moments and shears may be, and where.

In the exact solution each panel would bend just as the frame does along its sides, and the moments and shears of
neighbours would balance. What is left over of both is the error. Closer to a singular point than the clearance it
counts by the share that reaches that far.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from slabdesk.engine.kernels import Complexes, Floats
from slabdesk.engine.layout.curves import Indices, xy
from slabdesk.engine.plate.system import System
from slabdesk.engine.settings import Settings
from slabdesk.model.plan import Profile

# Measured against finite elements: see the theory page.
_SHARE = 0.5  # of a disagreement between two panels that is either's error
_ROUNDING = 5e-6  # the damping of the panels' equations leaves about this much
_WAVE = 0.2  # the arm of an unbalanced shear, in segment lengths over the degree
_SPREAD = 0.03
_FADING = 5  # the power of the distance by which an error inside the clearance counts
#: Shears are more singular than moments, and are promised from this many clearances.
SHEAR_CLEARANCE = 3.0
_THIN = 0.1  # in clearances: a panel this narrow is a sliver, and sets no scale


@dataclass(frozen=True)
class Estimate:
    """Errors as fractions of the largest moment or shear, for the worst load case or combination."""

    moment: Floats  # by segment
    shear: Floats
    sliver_shear: Floats  # reported, but not refined for: rounding would only grow
    misfit: Floats  # of the moments as found, however near a singular point
    inside: dict[int, float]  # of the moments within tapered panels, by one of the panel's sides
    overall: float  # what is reported: the error in moments from twice the clearance on

    def worst_moment(self) -> tuple[float, int]:
        """The largest error in moments, and a segment at it."""
        inside = ((error, side >> 1) for side, error in self.inside.items())
        return max([(float(self.moment.max()), int(self.moment.argmax())), *inside])

    def excess(self, settings: Settings) -> Floats:
        """Each segment's error over what is allowed."""
        return np.maximum(self.moment / settings.moment_error, self.shear / settings.shear_error)

    def shortfall(self, settings: Settings) -> float:
        """The worst error over what is allowed: the accuracy is met if it is 1 or less."""
        return max(self.worst_moment()[0] / settings.moment_error, float(self.shear.max()) / settings.shear_error)


@cache
def _stations(count: int) -> tuple[Floats, Floats]:
    """Lobatto's points and weights on 0…1, drawn just inside: errors peak at the nodes."""
    last = legendre.Legendre.basis(count - 1)
    x = np.concatenate([[-1], last.deriv().roots(), [1]])
    return 0.5 + 0.498 * x, 1 / (count * (count - 1) * last(x) ** 2)


@cache
def _operators(count: int) -> tuple[Floats, Floats]:
    """On the stations: the derivative, and the part that the two highest Legendre polynomials carry."""
    values = legendre.legvander(2 * _stations(count)[0] - 1, count - 1)
    inverse = np.linalg.inv(values)
    return 2 * values[:, :-1] @ legendre.legder(np.eye(count)) @ inverse, values[:, -2:] @ inverse[-2:]


def _largest_moment(laplacian: Floats, deviator: Complexes, poisson: float) -> Floats:
    return (1 + poisson) / 2 * np.abs(laplacian) + (1 - poisson) / 2 * np.abs(deviator)


def _mixes(system: System) -> Floats:
    plan = system.numbering.layout.site.plan
    combined = [[mix.factors.get(case.name, 0.0) for case in plan.load_cases] for mix in plan.combinations]
    return np.vstack([np.eye(len(plan.load_cases)), *combined]).T


class _Estimator:
    def __init__(self, system: System) -> None:
        self.system, self.numbering, self.mixes = system, system.numbering, _mixes(system)
        layout = self.numbering.layout
        self.site, self.poisson = layout.site, layout.site.plan.material.poisson
        self.t, self.weights = _stations(self.numbering.degree + 1)
        self.tree = layout.singular
        self.segments = self.numbering.segments[:, None]
        self.z = self.segments.at(self.t)
        self.nearness, self.nearest = self._nearness(self.z)
        self._sample_panels()
        length, rigidity = self.segments.length, self.rigidity.reshape(len(self.z), -1).max(axis=1, keepdims=True)
        self.beams = np.array([line.rigidities for line in self.numbering.lines])
        #: Where (segments, deflection or slope) a support is so stiff that the frame's motion there is beyond doubt.
        self.held = self.numbering.springs * np.hstack([length**3 / 1e4, length / 100]) > rigidity
        self.held |= (self.numbering.segment_body >= 0)[:, None]
        self.governed = self.held | (self.beams > 0.02 * rigidity * length)

    def _nearness(self, z: Complexes) -> tuple[Floats, Indices]:
        """The distance to the nearest singular point in clearances, as far as matters; and that point."""
        distance, nearest = self.tree.query(xy(z), distance_upper_bound=SHEAR_CLEARANCE * self.site.clearance)
        return np.minimum(distance / self.site.clearance, SHEAR_CLEARANCE), nearest

    def _sample_panels(self) -> None:
        """Fields (segments, 2 sides, points, mixes) in each segment's axes, and the largest values within panels."""
        system, count, columns = self.system, len(self.t), self.mixes.shape[1]
        values = np.zeros((3, len(self.numbering.sides), count, columns), complex)
        self.rigidity, self.broad = (
            np.zeros((len(self.numbering.sides), count)),
            np.zeros(len(self.numbering.sides), bool),
        )
        inner_points, inner_values = [np.zeros(0, complex)], [np.zeros((3, 0, columns), complex)]
        for panel, faces in system.alike.items():
            state = np.concatenate([system.states[face] @ self.mixes for face in faces], axis=1)
            outline = panel.sides
            inner = (outline.middle[:: 1 + len(outline) // 4] + 2 * (centre := outline.middle.mean())) / 3
            z = np.concatenate([outline[:, None].at(self.t).ravel(), inner, [centre]])
            field = panel.interior(state)(z)
            sampled = np.reshape(field[2:], (3, len(z), len(faces), columns)).swapaxes(1, 2)
            axes = np.array([face.axis for face in faces])[:, None, None]
            sampled[1] *= axes**2
            sampled[2] *= axes
            sides = np.concatenate([face.sides for face in faces])
            values[:, sides] = sampled[:, :, : -len(inner) - 1].reshape(3, -1, count, columns)
            self.rigidity[sides] = np.repeat([face.rigidity for face in faces], len(outline))[:, None]
            if 2 * outline.swept_area().sum() > _THIN * self.site.clearance * outline.length.sum():
                self.broad[sides] = True
                inner_points += [z[-len(inner) - 1 :] * face.axis + face.origin for face in faces]
                inner_values.append(sampled[:, :, -len(inner) - 1 :].reshape(3, -1, columns))
        for face in system.faces:
            if isinstance(self.site.thicknesses[face.zone], Profile):
                self.rigidity[face.sides] = self.site.rigidity(face.zone, self.z[face.sides >> 1])
        values[:, 1::2] = values[:, 1::2, ::-1]
        values = values.reshape(3, -1, 2, count, columns)
        self.back = back = self.segments.tangent(self.t).conj()[:, None, :, None]
        self.laplacian, self.deviator, self.shear = values[0].real, values[1] * back**2, -values[2] * back
        nearness = np.concatenate(
            [
                (self.broad.reshape(-1, 2, 1) * self.nearness[:, None]).ravel(),
                self._nearness(np.concatenate(inner_points))[0],
            ]
        )
        values = np.concatenate([values.reshape(3, -1, columns), *inner_values], axis=1)
        self.clear_values = (*values[:2, nearness >= 1], values[2, nearness >= SHEAR_CLEARANCE * 0.8])

    def _scales(self) -> tuple[Floats, Floats]:
        """The largest moment and shear of each mix, away from singular points and slivers."""
        (laplacian, deviator, shear), nu, loading = self.clear_values, self.poisson, self.numbering.layout.loading
        moments = _largest_moment(laplacian.real, deviator, nu)
        # A load that goes straight into a support leaves only rounding in the slab.
        least = 1e-3 * np.abs([loading.pressure, loading.unit_weight, *loading.amounts.values()]).max(axis=0) + 1e-300
        scales = []
        for largest in (moments.max(axis=0, initial=0), np.abs(shear).max(axis=0, initial=0)):
            # So does a combination whose cases cancel.
            scales.append(
                np.maximum(largest, np.maximum(least, 0.2 * largest[: len(least)]) @ np.abs(self.mixes) + 1e-300)
            )
        return scales[0], np.maximum(scales[1], scales[0] / self.site.extent)

    def _misfit_of_bending(self, rates: Complexes) -> Complexes:
        """Curvature (real) and twist (imaginary) along each segment that the two sides disagree on, as moments.

        Where a support or a beam governs the frame, each side must agree with that instead.
        """
        rigidity = self.rigidity.reshape(-1, 2, len(self.t), 1)
        own = (self.laplacian + self.deviator) / 2
        against_frame = own - rigidity * rates[:, None]
        least = rigidity.min(axis=1)  # nothing on a side without plate, so nothing to agree with
        between = _SHARE * least * (own / rigidity.clip(1e-300) * [[[1]], [[-1]]]).sum(axis=1)
        governed = self.governed[:, None, :, None, None]
        real = np.where(governed[:, :, 0], against_frame.real, between.real[:, None])
        return real + 1j * np.where(governed[:, :, 1], against_frame.imag, between.imag[:, None])

    def _misfit_of_forces(self, amplitudes: Floats) -> tuple[Floats, Floats]:
        """The moment and the Kirchhoff shear across each segment that nothing on it takes up."""
        numbering, nu, (derivative, highest) = self.numbering, self.poisson, _operators(len(self.t))
        laplacian, deviator, shear = (part[:, 0] - part[:, 1] for part in (self.laplacian, self.deviator, self.shear))
        moment = (1 + nu) / 2 * laplacian - (1 - nu) / 2 * deviator.real
        force = shear.imag - (1 - nu) / 2 * (derivative @ deviator.imag) / self.segments.length[..., None]
        for segment, amounts in self.system.placed.on_segments.items():
            force[segment] += amounts[0] @ self.mixes
            moment[segment] += amounts[1] @ self.mixes
        springs = np.where(self.held, 0, numbering.springs)
        if len(sprung := np.flatnonzero(springs.any(axis=1))):
            motion, back = numbering.motion(sprung, self.t), self.segments[sprung].tangent(self.t).conj()[..., None]
            force[sprung] -= springs[sprung, :1, None] * (motion.deflection @ amplitudes[sprung])
            moment[sprung] -= springs[sprung, 1:, None] * ((motion.gradient * back).imag @ amplitudes[sprung])
        # A beam takes up whatever its modes can follow.
        for misfit, beam, held in zip((force, moment), self.beams.T > 0, self.held.T, strict=True):
            misfit[beam], misfit[held] = highest @ misfit[beam], 0
        share = np.where(numbering.plate.all(axis=1), _SHARE, 1.0)[:, None, None]
        along = np.abs(derivative @ moment) / self.segments.length[..., None]
        return share * np.abs(moment), share * np.maximum(np.abs(force), _SHARE * along)

    def estimate(self) -> Estimate:
        numbering, length, clearance = self.numbering, self.segments.length, self.site.clearance
        amplitudes = self.system.motion[numbering.segment_modes] @ self.mixes
        bending = self._misfit_of_bending(numbering.frame_rates(self.t, amplitudes) * self.back[:, 0])
        (moment, force), (moment_scale, shear_scale) = self._misfit_of_forces(amplitudes), self._scales()
        # An error that both sides share shows only in the shear between them.
        arm = _WAVE * length / numbering.degrees[:, None] * (self.nearness == SHEAR_CLEARANCE)
        moment = np.maximum(moment, force * arm[..., None])
        # The moments within a sliver may dwarf all others, and are then their own measure.
        thin = numbering.plate & ~self.broad.reshape(-1, 2)
        own = _largest_moment(self.laplacian, self.deviator, self.poisson) * (self.nearness >= 1)[:, None, :, None]
        moment_scales = np.maximum(moment_scale, (own * thin[..., None, None]).max(axis=(1, 2))[:, None])
        moment = (np.maximum(np.abs(bending).max(axis=1), moment) / moment_scales).max(axis=2)
        shear = np.abs(_operators(len(self.t))[0] @ bending).max(axis=1) / length[..., None]
        shear = (np.maximum(shear, force) / shear_scale).max(axis=2)
        # The error that a corner spreads is the product of two like errors: its own, and the influence function's.
        at_corner = (self.nearest < len(numbering.layout.corner_points)) & (self.nearness < 1)
        spread = _SPREAD * (moment**2 * at_corner) @ self.weights * np.minimum(length[:, 0] / clearance, 1) ** 2
        local = (moment * np.minimum(self.nearness, 1) ** _FADING).max(axis=1)
        shear = (shear * (self.nearness / SHEAR_CLEARANCE) ** (_FADING + 1)).max(axis=1)
        misfit, sliver = np.sqrt(moment**2 @ self.weights), thin.any(axis=1)
        inside, farther = self._misfits(moment_scale), moment * np.minimum(self.nearness / 2, 1) ** _FADING
        overall = float(np.max([_ROUNDING, farther.max(), spread.max(), *inside.values()]))
        return Estimate(np.maximum(local, spread), shear * ~sliver, shear * sliver, misfit, inside, overall)

    def _misfits(self, scale: Floats) -> dict[int, float]:
        inside = {}
        for face in self.system.faces:
            if face.panel.misfit:
                z, misfit = face.panel.misfit(self.system.states[face] @ self.mixes)
                inside[int(face.sides[0])] = float(
                    (misfit / scale * np.minimum(self._nearness(z + face.origin)[0][:, None], 1) ** 2).max()
                )
        return inside


def estimate(system: System) -> Estimate:
    return _Estimator(system).estimate()
