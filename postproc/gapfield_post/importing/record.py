"""A JSON object whose faults are reported by their place in the file."""
import gzip
import io
import json
import math
import zlib
from pathlib import Path
from typing import Any

from ..errors import BadInput
from ..files import decode, read_bytes

MOST_BYTES = 256 << 20
MOST_COUNT = 100_000


class Record:
    def __init__(self, fields: dict[str, Any], path: Path, place: str = "") -> None:
        self.fields, self.path, self.place = fields, path, place

    @property
    def kind(self) -> str:
        return self.text("__class__")

    def refusal(self, text: str, key: str = "") -> BadInput:
        place = self._place_of(key)
        return BadInput(f"{self.path}: {place}{': ' if place else ''}{text}")

    def has(self, key: str) -> bool:
        return self.fields.get(key) not in (None, "", [], {})

    def flag(self, key: str) -> bool:
        return bool(self.fields.get(key))

    def text(self, key: str) -> str:
        return " ".join(str(self.fields.get(key) or "").split())

    def part(self, key: str) -> "Record":
        value = self.fields.get(key)
        if not isinstance(value, dict):
            raise self.refusal("this is missing" if value is None else "this must be an object in this file", key)
        return Record(value, self.path, self._place_of(key))

    def optional(self, key: str) -> "Record":
        return self.part(key) if self.has(key) else Record({}, self.path, self._place_of(key))

    def parts(self, key: str) -> list["Record"]:
        values = self.fields.get(key) or []
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.refusal("this must be a list of objects", key)
        return [Record(value, self.path, self._place_of(f"{key}.{k}")) for k, value in enumerate(values, 1)]

    def number(self, key: str, default: float | None = None) -> float:
        value = default if self.fields.get(key) is None else self.fields[key]
        if value is None:
            raise self.refusal("this is missing; it must be a number", key)
        if isinstance(value, bool) or not isinstance(value, (int, float)) or not abs(value) < 1e12:
            raise self.refusal(f"{json.dumps(value)[:40]} must be a finite number, without quotes", key)
        return float(value)

    def size(self, key: str, default: float | None = None) -> float:
        value = self.number(key, default)
        if value < 0:
            raise self.refusal(f"{value:g} cannot be negative", key)
        return value

    def positive(self, key: str, default: float | None = None) -> float:
        value = self.size(key, default)
        if value == 0:
            raise self.refusal("this must be more than 0", key)
        return value

    def count(self, key: str, default: int | None = None) -> int:
        value = self.number(key, default)
        if value != math.floor(value) or not 1 <= value <= MOST_COUNT:
            raise self.refusal(f"{value:g} must be a whole number from 1 to {MOST_COUNT}", key)
        return int(value)

    def _place_of(self, key: str) -> str:
        return ".".join(filter(None, (self.place, key)))


def unzipped(data: bytes, path: Path) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: the compressed file is damaged ({error})") from error
    if len(data) > MOST_BYTES:
        raise BadInput(f"{path}: it unpacks to more than {MOST_BYTES >> 20} MB, which no winding does")
    return data


def read_record(path: Path) -> Record:
    def without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if fields.setdefault(key, value) != value and value == value:
                raise BadInput(f"{path}: {key!r} stands twice in one object, with different values; keep one")
        return fields

    data = read_bytes(path)
    text = decode(unzipped(data, path) if data.startswith(b"\x1f\x8b") else data, path)
    try:
        fields = json.loads(text.rstrip("\0\x1a \t\r\n"), object_pairs_hook=without_twins)
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}:{error.lineno}:{error.colno}: this is not JSON ({error.msg})") from error
    except (RecursionError, ValueError) as error:
        raise BadInput(f"{path}: its JSON is nested too deeply, or has a number that is too long") from error
    if not isinstance(fields, dict):
        raise BadInput(f"{path}: it must hold one JSON object: a pyleecan machine or a SWAT-EM winding")
    return Record(fields, path)
