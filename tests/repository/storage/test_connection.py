import socket
import struct
import threading

import pytest

from izvod.repository import LoginNeeded, Project
from izvod.repository.storage.connection import sqlite_engine


def test_sqlite_is_told_to_empty_the_drives_cache(tmp_path):
    (tmp_path / "empty.sqlite").touch()
    engine = sqlite_engine(tmp_path / "empty.sqlite")
    with engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1
    engine.dispose()


def refuse_as_russian_windows(listener):
    """The server's side of PostgreSQL's protocol: the start-up message, answered by an ErrorResponse."""
    words = (
        'пользователь "'.encode("cp1251")
        + "вѣра".encode()
        + '" не прошёл проверку подлинности (по паролю)'.encode("cp1251")
    )
    fields = b"S" + "ВАЖНО".encode("cp1251") + b"\0VFATAL\0C28P01\0M" + words + b"\0\0"
    with listener.accept()[0] as client:
        client.recv(4096)
        client.sendall(b"E" + struct.pack("!I", len(fields) + 4) + fields)


def test_a_refusal_in_windows_1251_is_read_and_asks_for_the_login(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=refuse_as_russian_windows, args=(listener,), daemon=True).start()
        url = f"postgresql://вѣра:x@127.0.0.1:{listener.getsockname()[1]}/almanac?sslmode=disable&gssencmode=disable"
        with pytest.raises(LoginNeeded, match='пользователь "вѣра" не прошёл проверку подлинности'):
            Project.create(tmp_path / "team", database=url)
