"""Read and write ``.slab`` project files."""

import os
from pathlib import Path

import msgspec

from slabdesk.model.plan import Plan


def load(path: str | os.PathLike[str]) -> Plan:
    data = msgspec.json.decode(Path(path).read_bytes())
    del data["format"], data["version"]
    return msgspec.convert(data, Plan)


def save(plan: Plan, path: str | os.PathLike[str]) -> None:
    data = {"format": "slabdesk", "version": 1, **msgspec.to_builtins(plan)}
    Path(path).write_bytes(msgspec.json.encode(data))


def dumps(plan: Plan) -> str:
    return msgspec.json.encode({"format": "slabdesk", "version": 1, **msgspec.to_builtins(plan)}).decode()


def loads(text: str | bytes) -> Plan:
    data = msgspec.json.decode(text)
    del data["format"], data["version"]
    return msgspec.convert(data, Plan)
