"""Choose what to refine."""

import numpy as np

from slabdesk.engine.layout.curves import Flags
from slabdesk.engine.plate.estimate import Estimate
from slabdesk.engine.plate.system import System

#: Errors within this share of the target are refined too, as they would likely ask for a round of their own.
_MARGIN = 0.75
_BLAME = 0.5  # of the largest influence


def _culprits(system: System, errors: Estimate, failing: Flags) -> set[int]:
    """A short segment shows up the ripples of its coarser neighbours, and splitting it would only sharpen them.

    So the blame goes to those of its panels' segments whose own misfit, spreading as 1 / distance², is largest there.
    """
    segments, blamed = system.numbering.segments, set()
    for face in system.faces:
        own = face.sides >> 1
        if len(victims := own[failing[own]]):
            length, middle = segments.length[own], segments.middle[own]
            reach = np.abs(segments.middle[victims, None] - middle) + length
            influence = errors.misfit[own] * (length / reach) ** 2
            blamed.update(own[(influence >= _BLAME * influence.max(axis=1, keepdims=True)).any(axis=0)].tolist())
    return blamed


def marks(system: System, errors: Estimate) -> tuple[list[int], list[int]]:
    """The segments to split, and a side of each panel to cut in two."""
    numbering = system.numbering
    settings, length = numbering.layout.settings, numbering.segments.length
    failing = errors.excess(settings) > _MARGIN
    segments = _culprits(system, errors, failing)
    panels = [side for side, error in errors.inside.items() if error > _MARGIN * settings.moment_error]
    for sides in map(np.array, numbering.layout.frame.loops(panels)):
        segments.update((sides[length[sides >> 1] > length[sides >> 1].sum() / 7] >> 1).tolist())
    return sorted(segments), panels
