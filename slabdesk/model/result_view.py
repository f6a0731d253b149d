"""How results are shown, as remembered by a project."""

from slabdesk.model.base import Record


class ResultView(Record, frozen=True):
    field: str = "w"
    case: str = ""
