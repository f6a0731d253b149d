"""Drawings, pictures and tables coming into the window, and DXF going out."""

from typing import Any


def install(window: Any) -> None:
    """Add the import and export actions to the main window."""
