"""Runs the training command as a user would, on tiny settings. Needs a release build."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

TRAIN = Path(__file__).resolve().parents[1]
ROOT = TRAIN.parents[1]
BINARY = ROOT / "target" / "release" / "tourstart"
sys.path.insert(0, str(TRAIN))

from samples import Graphs, Images


def train(work, preset, *options):
    subprocess.run([sys.executable, TRAIN / "train.py", preset, "--work", work, *map(str, options)], check=True)
    return work / "model.onnx"


def solve(*options, instance="board-500.tsp"):
    command = [BINARY, "solve", ROOT / "fixtures" / instance, "--format", "json", *options]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    work = tmp_path_factory.mktemp("tiny")
    train(work, "tiny")
    return work


def own(tiny):
    return ["--instances", tiny / "small", "--validation", tiny / "valid"]


def test_a_tiny_model_learns_and_builds_tours(tiny):
    curves = np.genfromtxt(tiny / "curves.csv", delimiter=",", names=True)
    assert curves["validation_loss"][-1] < 0.5
    reply = solve("--model", tiny / "model.onnx")
    assert reply["method"] == "raster" and reply["learned_edges"] > 100
    assert sorted(reply["tour"]) == list(range(500))


def test_a_resumed_run_equals_an_unbroken_one(tiny, tmp_path):
    short = [*own(tiny), "--steps", 30, "--period", 10, "--online-from", 10, "--reinforce-from", 10, "--thresholds", 1]
    unbroken = train(tmp_path / "unbroken", "tiny", *short)
    assert not train(tmp_path / "resumed", "tiny", *short, "--stop-at", 20).exists()
    assert train(tmp_path / "resumed", "tiny", *short).read_bytes() == unbroken.read_bytes()


def test_fine_tuning_starts_from_the_shipped_weights(tiny, tmp_path):
    gentle = ["--steps", 20, "--learning-rate", 1e-5, "--thresholds", 1]
    model = train(tmp_path, "graph", *own(tiny), *gentle, "--start-from", ROOT / "onnx" / "graph.onnx")
    assert np.genfromtxt(tmp_path / "curves.csv", delimiter=",", names=True)["validation_loss"] < 0.2
    assert abs(solve("--model", model)["learned_edges"] - solve()["learned_edges"]) < 25


def test_the_directed_network_is_fine_tuned_on_generated_matrices(tmp_path):
    few = ["--count", 8, "--cities", 80, "--large-count", 0, "--validation-count", 8, "--validation-cities", 80]
    gentle = ["--steps", 5, "--learning-rate", 1e-5, "--start-from", ROOT / "onnx" / "directed.onnx"]
    model = train(tmp_path, "directed", *few, *gentle)
    assert np.genfromtxt(tmp_path / "curves.csv", delimiter=",", names=True)["validation_loss"] < 0.2
    facts = json.loads(subprocess.check_output([BINARY, "info", "--model", model, "--format", "json"]))
    assert (facts["models"][2]["source"], facts["models"][2]["format"]) == (str(model), 3)


def test_the_papers_network_exports_and_runs_on_both_engines(tiny, tmp_path):
    small = tmp_path / "small"
    shutil.copytree(ROOT / "fixtures" / "stored", small)
    options = ["--instances", small, "--validation", small, "--steps", 1, "--batch", 2, "--validation-images", 4]
    model = train(tmp_path, "paper", *options)
    assert model.stat().st_size > 70e6
    for engine in ("onnxruntime", "embedded"):
        reply = solve("--model", model, "--engine", engine, instance="uniform-8.tsp")
        assert (reply["method"], reply["engine"], len(reply["tour"])) == ("raster", engine, 8)


def test_datasets_of_every_format_open_whole():
    stored = ROOT / "fixtures" / "stored"
    images, room = Images(stored / "raster-1.samples"), np.zeros((50, 24, 24, 3), np.float32)
    assert set(images.draw(np.random.default_rng(0), room)) == {0, 1} and room[..., 1].any(axis=(1, 2)).all()
    for name, steps in (("graph-1", 32), ("graph-2", 16)):
        graphs = Graphs(stored / f"{name}.samples")
        features, links, labels = graphs.tiles[0]
        assert features.shape == (24, 8, 16) and links.max() == 23 and (labels == 1).sum() == 48
        assert graphs.ascent_steps == steps
    directed = Graphs(stored / "directed-3.samples", "directed")
    features, links, labels = directed.tiles[0]
    assert features.shape == (48, 8, 24) and (labels == 1).sum() == 48 and directed.ascent_steps == 64
    assert np.abs(features).max() <= 1 + 1e-6


def test_a_model_and_a_dataset_of_format_1_keep_training(tiny, tmp_path):
    stored = ROOT / "fixtures" / "stored"
    for name in ("training", "validation"):
        shutil.copy(stored / "graph-1.samples", tmp_path / f"{name}.samples")
    short = ["--steps", 3, "--batch", 50, "--thresholds", 1]
    model = train(tmp_path, "graph", *own(tiny), *short, "--start-from", stored / "graph-1.onnx")
    facts = json.loads(subprocess.check_output([BINARY, "info", "--model", model, "--format", "json"]))
    assert facts["models"][0]["ascent_steps"] == 32


def test_a_dataset_that_was_cut_short_is_refused(tmp_path):
    cut = tmp_path / "cut.samples"
    cut.write_bytes((ROOT / "fixtures" / "stored" / "raster-1.samples").read_bytes()[:-6])
    with pytest.raises(SystemExit, match="cut short"):
        Images(cut)
