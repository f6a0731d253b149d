"""The whole floor's equations on one frame, and their solution for every load case."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from slabdesk.engine.kernels import Floats
from slabdesk.engine.layout.curves import Indices
from slabdesk.engine.layout.layout import Layout
from slabdesk.engine.memory import Recollection, Store
from slabdesk.engine.plate.faces import Face, add_footprint_loads, panel_faces
from slabdesk.engine.plate.fronts import Element, Factorisation
from slabdesk.engine.plate.members import frame_members
from slabdesk.engine.plate.panel import Panel
from slabdesk.engine.plate.unknowns import Numbering, Ties

#: Rounding in very stiff parts can make the factorisation fail. Raising the diagonal by such a share mends that.
_LIFTS = (0.0, 4e-15, 1e-13, 1e-11)
_MOST_ITERATIONS = 100
_CONVERGED = 1e-20  # the energy of the next correction, over that of the solution


def _stiffness(strain: Floats, scale: float, rows: Indices, columns: Indices, weights: Floats, lift: float) -> Floats:
    mapping = np.zeros((strain.shape[1], columns.max() + 1))
    np.add.at(mapping, (rows, columns), weights * np.sqrt(scale))
    strain = strain @ mapping
    matrix = strain.T @ strain
    matrix.ravel()[:: len(matrix) + 1] *= 1 + lift
    return matrix


class System:
    def __init__(self, layout: Layout, recollection: Recollection, tick: Callable[[float], None]) -> None:
        self.numbering = numbering = Numbering(layout)
        self.ties, self.placed = Ties(numbering), layout.loading.place(layout.frame)
        self.faces = panel_faces(numbering, self.placed, recollection.panels, lambda done: tick(0.7 * done))
        self.alike: dict[Panel, list[Face]] = defaultdict(list)
        for face in self.faces:
            self.alike[face.panel].append(face)
        self.faces = [face for faces in self.alike.values() for face in faces]
        self.loads = np.zeros((numbering.size, len(layout.site.plan.load_cases)))
        self.members = [m for m in frame_members(numbering, self.placed, self.loads) if len(m.modes)]
        add_footprint_loads(numbering, self.placed, self.loads)
        listed = [*(face.modes for face in self.faces), *(members.modes.ravel() for members in self.members)]
        signs = np.concatenate([*(face.signs for face in self.faces), *(np.ones(m.modes.size) for m in self.members)])
        #: From the frame's modes to those of every panel and then every member.
        self._gather = csr_array(
            (signs, np.concatenate(listed), np.arange(len(signs) + 1)), (len(signs), numbering.size)
        )
        if self.faces:
            forces = np.concatenate([face.panel.forces @ face.amounts for face in self.faces])
            self.loads += self._gather[: len(forces)].T @ forces
        self.motion = np.zeros_like(self.loads)
        #: What the loads leave unbalanced at each mode, for unyielding supports to take.
        self.residual = self.loads.copy()
        if self.ties.count:
            self._solve(self._factorise(recollection.fronts, lambda: tick(0.8)))

    def _factorise(self, store: Store, checkpoint: Callable[[], None]) -> Factorisation:
        for lift in _LIFTS[:-1]:
            with suppress(np.linalg.LinAlgError):
                return Factorisation(self._elements(lift), self.ties.count, store, checkpoint)
        return Factorisation(self._elements(_LIFTS[-1]), self.ties.count, store, checkpoint)

    def _elements(self, lift: float) -> list[Element]:
        ties, numbering, scratch = self.ties, self.numbering, np.empty(self.ties.count, np.intp)
        elements = []

        def add(place: complex, modes: Indices, signs: Floats, strain: Floats, scale: float, name: Hashable) -> None:
            weights = ties.weights[modes]
            rows, slots = weights.nonzero()
            if len(rows):
                targets, weights, order = (
                    ties.targets[modes[rows], slots],
                    weights[rows, slots] * signs[rows],
                    np.arange(len(rows)),
                )
                scratch[targets[::-1]] = order[::-1]
                unknowns = targets[scratch[targets] == order]
                scratch[unknowns] = order[: len(unknowns)]
                columns = scratch[targets]
                key = (name, scale, lift,
                    rows.tobytes(),
                    columns.tobytes(),
                    np.rint(weights * 3.1e10).astype(np.int64).tobytes(),
                )
                elements.append(
                    Element(place, unknowns, key, partial(_stiffness, strain, scale, rows, columns, weights, lift))
                )

        columns, centres = len(numbering.layout.site.plan.columns), numbering.layout.bodies.centres
        for face in self.faces:
            # The panels around one column go together, so that all like columns share a front.
            body = numbering.segment_body[face.sides >> 1].max()
            place = centres[body] if 0 <= body < columns else numbering.sides.a[face.sides].mean()
            add(complex(place), face.modes, face.signs, face.panel.strain, face.rigidity, face.panel)
        for members in self.members:
            for place, modes, strain in zip(members.places.tolist(), members.modes, members.strain, strict=True):
                add(place, modes, np.ones(len(modes)), strain, 1.0, strain.astype(np.float32).tobytes())
        return elements

    def _resistance(self, motion: Floats) -> Floats:
        """The stiffness times a motion of the frame."""
        local, start = self._gather @ motion, 0
        for panel, faces in self.alike.items():
            block = local[start : (start := start + len(faces) * panel.strain.shape[1])].reshape(
                len(faces), -1, motion.shape[1]
            )
            block[:] = (
                panel.strain.T @ (panel.strain @ block) * np.reshape([face.rigidity for face in faces], (-1, 1, 1))
            )
        for members in self.members:
            block = local[start : (start := start + members.modes.size)].reshape(*members.modes.shape, -1)
            block[:] = members.strain.mT @ (members.strain @ block)
        return self._gather.T @ local

    def _solve(self, factorisation: Factorisation) -> None:
        """Conjugate gradients, which need a second step only where slivers have cost the factorisation its digits."""
        ties = self.ties.matrix
        direction, previous, energy = np.zeros((ties.shape[1], 1)), np.ones(1), None
        for _ in range(_MOST_ITERATIONS):
            unbalanced = ties.T @ self.residual
            correction = factorisation.solve(unbalanced)
            size = (correction * unbalanced).sum(axis=0)
            energy = size if energy is None else energy
            if (size <= _CONVERGED * energy).all():
                return
            direction, previous = correction + direction * (size / previous), np.maximum(size, 1e-300)
            motion = ties @ direction
            resistance = self._resistance(motion)
            step = size / np.maximum((motion * resistance).sum(axis=0), 1e-300)
            self.motion += motion * step
            self.residual -= resistance * step

    @cached_property
    def states(self) -> dict[Face, Floats]:
        """For each face (modes + loads, cases): its motion times its rigidity, then the amounts of its loads."""
        local, start, states = self._gather @ self.motion, 0, {}
        for face in self.faces:
            states[face] = np.concatenate(
                [face.rigidity * local[start : (start := start + len(face.modes))], face.amounts]
            )
        return states
