"""The validator on one large file, beside xmllint, and on a novel being typed in."""

import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.harness import IZVOD, report, run, timed
from benchmarks.planted import DTD_SLIPS, SYNTAX_SLIPS, novel_lines, plant, work
from izvod.dtd import EDITION_DTD
from izvod.dtd.survey import survey
from izvod.validator import validate

_BYTES_A_LINE = 372


def novel(megabytes: int) -> list[str]:
    return novel_lines(megabytes * 1_000_000 // _BYTES_A_LINE, 40)


def large_file(folder: Path) -> None:
    # An installed copy has its bytecode; the first of the three runs makes it here.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
    text = work("\n".join(novel(50)))
    shutil.copy(EDITION_DTD, folder)
    plain, declared = folder / "plain.xml", folder / "declared.xml"
    plain.write_bytes(text.encode())
    declared.write_bytes(text.replace("<TEI", '<!DOCTYPE TEI SYSTEM "edition.dtd">\n<TEI', 1).encode())
    peer = min(run(["xmllint", "--noout", "--valid", declared]).seconds for _ in range(3))
    report(f"xmllint --valid, {plain.stat().st_size / 1e6:.0f} MB", peer, "s")
    for file, label in ((plain, "no DOCTYPE"), (declared, "with a DOCTYPE")):
        ours = min(run([*IZVOD, "validate", file], env=env).seconds for _ in range(3))
        report(f"izvod validate, all layers, {label}", ours, "s")
        report("  as a multiple of xmllint", ours / peer, "times", at_most=3)


def typing() -> None:
    for label, slips, count in (
        ("valid", [], 0),
        ("20 DTD errors", DTD_SLIPS, 20),
        ("ill-formed", DTD_SLIPS + SYNTAX_SLIPS, 20),
    ):
        lines = novel(5)
        plant(lines, slips, count)
        text = work("\n".join(lines))
        report(
            f"validate a 5 MB novel, {label}", min(timed(partial(validate, text)) for _ in range(3)), "s", at_most=0.35
        )


def planted() -> None:
    lines = novel_lines(200_000, 6)
    expected = set(plant(lines, DTD_SLIPS + SYNTAX_SLIPS, 500))
    found = {(problem.line, problem.code) for problem in validate(work("\n".join(lines)))}
    report("planted errors found on their lines, in 200,000 lines", len(found & expected), at_least=500)
    report("  other problems reported", len(found - expected), at_most=0)


def small_works() -> None:
    data = work("\n".join([*novel(1)[:10], "</div>"])).encode()
    for name, call in (("survey", survey), ("validate", validate)):
        seconds = timed(lambda call=call: [call(data) for _ in range(1000)])
        report(f"{name} {len(data) / 1000:.0f} KB works on one core", 1000 / seconds, "works/s", at_least=500)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        large_file(Path(scratch))
    typing()
    planted()
    small_works()
