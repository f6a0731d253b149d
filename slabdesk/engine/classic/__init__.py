"""The boundary point method as Musa (2017) published it: one expansion over the slab, fitted by collocation."""

from slabdesk.engine.classic.layout import ClassicSettings
from slabdesk.engine.classic.solver import solve_classic

__all__ = ["ClassicSettings", "solve_classic"]
