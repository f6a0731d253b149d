"""Display settings that a project remembers. They never change the structure."""

from typing import Literal

from slabdesk.model.base import Record


class View(Record, frozen=True):
    units: Literal["m", "mm", "us"] = "m"
