"""A throw-away PostgreSQL on a free loopback port, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import psycopg

OWNER, PASSWORD = "founder", "first-secret"


def _program(name):
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}")) or [shutil.which(name)]
    if found[-1] is None:
        raise RuntimeError("PostgreSQL is not installed; ./check installs it")
    return found[-1]


class Server:
    def __init__(self, folder, durable):
        self.folder = folder
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self._options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self._options += "" if durable else " -c fsync=off"

    def run(self, program, *arguments):
        # PostgreSQL refuses to run as root.
        user = "postgres" if os.geteuid() == 0 else None
        command = [_program(program), "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self.run("pg_ctl", "-w", "-l", self.folder / "log", "-o", self._options, "start")

    def stop(self):
        self.run("pg_ctl", "-w", "-m", "fast", "stop")

    def keep(self, folder):
        """Copy the server's data, for `running` to start from."""
        self.stop()
        unfinished = folder.with_suffix(".part")
        shutil.copytree(self.folder / "data", unfinished, dirs_exist_ok=True)
        unfinished.rename(folder)
        self.start()

    def connect(self, user="admin", password=PASSWORD, url=""):
        url = url or f"postgresql://127.0.0.1:{self.port}/editions"
        return psycopg.connect(url, user=user, password=password, autocommit=True)

    def new_url(self):
        """An empty schema, which is much quicker to make than a database, and serves as one."""
        name = f"edition_{uuid.uuid4().hex}"
        with self.connect() as admin:
            admin.execute(f"CREATE SCHEMA {name} AUTHORIZATION {OWNER}")
        return f"postgresql://{OWNER}:{PASSWORD}@127.0.0.1:{self.port}/editions?options=-csearch_path%3D{name}"


@contextmanager
def running(durable=False, kept=None):
    """A new server, or a copy of one that was `kept`."""
    with tempfile.TemporaryDirectory(prefix="izvod-postgres-") as name:
        server = Server(Path(name), durable)
        if kept:
            shutil.copytree(kept, server.folder / "data")
        (server.folder / "password").write_text(PASSWORD, encoding="ascii")
        if os.geteuid() == 0:
            for path in (server.folder, *server.folder.rglob("*")):
                shutil.chown(path, "postgres")
        if not kept:
            server.run(
                "initdb", "-U", "admin", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C", "-N"
            )
        server.start()
        try:
            if not kept:
                with server.connect(url=f"postgresql://127.0.0.1:{server.port}/postgres") as admin:
                    admin.execute(f"CREATE ROLE {OWNER} LOGIN CREATEROLE PASSWORD '{PASSWORD}'")
                    admin.execute(f"CREATE DATABASE editions OWNER {OWNER}")
            yield server
        finally:
            server.stop()


def own_logins(folder):
    """Keeps the throw-away server's login out of the real user's settings and keyring."""
    return mock.patch.dict(
        os.environ,
        IZVOD_HOME=str(folder / "home"),
        IZVOD_USER=OWNER,
        PYTHON_KEYRING_BACKEND="keyring.backends.fail.Keyring",
    )
