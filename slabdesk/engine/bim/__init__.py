"""Beams of varying depth by the boundary integral method (Al-Gahtani and Khan, 1998): exact, with no subdivision."""

from slabdesk.engine.bim.span import Span

__all__ = ["Span"]
