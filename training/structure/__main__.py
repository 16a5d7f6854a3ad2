"""Fits the structure labeller to the corpus's TEI, set in many layouts, and writes resources/rules/structure.npz."""

import argparse
from pathlib import Path

import numpy as np

from izvod.pipelines.automark.labelling.network import WEIGHTS
from training.structure.examples import examples, word_examples
from training.structure.fitting import confusions, fit
from training.structure.sources import read_stock


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder that holds tei/ and docx/")
    parser.add_argument("--texts", type=int, default=14000)
    parser.add_argument("--networks", type=int, default=3)
    parser.add_argument("--epochs", type=int, default=5)
    args = parser.parse_args()
    stock = read_stock(args.corpus)
    office = [example for document in stock.word_files for example in word_examples(document)]
    taught = [*examples(stock, args.texts, seed=1), *office * (args.texts // 2500 + 1)]
    print(f"{len(taught)} texts, {sum(len(example.labels) for example in taught)} paragraphs", flush=True)
    networks = [fit(taught, args.epochs, seed) for seed in range(args.networks)]
    np.savez_compressed(
        WEIGHTS, **{name: np.array([one[name] for one in networks], np.float16) for name in networks[0]}
    )
    found = confusions(list(examples(stock, 300, seed=2)), networks)
    wrong = [(count, right, given) for (right, given), count in found.most_common() if right != given]
    print(f"In fresh layouts {sum(count for count, _, _ in wrong) / found.total():.2%} of the labels are wrong.")
    for count, right, given in wrong[:12]:
        print(f"  {count}: {right} taken for {given}")


if __name__ == "__main__":
    main()
