"""The base of every object that a project file holds."""

import msgspec

Point = tuple[float, float]

#: Points and lines nearer than this (m) count as one.
SAME_POINT = 0.0005


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """An immutable, hashable value. Change one with ``msgspec.structs.replace``."""
