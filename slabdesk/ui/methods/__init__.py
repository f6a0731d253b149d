"""The papers' own methods in the window: girders, second opinions and the verification."""


def install(window: object) -> None:
    """Add the girder tab and the menu entries."""
