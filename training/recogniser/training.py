"""The training loop, which is scheduled by processor time and can be stopped and resumed."""

import random
import re
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from izvod.pipelines.ocr.recogniser.line_images import STEP
from izvod.pipelines.ocr.recogniser.model import STYLES
from training.recogniser.alphabet import ALPHABET, classes
from training.recogniser.drawing import Sample, draw_line
from training.recogniser.network import Muon, Network
from training.recogniser.real_lines import HELD_OUT_EVERY, RealLine
from training.recogniser.texts import Texts
from training.recogniser.transcription_typos import without_typos

_COLUMNS = 7000
"""The summed width of a batch's lines."""
_REAL_SHARE = 0.25
_RATE = 3e-3
_STEPS_BEFORE_RELABELLING = 1000


def _batch(texts: Texts, by_width: list[RealLine]) -> list[Sample]:
    """Real lines of like width, and drawn lines made to that width, so that little is padding."""
    # Page numbers, catchwords and headings are few among real lines, and hard.
    at = random.randrange(len(by_width) // random.choice((1,) * 29 + (25,)))
    near = by_width[max(0, at - 40) : at + 40]
    width = 32 * max(3, round(by_width[at].width * random.uniform(0.95, 1.12) / 32))
    near = [line for line in near if line.width < 1.2 * width]
    return [
        random.choice(near).worn(width) if random.random() < _REAL_SHARE else draw_line(texts, width)
        for _ in range(_COLUMNS // width)
    ]


def _scores(network: torch.nn.Module, samples: list[Sample]) -> Tensor:
    lines = torch.from_numpy(np.stack([sample.image for sample in samples]))[:, None]
    scores: Tensor = network(lines)
    return scores


def _loss(scores: Tensor, samples: list[Sample], guidance: float) -> tuple[Tensor, float]:
    """The whole loss, and its CTC part for each character."""
    letters, styles = scores[..., : -len(STYLES)].log_softmax(2), scores[..., -len(STYLES) :]
    wanted = torch.tensor(classes("".join(sample.text for sample in samples)))
    frames = (samples[0].image.shape[1] // STEP,) * len(samples)
    lengths = tuple(len(sample.text) for sample in samples)
    reading = functional.ctc_loss(letters, wanted, frames, lengths, reduction="sum", zero_infinity=True)
    loss = reading
    if drawn := [(number, sample) for number, sample in enumerate(samples) if sample.centres]:
        # Knowing where drawn letters stand spares CTC its slow start, and keeps its peaks on the letters.
        rows = torch.tensor([number for number, sample in drawn for _ in sample.centres])
        centres = torch.tensor([centre for _, sample in drawn for centre in sample.centres])
        there = torch.tensor(classes("".join(sample.text for _, sample in drawn)))
        loss = loss - guidance * letters[centres, rows, there].sum()
        kinds = torch.from_numpy(np.concatenate([sample.styles for _, sample in drawn if sample.styles is not None]))
        loss = loss + 0.15 * functional.binary_cross_entropy_with_logits(styles[centres, rows], kinds, reduction="sum")
    # Nearly all real type is plain, which is a weak label against seeing styles in its wear.
    real = [number for number, sample in enumerate(samples) if not sample.centres]
    loss = loss + 0.003 * functional.softplus(styles[:, real, 1:]).sum()
    return loss / (_COLUMNS / 14), reading.item() / len(wanted)


@torch.no_grad()
def read(network: torch.nn.Module, sample: Sample) -> str:
    best = _scores(network, [sample])[:, 0, : -len(STYLES)].argmax(1).unique_consecutive()
    return "".join(ALPHABET[number - 1] for number in best.tolist() if number).strip()


def _error_rate(network: torch.nn.Module, samples: list[Sample]) -> float:
    errors = sum(Levenshtein.distance(read(network, sample), sample.text) for sample in samples)
    return errors / sum(len(sample.text) for sample in samples)


def _relabelled(network: torch.nn.Module, real: list[RealLine], texts: Texts) -> list[str]:
    """Each line's text without its typos; "" for a line that was cut or transcribed too badly to learn from."""
    counts = Counter(re.findall(r"\w+", " ".join(texts.old).lower()))
    labels = []
    for line in real:
        reading = read(network, line.clean())
        text = without_typos(line.text, reading, counts) if line.has_typos else line.text
        is_unusable = Levenshtein.normalized_distance(text, reading) > (0.15 if line.has_typos else 0.6)
        labels.append("" if is_unusable else text)
    changed = sum(label != line.text for label, line in zip(labels, real, strict=True))
    print(f"{changed} of {len(real)} real lines relabelled, {labels.count('')} of them left out", flush=True)
    return labels


def _split(real: list[RealLine], labels: list[str]) -> tuple[list[RealLine], list[Sample]]:
    """The lines to learn from, by width, and those held out."""
    lines = [replace(line, text=label) for line, label in zip(real, labels, strict=True)] if labels else real
    used = [line for number, line in enumerate(lines) if number % HELD_OUT_EVERY and line.text]
    return sorted(used, key=lambda line: line.width), [line.clean() for line in lines[::HELD_OUT_EVERY] if line.text]


def train(texts: Texts, real: list[RealLine], minutes: float, checkpoint: Path) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    network = Network()
    spent, steps, lines = 0.0, 0, 0
    labels: list[str] = []
    if checkpoint.exists():
        state = torch.load(checkpoint)
        network.load_state_dict(state["network"])
        spent, steps, lines = state["seconds"], state["steps"], state["lines"]
        labels = state.get("labels", [])
    random.seed(steps)
    np.random.seed(steps)
    average = AveragedModel(network, multi_avg_fn=get_ema_multi_avg_fn(0.95), use_buffers=True).eval()
    inner = [weights for weights in network.parameters() if weights.ndim > 1][1:-1]
    muon = Muon(inner)
    adam = torch.optim.AdamW(
        [one for one in network.parameters() if all(one is not other for other in inner)], betas=(0.9, 0.98)
    )
    by_width, held_out = _split(real, labels)
    started, first, losses, report = time.process_time() - spent, steps, [], spent + 10
    while spent < 60 * minutes:
        if not labels and steps > _STEPS_BEFORE_RELABELLING and steps > first:
            labels = _relabelled(average, real, texts)
            by_width, held_out = _split(real, labels)
        rate = _RATE * min((steps - first + 1) / 30, 1, (1 - spent / 60 / minutes) / 0.7 + 0.01)
        samples = _batch(texts, by_width)
        loss, reading = _loss(_scores(network, samples), samples, max(0.03, 1 - steps / 400))
        network.zero_grad()
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2)
        adam.param_groups[0]["lr"] = rate
        adam.step()
        muon.step(rate, 0.08)
        if steps % 4 == 0:
            average.update_parameters(network)
        losses.append(reading)
        spent, steps, lines = time.process_time() - started, steps + 1, lines + len(samples)
        if spent > min(report, 60 * minutes):
            state = {"network": network.state_dict(), "average": average.module.state_dict(), "labels": labels}
            torch.save(state | {"seconds": spent, "steps": steps, "lines": lines}, checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            errors = _error_rate(average, held_out)
            print(f"{spent:.0f} s, {lines} lines: loss {np.mean(losses):.3f}, held-out lines {errors:.2%}", flush=True)
            losses, report = [], spent + min(spent, 60)
