"""Writes a checkpoint as the ONNX file that Izvod ships."""

import io
from pathlib import Path

import onnx
import torch
from torch import Tensor

from izvod.pipelines.ocr.recogniser.line_images import HEIGHT
from izvod.pipelines.ocr.recogniser.model import FORMAT, DenseLayers, checksum
from training.recogniser.alphabet import ALPHABET
from training.recogniser.network import Network


class _Features(torch.nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network = network

    def forward(self, line: Tensor) -> Tensor:
        return self.network.features(line)[:, 0]


def export(checkpoint: Path, target: Path) -> None:
    network = Network()
    network.load_state_dict(torch.load(checkpoint)["average"])
    file = io.BytesIO()
    torch.onnx.export(
        _Features(network).eval(),
        (torch.zeros(1, 1, HEIGHT, 64),),
        file,  # type: ignore[arg-type]
        input_names=["line"],
        output_names=["features"],
        dynamic_axes={"line": {3: "columns"}, "features": {0: "frames"}},
        opset_version=17,
        dynamo=False,
    )
    model = onnx.load_from_string(file.getvalue())
    dense = network.hidden.weight.T, network.hidden.bias, network.output.weight.T, network.output.bias
    arrays = [weights.detach().contiguous().numpy() for weights in dense]
    for name, array in zip(DenseLayers._fields, arrays, strict=True):
        model.graph.node.append(
            onnx.helper.make_node("Constant", [], [name], value=onnx.numpy_helper.from_array(array))
        )
        model.graph.output.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, array.shape))
    placeholder = "?" * 64
    onnx.helper.set_model_props(model, {"format": FORMAT, "alphabet": ALPHABET, "checksum": placeholder})
    data = model.SerializeToString()
    target.write_bytes(data.replace(placeholder.encode(), checksum(data, placeholder).encode()))
