"""Writes a network as a tourstart model, and reads its weights back."""

import copy
import logging
import os
import warnings
import zlib
from collections.abc import Mapping
from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from onnxscript import optimizer
from torch import Tensor, nn

# The exporter imports ONNX Runtime where it is installed, which reports to its maker unless this is set by then.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

PREFIX = "network."


class Probability(nn.Module):
    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network

    def forward(self, *inputs: Tensor) -> Tensor:
        return torch.sigmoid(self.network(*inputs))


class Exporter:
    """Traces the network once. The weights keep their names, so a model file is enough to fine-tune from."""

    def __init__(self, network: nn.Module, example: Mapping[str, Tensor], metadata: Mapping[str, object]) -> None:
        self.network = network
        self.metadata = {"format": 1, **metadata}
        logging.getLogger("torch.onnx").setLevel(logging.ERROR)
        with warnings.catch_warnings(action="ignore"):
            program = torch.onnx.export(
                Probability(copy.deepcopy(network).cpu()).eval(),
                tuple(example.values()),
                input_names=list(example),
                output_names=["probability"],
                dynamic_shapes=(tuple({0: "n"} for _ in example),),
                opset_version=18,
                optimize=False,
                verbose=False,
            )
        assert program is not None
        optimizer.fold_constants(program.model, onnx_shape_inference=True, should_fold=lambda node: None)
        optimizer.remove_unused_nodes(program.model)
        self.model = program.model_proto
        # The exporter notes source paths and lines, which have no place in a model that is handed on.
        graph = self.model.graph
        for part in (graph, *graph.node, *graph.initializer, *graph.input, *graph.output):
            del part.metadata_props[:]
        del graph.value_info[:]

    def write(self, path: Path, threshold: float) -> Path:
        weights = self.network.state_dict()
        for stored in self.model.graph.initializer:
            if stored.name.startswith(PREFIX):
                values = weights[stored.name.removeprefix(PREFIX)].cpu().contiguous().numpy()
                stored.CopyFrom(numpy_helper.from_array(values, stored.name))
        checksum = zlib.crc32(b"".join(stored.raw_data for stored in self.model.graph.initializer))
        metadata = {**self.metadata, "threshold": threshold, "crc32": checksum}
        onnx.helper.set_model_props(self.model, {f"tourstart.{key}": str(value) for key, value in metadata.items()})
        draft = path.with_suffix(".part")
        draft.write_bytes(self.model.SerializeToString())
        return draft.replace(path)


def stored_weights(path: Path) -> dict[str, Tensor]:
    """Of a model or a checkpoint."""
    if path.suffix == ".pt":
        return dict(torch.load(path, map_location="cpu")["weights"])
    own = (each for each in onnx.load(path).graph.initializer if each.name.startswith(PREFIX))
    return {each.name.removeprefix(PREFIX): torch.tensor(numpy_helper.to_array(each)) for each in own}


def load_weights(network: nn.Module, path: Path) -> None:
    stored = stored_weights(path)
    for name, weight in network.state_dict().items():
        if weight.is_floating_point():
            values = stored.get(name)
            if values is None or values.shape != weight.shape:
                raise SystemExit(f"{path}: has no {name} of shape {tuple(weight.shape)}; give its own --width")
            weight.copy_(values)
