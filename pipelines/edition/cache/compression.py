"""Compresses plain data, for the build cache and for sending between processes."""

import marshal
import threading
from typing import Any

import zstandard


class _Contexts(threading.local):
    """Making one takes as long as packing a short work, and two threads cannot share it."""

    def __init__(self) -> None:
        self.compressor, self.decompressor = zstandard.ZstdCompressor(1), zstandard.ZstdDecompressor()


_contexts = _Contexts()


def pack(value: Any) -> bytes:
    """It takes no subclass of a plain type, not even a named tuple."""
    return _contexts.compressor.compress(marshal.dumps(value))


def unpack(packed: bytes) -> Any:
    return marshal.loads(_contexts.decompressor.decompress(packed))
