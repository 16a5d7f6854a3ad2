"""Trains the line recogniser, and writes it into the package.

    python -m training.recogniser TEXTS LINES CHECKPOINT [--minutes 50]

TEXTS is a folder of UTF-8 texts. LINES is a folder of real print: NAME.jpg with NAME.alto.xml, or line images listed
in a lines.tsv. A run that is stopped goes on from its CHECKPOINT file.
"""

import argparse
from pathlib import Path

import cv2

from izvod.pipelines.ocr.recogniser.model import RESOURCES
from training.recogniser.export import export
from training.recogniser.fit_weights import count_words, fit_weights, read_samples
from training.recogniser.real_lines import load_real_lines
from training.recogniser.texts import Texts
from training.recogniser.training import train


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("texts", "lines", "checkpoint"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--minutes", type=float, default=50, help="of one processor core, earlier runs included")
    args = parser.parse_args()
    cv2.setNumThreads(1)
    texts, real = Texts(args.texts), load_real_lines(args.lines)
    if not real:
        parser.error(f"{args.lines} holds no transcribed lines.")
    train(texts, real, args.minutes, args.checkpoint)
    export(args.checkpoint, RESOURCES / "lines.onnx")
    count_words(texts)
    fit_weights(*read_samples(texts, real))


if __name__ == "__main__":
    main()
