"""A book through `izvod ocr`, beside a plain loop of single-threaded Tesseract.

    python -m benchmarks.recognition [FOLDER] [--pages 40] [--lang rus] [--spelling old]

With a folder, its scans are used in turn; without, pages are drawn in that spelling. The spelling is not passed on:
Izvod tells it from the pages. Every run starts with an empty cache.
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

WORDS = """
утром вечером долго тихо снова река берег дорога деревня письмо окно ветер лодка мост старик сосед хозяйка ученик
смотрел говорила ждали вернулся открыл читала знали стоял и но когда потому что над под через около широкая старый
последнее тёплый далёкая новый каждый весь своей нашего городе поле лесу книгу вопрос ответ осенью наконец
"""
OLD_WORDS = """
утромъ вечеромъ долго тихо снова рѣка берегъ дорога деревня письмо окно вѣтеръ лодка мостъ старикъ сосѣдъ хозяйка
смотрѣлъ говорила ждали вернулся открылъ читала знали стоялъ и но когда потому что надъ подъ черезъ около широкія
послѣднее теплый далекая новаго каждый весь своей нашего городѣ поле лѣсу книгу вопросъ отвѣтъ осенью наконецъ
"""


def draw_page(number: int, path: Path, words: list[str]) -> None:
    chance = random.Random(number)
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


def make_book(folder: Path, scans: list[Path], count: int, words: list[str]) -> list[Path]:
    if not scans:
        pages = [folder / f"{number}.jpg" for number in range(1, count + 1)]
        for number, page in enumerate(pages, 1):
            draw_page(number, page, words)
        return pages
    pages = []
    for number, scan in enumerate(itertools.islice(itertools.cycle(scans), count), 1):
        pages.append(folder / f"{number}{scan.suffix}")
        # The bytes added after the image make a repeated scan a new page to the cache.
        pages[-1].write_bytes(scan.read_bytes() + bytes(number))
    return pages


def recognise(pages: list[Path], settings: list[str]) -> Cost:
    with tempfile.TemporaryDirectory() as home:
        command = [*IZVOD, "ocr", *pages, "-o", Path(home, "book.xml"), *settings]
        return run(command, env=os.environ | {"IZVOD_HOME": home})


def children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--pages", type=int, default=40)
    parser.add_argument("--lang", default="rus")
    parser.add_argument("--spelling", choices=("old", "modern"), default="old")
    args = parser.parse_args()
    count, is_old = args.pages, args.spelling == "old" and args.lang.startswith("rus")
    settings, single = ["--lang", args.lang], os.environ | {"OMP_THREAD_LIMIT": "1"}
    with tempfile.TemporaryDirectory() as folder:
        scans = files_in(args.folder, SCAN_SUFFIXES) if args.folder else []
        pages = make_book(Path(folder), scans, count, (OLD_WORDS if is_old else WORDS).split())
        loop = sum(run([TESSERACT.require(), page, "stdout", "-l", args.lang], env=single).seconds for page in pages)
        loop_cpu = children_cpu()
        whole = recognise(pages, settings)
        own_cpu = children_cpu() - loop_cpu
        quarter = recognise(pages[: max(1, count // 4)], settings)
    report(f"Plain Tesseract, {count} pages one after another", loop, "s")
    report(f"izvod ocr, {count} pages to markup", whole.seconds, "s", at_most=round(loop, 1))
    # Windows does not tell the CPU time of a child process.
    if loop_cpu:
        report("Its CPU time", own_cpu, "s")
        report("Its CPU time against Tesseract's", own_cpu / loop_cpu, "times", at_most=0.5 if is_old else None)
    report(f"Its peak memory, {count} pages", whole.megabytes, "MB", at_most=1000)
    report("Peak memory against a quarter of the pages", whole.megabytes / quarter.megabytes, "times", at_most=1.2)


if __name__ == "__main__":
    main()
