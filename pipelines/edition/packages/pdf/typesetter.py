"""A program: `typesetter.py FOLDER OUT.pdf TIMESTAMP` sets FOLDER/main.typ, and prints a report in JSON.

Only typst's own fonts and those in FOLDER/fonts are used, so that every computer sets the same pages.
"""

import json
import sys
from pathlib import Path

import typst


def lacking(compiler: typst.Compiler, characters: list[str]) -> list[str]:
    """PDF/A refuses a missing glyph, so halving finds each of them."""
    if not characters:
        return []
    probe = "".join(f'#"a{character}" ' for character in characters)
    try:
        compiler.compile(probe.encode(), format="pdf", pdf_standards="a-2b", timestamp=0)
    except typst.TypstError:
        half = len(characters) // 2
        return lacking(compiler, characters[:half]) + lacking(compiler, characters[half:]) if half else characters
    return []


def main(folder: Path, out: Path, timestamp: int) -> None:
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[folder / "fonts"])
    file = folder / "main.typ"
    source = file.read_bytes().decode()
    missing = lacking(typst.Compiler(font_paths=fonts), sorted(one for one in set(source) if not one.isascii()))
    if missing:
        codes = {ord(character): f"[U+{ord(character):04X}]" for character in missing}
        source = source.translate(codes)
        file.write_bytes(source.encode())
    for name in ("book.typ", "apparatus.typ"):
        if b'"@' in (folder / name).read_bytes():
            sys.exit(f"{name} may not import packages")
    tagged = not json.loads((folder / "others.json").read_bytes())["bound"]
    compiler = typst.Compiler(file, root=folder, font_paths=fonts)
    compiler.compile(output=out, format="pdf", timestamp=timestamp, pdf_tags=tagged)
    report = json.loads(compiler.query("<report>", field="value", one=True))
    print(json.dumps(report | {"missing": missing}))


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
    except typst.TypstError as error:
        sys.exit(error.message)
