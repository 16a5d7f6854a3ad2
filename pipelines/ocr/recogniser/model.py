"""The line model: an ONNX network that turns a line into frames of features, and two dense layers kept in NumPy.

The dense layers are kept apart so that they can be fitted to one book without PyTorch.
"""

import hashlib
import io
import zipfile
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.pipelines.ocr.recogniser.line_images import HEIGHT, Floats

FORMAT = "izvod-line-model-1"
STYLES = ("italic", "bold", "spaced", "small_caps", "raised")
"""The last outputs of each frame. Those before them are the blank of CTC and the alphabet."""
RESOURCES = Path(str(files("izvod.resources"))) / "recogniser"
_LARGEST_FILE = 50_000_000


class DenseLayers(NamedTuple):
    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def activations(self, features: Floats) -> Floats:
        return np.maximum(features @ self.hidden + self.hidden_bias, 0)

    def scores(self, features: Floats) -> Floats:
        return self.activations(features) @ self.output + self.output_bias


@dataclass(frozen=True)
class LineModel:
    """Several threads may use one at once."""

    session: Any
    alphabet: str
    """Class 0 is the blank, so a character's class is its place here plus one."""
    layers: DenseLayers
    network_digest: str

    @property
    def digest(self) -> str:
        """Changes when the network or the dense layers do."""
        return hashlib.sha256(self.network_digest.encode() + b"".join(map(bytes, self.layers))).hexdigest()

    def features(self, line: Floats) -> Floats:
        features: Floats = self.session.run(["features"], {"line": line[None, None]})[0]
        return features

    def adaptation(self) -> bytes:
        """The dense layers as a file, which `adapted` reads."""
        file = io.BytesIO()
        np.savez(file, network=self.network_digest, **self.layers._asdict())
        return file.getvalue()

    def adapted(self, path: Path) -> "LineModel":
        """This network with the dense layers that were fitted to a book."""
        remedy = tr("Learn from the pages read again, or undo the learning.")
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(member.file_size for member in archive.infolist()) > _LARGEST_FILE:
                    raise ValueError(path)
            with np.load(path, allow_pickle=False) as stored:
                network = str(stored["network"])
                layers = DenseLayers(*(stored[name].astype(np.float32) for name in DenseLayers._fields))
            pairs = zip(layers, self.layers, strict=True)
            fits = all(new.shape == old.shape and np.isfinite(new).all() for new, old in pairs)
            if network == self.network_digest and not fits:
                raise ValueError(path)
        # Archives and arrays fail in many ways when damaged.
        except Exception as error:
            cause = tr("The file of what was learnt from the book is damaged, or is not Izvod's: {file}.", file=path)
            raise InputError(f"{cause} {remedy}") from error
        if network != self.network_digest:
            cause = tr("What was learnt from the book fits another version of the recogniser: {file}.", file=path)
            raise InputError(f"{cause} {remedy}")
        return replace(self, layers=layers)


def sigmoid(scores: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-np.clip(scores, -30, 30))), np.float32)


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(-1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(-1, keepdims=True)), np.float32)


def checksum(data: bytes, stated: str) -> str:
    """Of a model's file, without the checksum that it states itself."""
    return hashlib.sha256(data.replace(stated.encode(), b"")).hexdigest()


def model_for(learnt: Path | None) -> LineModel:
    """The shipped model, with what was learnt from a book if that is given."""
    return load_model().adapted(learnt) if learnt else load_model()


@cache
def load_model(path: Path = RESOURCES / "lines.onnx") -> LineModel:
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Pages are read side by side already.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False
    options.log_severity_level = 4
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise ValueError(path)
        data = path.read_bytes()
        session = onnxruntime.InferenceSession(data, options, providers=["CPUExecutionProvider"])
        facts = session.get_modelmeta().custom_metadata_map
        if facts["format"] != FORMAT or facts["checksum"] != checksum(data, facts["checksum"]):
            raise ValueError(path)
        blank = np.zeros((1, 1, HEIGHT, HEIGHT), np.float32)
        layers = DenseLayers(*session.run(list(DenseLayers._fields), {"line": blank}))
        return LineModel(session, facts["alphabet"], layers, facts["checksum"])
    # ONNX Runtime's errors share no base class.
    except Exception as error:
        message = tr("{file} is missing, damaged, or not Izvod's line model. Install Izvod again.", file=path)
        raise InputError(message) from error
