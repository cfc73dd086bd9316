"""Writes a graph model with no network in it: an edge's probability is its share of the ascent's 1-trees.

It shows what the trained network adds.
"""

import argparse
from pathlib import Path

from onnx import TensorProto, helper

SLOTS, FEATURES = 8, 16
# By feature: the share, a floor so that no edge is ruled out, and a little of alpha to order those of equal share.
WEIGHTS = {0: 0.97, 2: 0.015, 4: -0.012}


def contract(ascent_steps: int, kind: str = "graph", features: int = FEATURES) -> dict[str, object]:
    """The metadata of any graph or directed model, in the lowest format that can describe it."""
    inputs = f"features: float32[n,{SLOTS},{features}], links: int32[n,{SLOTS + 1}]"
    return {"format": 2 if kind == "graph" else 3, "kind": kind, "inputs": inputs, "ascent_steps": ascent_steps}


def write(path: Path, threshold: float, ascent_steps: int) -> Path:
    graph = helper.make_graph(
        [helper.make_node("MatMul", ["features", "weights"], ["probability"])],
        "frequency",
        [
            helper.make_tensor_value_info("features", TensorProto.FLOAT, ["n", SLOTS, FEATURES]),
            helper.make_tensor_value_info("links", TensorProto.INT32, ["n", SLOTS + 1]),
        ],
        [helper.make_tensor_value_info("probability", TensorProto.FLOAT, ["n", SLOTS])],
        [helper.make_tensor("weights", TensorProto.FLOAT, [FEATURES], [WEIGHTS.get(k, 0) for k in range(FEATURES)])],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 18)], ir_version=8)
    metadata = {**contract(ascent_steps), "threshold": threshold}
    helper.set_model_props(model, {f"tourstart.{key}": str(value) for key, value in metadata.items()})
    path.write_bytes(model.SerializeToString())
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--threshold", type=float, default=0.4)
    parser.add_argument("--ascent-steps", type=int, default=32, help="the best from 16 to 48 on generated instances")
    arguments = parser.parse_args()
    write(arguments.out, arguments.threshold, arguments.ascent_steps)
