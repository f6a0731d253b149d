"""A Cholesky factorisation by nested dissection, which keeps every part that it has met before.

Elements are halved by place until few are left. Each half becomes a dense front, which eliminates the unknowns that
nothing else touches. A front is known by its contents, so congruent collars share one, and after an edit only the
fronts between the change and the root are worked again.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from slabdesk.engine.kernels import Floats
from slabdesk.engine.layout.curves import Indices
from slabdesk.engine.memory import Store
from slabdesk.engine.plate.cholesky import cholesky, solve_lower

_LEAF = 3
#: Remainders take most of the memory. Past so many unknowns, only those of every so many levels are kept for reuse.
_LARGE, _SPARING = 100_000, 4


class Element(NamedTuple):
    place: complex
    unknowns: Indices
    key: Hashable  # equal for equal matrices
    matrix: Callable[[], Floats]


@dataclass(frozen=True, eq=False)
class _Front:
    factor: Floats
    coupling: Floats
    remainder: Floats | None


class _Part(NamedTuple):
    """What an element or a front leaves to its parent: unknowns, how many elements each has met, and a stiffness."""

    unknowns: Indices
    met: Indices
    key: Hashable
    matrix: Callable[[], Floats]
    level: int = -1  # above the leaves


def _eliminate(parts: list[_Part], positions: list[Indices], size: int, count: int) -> _Front:
    matrix = np.zeros((size, size))
    flat = matrix.ravel()
    for part, position in zip(parts, positions, strict=True):
        np.add.at(flat, (position[:, None] * size + position).ravel(), part.matrix().ravel())
    if not count:
        return _Front(np.zeros((0, 0)), np.zeros((0, size)), matrix)
    factor = cholesky(matrix[:count, :count])
    if count == size:
        return _Front(factor, np.zeros((count, 0)), np.zeros((0, 0)))
    coupling = solve_lower(factor, matrix[:count, count:])
    return _Front(factor, coupling, matrix[count:, count:] - coupling.T @ coupling)


class Factorisation:
    def __init__(self, elements: list[Element], size: int, store: Store, checkpoint: Callable[[], None]) -> None:
        self._store, self._checkpoint = store, checkpoint
        self._users = np.bincount(np.concatenate([element.unknowns for element in elements]), minlength=size)
        self._scratch, self._stride = np.empty(size, np.intp), _SPARING if size > _LARGE else 1
        self._steps: list[tuple[Indices, Indices, _Front]] = []
        xs, ys = [element.place.real for element in elements], [element.place.imag for element in elements]
        # Whole metres keep the box, and so the halves, the same when a column moves.
        low, high = complex(np.floor(min(xs)), np.floor(min(ys))), complex(np.ceil(max(xs)), np.ceil(max(ys)))
        self._dissect(elements, low - 0.013 - 0.017j, high)

    def _dissect(self, elements: list[Element], low: complex, high: complex) -> _Part:
        places = {element.place for element in elements}
        if len(places) == 1 or len(elements) <= _LEAF or abs(high - low) < 1e-9:
            parts = [_Part(e.unknowns, np.ones(len(e.unknowns), np.intp), e.key, e.matrix) for e in elements]
            return self._merge(parts)
        middle = (low + high) / 2
        if (high - low).real >= (high - low).imag:
            first = [element.place.real < middle.real for element in elements]
            boxes = (low, complex(middle.real, high.imag)), (complex(middle.real, low.imag), high)
        else:
            first = [element.place.imag < middle.imag for element in elements]
            boxes = (low, complex(high.real, middle.imag)), (complex(low.real, middle.imag), high)
        halves = [[e for e, flag in zip(elements, first, strict=True) if flag == wanted] for wanted in (True, False)]
        parts = [self._dissect(half, *box) for half, box in zip(halves, boxes, strict=True) if half]
        return parts[0] if len(parts) == 1 else self._merge(parts)

    def _merge(self, parts: list[_Part]) -> _Part:
        self._checkpoint()
        listed, scratch = np.concatenate([part.unknowns for part in parts]), self._scratch
        order = np.arange(len(listed))
        scratch[listed[::-1]] = order[::-1]  # where each unknown first appears
        first = scratch[listed]
        met = np.bincount(first, np.concatenate([part.met for part in parts]), len(listed)).astype(np.intp)
        complete = met == self._users[listed]
        leaving = np.flatnonzero((first == order) & ~complete)
        inner, outer = listed[complete], listed[leaving]
        scratch[inner], scratch[outer] = order[: len(inner)], order[len(inner) : len(inner) + len(outer)]
        key = (tuple(part.key for part in parts), scratch[listed].tobytes(), len(inner))
        positions, level = [scratch[part.unknowns] for part in parts], 1 + max(part.level for part in parts)
        eliminate, fresh = partial(_eliminate, parts, positions, len(inner) + len(outer), len(inner)), []

        def make() -> _Front:
            fresh.append(made := eliminate())
            return replace(made, remainder=None) if level % self._stride else made

        def remainder() -> Floats:
            found = (fresh.pop() if fresh else eliminate() if front.remainder is None else front).remainder
            assert found is not None
            return found

        front = self._store.get(key, make)
        if len(inner):
            self._steps.append((inner, outer, front))
        return _Part(outer, met[leaving], front, remainder, level)

    def solve(self, loads: Floats) -> Floats:
        x = loads.copy()
        for inner, outer, front in self._steps:
            x[inner] = reduced = solve_lower(front.factor, x[inner])
            x[outer] -= front.coupling.T @ reduced
        for inner, outer, front in reversed(self._steps):
            x[inner] = solve_lower(front.factor, x[inner] - front.coupling @ x[outer], transposed=True)
        return x
