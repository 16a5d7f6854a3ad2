"""Compresses plain data, for the build cache and for sending between processes."""

import json
from typing import Any

import zstandard


def pack(value: object) -> bytes:
    return zstandard.compress(json.dumps(value, ensure_ascii=False).encode(), 1)


def unpack(packed: bytes) -> Any:
    return json.loads(zstandard.decompress(packed))
