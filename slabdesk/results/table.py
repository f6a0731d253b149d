"""Rows of text and numbers, in display units, for the window, the report and spreadsheets."""

from dataclasses import dataclass

import numpy as np

from slabdesk.model.base import Point
from slabdesk.results.numbers import decimals_for, largest_size, number_text

Cell = str | float


@dataclass(frozen=True)
class Table:
    """``places`` has, for each row, the point of the plan that it speaks of."""

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    notes: tuple[str, ...] = ()
    places: tuple[Point | None, ...] = ()

    def texts(self) -> list[tuple[str, ...]]:
        """The rows as printed: the numbers of a column share their decimal places."""
        columns = [_column_texts(cells) for cells in zip(*self.rows, strict=True)]
        return list(zip(*columns, strict=True))


def _column_texts(cells: tuple[Cell, ...]) -> list[str]:
    numbers = np.array([cell for cell in cells if not isinstance(cell, str)], float)
    decimals = decimals_for(largest_size(numbers))
    return [cell if isinstance(cell, str) else number_text(cell, decimals) for cell in cells]
