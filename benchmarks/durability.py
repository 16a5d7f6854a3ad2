"""Kills, a full disk and eight writers at once: `python -m benchmarks.durability [--kills N] [--disk FOLDER]`."""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.harness import report
from tests.repository import mishaps, postgres

SMALL_DISK = 64 << 20


def tell(name: str, faults: list[str]) -> None:
    report(f"faults after {name}", len(faults), at_most=0)
    for fault in dict.fromkeys(faults):
        print(f"    {fault.strip()}")


def kills(folder: Path, count: int, server: postgres.Server | None = None) -> None:
    mishaps.prepare(folder, server.new_url() if server else "")
    trials = [mishaps.kill(mishaps.COMMANDS[number % 4], folder, number, server) for number in range(count)]
    name = f"{count} kills in commit, add, replace and import, {'PostgreSQL' if server else 'SQLite'}"
    tell(name, [fault for faults, _ in trials for fault in faults])
    report("kills that fell inside a transaction", sum(writing for _, writing in trials))


def size_limit(folder: Path) -> None:
    mishaps.prepare(folder)
    faults = []
    for command in mishaps.COMMANDS:
        size = (folder / ("empty" if command == "import" else "project") / "izvod.sqlite").stat().st_size
        faults += mishaps.run_out_of_room(command, folder, folder, command, size + 4096, times=40)
    tell("the database reaches a limit on file size", faults)


def full_disk(disk: Path, inputs: Path) -> None:
    if shutil.disk_usage(disk).total > SMALL_DISK:
        raise SystemExit(f"{disk} is going to be filled, so it must be a file system of 64 MB at most.")
    inputs.mkdir()
    with tempfile.TemporaryDirectory(dir=disk) as name:
        folder, faults = Path(name), []
        mishaps.prepare(folder)
        for command in ("commit", "add", "replace"):
            for room in (0, 30_000, 200_000):
                (ballast := folder / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - room))
                faults += mishaps.run_out_of_room(command, folder, inputs, f"{command}{room}", times=40)
                ballast.unlink()
    tell("a full disk", faults)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--disk", type=Path, help="a small file system of its own to fill, such as an 8 MB tmpfs")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, postgres.own_logins(scratch := Path(name)):
        if args.disk:
            full_disk(args.disk, scratch / "inputs")
        size_limit(scratch / "limit")
        with postgres.running(durable=True) as server:
            for database, url in (("SQLite", ""), ("PostgreSQL", server.new_url())):
                mishaps.prepare(scratch / database, url)
                tell(
                    f"8 processes commit 25 times each, {database}", mishaps.commit_together(scratch / database, 8, 25)
                )
            kills(scratch / "team-kills", args.kills, server)
        kills(scratch / "kills", args.kills)


if __name__ == "__main__":
    main()
