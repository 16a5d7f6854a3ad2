"""Compresses plain data, for the build cache and for sending between processes."""

import marshal
from typing import Any

import zstandard


def pack(value: Any) -> bytes:
    """It takes no subclass of a plain type, not even a named tuple."""
    return zstandard.compress(marshal.dumps(value), 1)


def unpack(packed: bytes) -> Any:
    return marshal.loads(zstandard.decompress(packed))
