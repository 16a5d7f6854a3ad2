"""What the press, the paper and the scanner do to a line."""

import random
from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.ocr.recogniser.line_images import HEIGHT, MIDDLE, X_HEIGHT, Floats, Grey


@cache
def _noise_sheet(grain: float) -> Floats:
    sheet = cv2.GaussianBlur(np.random.standard_normal((400, 6000)).astype(np.float32), (0, 0), grain)
    return np.asarray(sheet / sheet.std(), np.float32)


def _noise(grain: float, shape: tuple[int, ...]) -> Floats:
    top, left = random.randrange(400 - shape[0]), random.randrange(6000 - shape[1])
    return _noise_sheet(grain)[top : top + shape[0], left : left + shape[1]]


def warp(canvas: Grey, width: int, across: float, down: float, middle: float) -> Floats:
    """Scales, slants and bends a line into a picture of twice the model's height and twice `width`."""
    shape = 2 * HEIGHT, 2 * width
    x = np.arange(shape[1], dtype=np.float32)[None]
    y = np.arange(shape[0], dtype=np.float32)[:, None] - 2 * MIDDLE
    wave = random.gauss(0, 1.3) * np.sin(x / random.uniform(80, 400) + random.uniform(0, 7)) + random.gauss(0, 1.5)
    bend = random.uniform(0, 0.7)
    columns = (x + random.gauss(0, 0.03) * y) / float(across) + bend * _noise(5, shape)
    rows = (y + wave) / float(down) + float(middle) + bend * _noise(5, shape)
    return cv2.remap(canvas, columns, rows, cv2.INTER_LINEAR).astype(np.float32) / 255


def _inked_columns(image: Floats) -> NDArray[np.intp]:
    return np.flatnonzero(image[2 * MIDDLE - X_HEIGHT : 2 * MIDDLE + X_HEIGHT + 4].max(0) > 0.5)


def _into_gutter(image: Floats) -> Floats:
    """The line's right end curls into the binding: it rises or sinks, narrows, and lies in shadow."""
    inked = _inked_columns(image)
    if len(inked) < 20 * X_HEIGHT:
        return image
    y, x = np.indices(image.shape, np.float32)
    reach, squeeze = random.uniform(4, 10) * X_HEIGHT, random.uniform(0.1, 0.45)
    end = inked[-1] - squeeze * reach
    depth = np.clip((x - end) / reach + 1, 0, 1.2) ** random.uniform(2, 3)
    rise = random.choice((1, 1, -0.7)) * random.uniform(0.4, 1.6) * X_HEIGHT
    curled = cv2.remap(image, np.float32(x + squeeze * reach * depth), np.float32(y + rise * depth), cv2.INTER_LINEAR)
    if random.random() < 0.3:
        curled[:, int(end + random.uniform(3, 14)) :][:, : random.randint(2, 4)] = random.uniform(0.3, 1)
    return np.asarray(np.maximum(curled, random.uniform(0, 0.35) * depth * (x < end + 2 * X_HEIGHT)), np.float32)


def _blotted(image: Floats) -> Floats:
    """Specks and blots on and about the letters, and places where the type did not print."""
    inked, image = _inked_columns(image), image.copy()
    for _ in range(random.randint(1, 2 + len(inked) // 120) if len(inked) else 0):
        x, ink = int(random.choice(inked)), random.choice((0, 0.5, 1, 1))
        y = round(random.gauss(2 * MIDDLE - 4, 16 if ink else 9))
        sides = random.choice((1, 2, 2, 3, 4, 6)), random.choice((1, 2, 2, 3, 4))
        cv2.ellipse(image, (x, y), sides, random.uniform(0, 180), 0, 360, (ink,), -1)
    return image


def print_badly(image: Floats, harshness: float = 1) -> Floats:
    """Spreads or starves the ink, and scans the line at the model's height, at times coarsely or in two tones."""
    height, width = image.shape
    if (place := random.random()) < 0.16:
        image = _into_gutter(image) if place < 0.11 else _into_gutter(image[:, ::-1].copy())[:, ::-1].copy()
    worn = image = _blotted(image) if random.random() < 0.35 else image
    if random.random() < 0.85 * harshness:
        worn = np.asarray(cv2.GaussianBlur(image, (0, 0), random.uniform(0.6, 1.7)), np.float32)
        rough = random.uniform(0, 0.11) * _noise(1.2, image.shape) + random.uniform(0, 0.09) * _noise(7, image.shape)
        # Thin type would vanish at a threshold that suits heavy type.
        threshold = random.uniform(0.2, 0.55) * float(worn[2 * MIDDLE].max(initial=0.3))
        if random.random() < 0.2 * harshness:
            worn, threshold = np.asarray(cv2.GaussianBlur(image, (0, 0), random.uniform(1.5, 2.3)), np.float32), 0.2
            worn = worn * random.uniform(1.5, 2.3) - 0.2
        worn = (worn * (1 + 1.8 * rough) + 0.25 * rough - threshold) * random.uniform(2, 6) + 0.5
        worn = np.clip(worn, 0, 1)
    if random.random() < 0.15:
        worn = np.maximum(
            worn, random.uniform(0.1, 0.3) * cv2.blur(np.roll(image[:, ::-1], random.randrange(30), 0), (5, 5))
        )
    if random.random() < 0.15:
        worn = worn * np.clip(0.9 + 0.25 * _noise(5, worn.shape), 0.25, 1)
    small = cv2.resize(worn, (width // 2, height // 2), interpolation=cv2.INTER_AREA)
    if random.random() < 0.3:
        share = random.uniform(0.5, 0.95)
        coarse = cv2.resize(worn, None, fx=share / 2, fy=share / 2, interpolation=cv2.INTER_AREA)
        if share > 0.8 and random.random() < 0.4:
            coarse = (coarse > 0.4).astype(np.float32)
        elif random.random() < 0.5:
            coarse = cv2.GaussianBlur(coarse, (3, 3), random.uniform(0.3, 0.65))
        small = cv2.resize(coarse, (width // 2, height // 2), interpolation=cv2.INTER_CUBIC)
    small = small * (1 + random.uniform(0, 0.15) * _noise(12, small.shape))
    small += random.uniform(0, 0.06) * _noise(0.7, small.shape) + random.uniform(0, 0.04) * _noise(7, small.shape)
    ink = max(float(np.percentile(small[MIDDLE - 6 : MIDDLE + 6 : 2], 98)), 0.4)
    return np.asarray(np.clip(small * (random.uniform(0.85, 1.15) / ink), 0, 1), np.float32)
