"""A 40-page book through `izvod ocr`, beside a plain loop of single-threaded Tesseract.

    python -m benchmarks.recognition [FOLDER] [--lang rus] [--spelling old]

With a folder, its scans are used in turn; without, pages are drawn. Every run starts with an empty cache.
"""

import argparse
import itertools
import os
import random
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFilter, ImageFont

from benchmarks.harness import IZVOD, Cost, report, run
from izvod.core.programs import TESSERACT
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES, files_in

PAGES = 40
WORDS = """
утром вечером долго тихо снова река берег дорога деревня письмо окно ветер лодка мост старик сосед хозяйка ученик
смотрел говорила ждали вернулся открыл читала знали стоял и но когда потому что над под через около широкая старый
последнее тёплый далёкая новый каждый весь своей нашего городе поле лесу книгу вопрос ответ осенью наконец
"""


def draw_page(number: int, path: Path) -> None:
    chance, words = random.Random(number), WORDS.split()
    font = ImageFont.truetype("OldStandard-Regular.ttf", 44)
    page = Image.new("L", (1650, 2500), 232)
    pen = ImageDraw.Draw(page)
    for top in range(200, 2250, 58):
        line = chance.choice(words)
        while font.getlength(longer := f"{line} {chance.choice(words)}") < 1300:
            line = longer
        pen.text((170, top), line, 35, font)
    pen.text((800, 2330), str(number), 35, font)
    page = page.rotate(chance.uniform(-1, 1), Image.Resampling.BICUBIC, fillcolor=232)
    page.filter(ImageFilter.GaussianBlur(0.8)).save(path, quality=85)


def make_book(folder: Path, scans: list[Path]) -> list[Path]:
    if not scans:
        pages = [folder / f"{number}.jpg" for number in range(1, PAGES + 1)]
        for number, page in enumerate(pages, 1):
            draw_page(number, page)
        return pages
    pages = []
    for number, scan in enumerate(itertools.islice(itertools.cycle(scans), PAGES), 1):
        pages.append(folder / f"{number}{scan.suffix}")
        # The bytes added after the image make a repeated scan a new page to the cache.
        pages[-1].write_bytes(scan.read_bytes() + bytes(number))
    return pages


def recognise(pages: list[Path], settings: list[str]) -> Cost:
    with tempfile.TemporaryDirectory() as home:
        command = [*IZVOD, "ocr", *pages, "-o", Path(home, "book.xml"), *settings]
        return run(command, env=os.environ | {"IZVOD_HOME": home})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--lang", default="rus")
    parser.add_argument("--spelling", default="modern")
    args = parser.parse_args()
    settings = ["--lang", args.lang, "--spelling", args.spelling]
    single = os.environ | {"OMP_THREAD_LIMIT": "1"}
    with tempfile.TemporaryDirectory() as folder:
        pages = make_book(Path(folder), files_in(args.folder, SCAN_SUFFIXES) if args.folder else [])
        loop = sum(run([TESSERACT.require(), page, "stdout", "-l", args.lang], env=single).seconds for page in pages)
        whole, quarter = recognise(pages, settings), recognise(pages[: PAGES // 4], settings)
    report(f"Plain Tesseract, {PAGES} pages one after another", loop, "s")
    report(f"izvod ocr, {PAGES} pages to markup", whole.seconds, "s", at_most=round(loop, 1))
    report(f"Its peak memory, {PAGES} pages", whole.megabytes, "MB", at_most=1000)
    report(
        f"Peak memory, {PAGES} pages against {PAGES // 4}", whole.megabytes / quarter.megabytes, "times", at_most=1.2
    )


if __name__ == "__main__":
    main()
