"""A continuous girder, analysed apart from the floor."""

from slabdesk.model.base import Record


class Girder(Record, frozen=True):
    name: str
