"""izvod ocr: page images to markup, a Word file or plain text."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import print_table, progress_bar, say
from izvod.app.cli.projects import positive
from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.ocr import RecognitionOptions
    from izvod.pipelines.ocr.book import Recognition

HELP = later("recognise page images, a PDF or DjVu file, a folder of scans, or pages from a scanner")
_OUTPUTS = (".xml", ".rtf", ".docx", ".txt")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scans", nargs="*", type=Path, metavar="SCAN", help=tr("the pages of one work, in order"))
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=tr("the file to write: .xml, .rtf, .docx or .txt")
    )
    add_recognition_arguments(parser)
    parser.add_argument(
        "--records", action="store_true", help=tr("also write the page images and each word's box and confidence")
    )
    parser.add_argument("--scanner", metavar="DEVICE", help=tr("scan the pages first, into a folder beside OUT"))
    parser.add_argument("--feeder", action="store_true", help=tr("scan all the sheets in the feeder"))
    parser.add_argument("--colour", action="store_true", help=tr("scan in colour"))
    parser.add_argument("--resolution", type=positive, default=300, metavar="DPI", help=tr("dots an inch (300)"))
    parser.add_argument("--list-languages", action="store_true", help=tr("list the installed languages"))
    parser.add_argument("--list-scanners", action="store_true", help=tr("look for scanners and list them"))


def add_recognition_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that every command that recognises has."""
    parser.add_argument("--lang", default="rus", help=tr("the languages, the main one first: rus+fra"))
    parser.add_argument(
        "--spelling",
        choices=("auto", "modern", "old"),
        default="auto",
        help=tr("old: Russian as printed before 1918 (auto: told from the pages)"),
    )
    parser.add_argument("--jobs", type=positive, default=0, metavar="N", help=tr("pages read at once (one per core)"))
    parser.add_argument(
        "--text",
        type=Path,
        metavar="FILE",
        help=tr("another engine's reading: ALTO, hOCR, PAGE XML, ABBYY XML, a folder of them, RTF or DOCX"),
    )
    parser.add_argument("--password", default="", help=tr("the password of a locked PDF"))
    parser.add_argument("--ignore-pdf-text", action="store_true", help=tr("recognise a PDF even where it has text"))
    parser.add_argument("--keep-spreads", action="store_true", help=tr("never split a wide image into two pages"))
    parser.add_argument(
        "--engine", default="auto", help=tr("izvod, tesseract or a plug-in's engine (auto: by language and spelling)")
    )


def recognition_options(args: argparse.Namespace) -> "RecognitionOptions":
    from izvod.pipelines.ocr import RecognitionOptions

    return RecognitionOptions(
        languages=tuple(dict.fromkeys(re.findall(r"[^+,\s]+", args.lang))) or ("rus",),
        spelling=args.spelling,
        jobs=args.jobs,
        engine=args.engine,
        split_spreads=not args.keep_spreads,
        own_text=not args.ignore_pdf_text,
        password=args.password,
        text=args.text,
    )


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.ocr.book import recognise
    from izvod.pipelines.ocr.engine import languages, models_folder
    from izvod.pipelines.ocr.inputs.scanner import list_scanners, scan

    if args.list_languages:
        print_table((language.code, language.name) for language in languages(args.engine))
        say(tr("Your own models go in {folder}.", folder=models_folder()))
        return 0
    if args.list_scanners:
        scanners = list_scanners()
        print_table((scanner.device, scanner.description) for scanner in scanners)
        if not scanners:
            say(tr("No scanner was found. Check its cable and its power."))
        return 0 if scanners else 1
    output: Path | None = args.output
    if output is None or output.suffix.lower() not in _OUTPUTS or output.is_dir():
        raise InputError(tr("Name the file to write with -o. It must end in .xml, .rtf, .docx or .txt."))
    if output.resolve() in [path.resolve() for path in [*args.scans, args.text] if path]:
        raise InputError(tr("{file} is one of the files to read. Choose another name for the result.", file=output))
    with progress_bar() as progress:
        scans = list(args.scans)
        if args.scanner:
            folder = output.with_name(f"{output.stem}-scans")
            scan(
                args.scanner,
                folder,
                feeder=args.feeder,
                resolution=args.resolution,
                colour=args.colour,
                progress=progress,
            )
            scans.append(folder)
        recognition = recognise(scans, recognition_options(args), progress)
    with recognition:
        _write(recognition, output, args.records)
    return int(any(notice.code == "page-failed" for notice in recognition.document.notices))


def _write(recognition: "Recognition", output: Path, records: bool) -> None:
    from izvod.pipelines.ocr.record import RECORD_SUFFIX

    document, suffix = recognition.document, output.suffix.lower()
    notices = document.notices
    if suffix == ".xml":
        from izvod.pipelines.automark.marker import mark
        from izvod.pipelines.automark.writers.loose_file import write_marked

        marked = mark(document, title=output.stem)
        write_marked(marked, output)
        notices = list(dict.fromkeys([*notices, *marked.notices]))
    elif suffix == ".txt":
        write_atomically(output, recognition.plain_text().encode())
    else:
        from izvod.pipelines.word import write_document

        write_document(document, output)
    for name, path in recognition.records.items() if records else ():
        scan = name.removesuffix(RECORD_SUFFIX)
        image = document.files[scan]
        write_atomically(output.with_name(name), path.read_bytes())
        write_atomically(output.with_name(scan), image.read_bytes() if isinstance(image, Path) else image)
    say(*notices)
