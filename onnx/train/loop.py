"""The training loop. Each batch depends on the seed and the step alone, so a resumed run equals an unbroken one."""

import csv
import time
from pathlib import Path

import numpy as np
import torch
from matplotlib.figure import Figure
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy
from tqdm import tqdm

from task import Task, Workshop

Curves = list[dict[str, float]]


def rate_factor(step: int, steps: int) -> float:
    """Warms up over the first fiftieth, and falls to nothing over the second half."""
    return min((step + 1) / (steps / 50), 1.0, 2 * (steps - step) / steps)


def measure(task: Task, threshold: float) -> dict[str, float]:
    task.network.eval()
    with torch.no_grad():
        log_odds, labels = task.validate()
    accepted = (log_odds.sigmoid() > threshold).float()
    return {
        "validation_loss": cross_entropy(log_odds, labels).item(),
        "true_positive_rate": accepted[labels == 1].mean().item(),
        "false_positive_rate": accepted[labels == 0].mean().item(),
    }


def write_curves(curves: Curves, work: Path) -> None:
    with (work / "curves.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(curves[0]))
        writer.writeheader()
        writer.writerows(curves)
    figure = Figure(figsize=(10, 4), layout="constrained")
    for place, ending in enumerate(["loss", "rate"], 1):
        axes = figure.add_subplot(1, 2, place, xlabel="step")
        for name in (name for name in curves[0] if name.endswith(ending)):
            axes.plot([row["step"] for row in curves], [row[name] for row in curves], label=name.replace("_", " "))
        axes.legend()
    figure.savefig(work / "curves.png")


def optimizers_for(network: torch.nn.Module, has_muon: bool) -> dict[str, torch.optim.Optimizer]:
    """By their names in a checkpoint. Muon takes the inner matrices, which it trains in a fraction of AdamW's steps."""
    inner = {name for name, weight in network.named_parameters() if name.startswith("layers") and weight.ndim == 2}
    matrices = [weight for name, weight in network.named_parameters() if has_muon and name in inner]
    others = [weight for name, weight in network.named_parameters() if not (has_muon and name in inner)]
    optimizers: dict[str, torch.optim.Optimizer] = {
        "optimizer": torch.optim.AdamW(others, weight_decay=0.02, fused=True)
    }
    if matrices:
        optimizers["muon"] = torch.optim.Muon(matrices, weight_decay=0.02)
    return optimizers


def train(task: Task, shop: Workshop, stop_at: int | None) -> bool:
    """Goes on from the checkpoint, if there is one. Says whether all steps are done."""
    recipe, checkpoint = shop.recipe, shop.work / "checkpoint.pt"
    saved = torch.load(checkpoint, map_location=shop.device) if checkpoint.exists() else None
    optimizers = optimizers_for(task.network, "muon" in saved if saved else recipe.network != "raster")
    curves: Curves = []
    if saved:
        task.network.load_state_dict(saved["weights"])
        for name, optimizer in optimizers.items():
            optimizer.load_state_dict(saved[name])
        curves, task.memory = saved["curves"], saved["memory"]
    done, seconds = (int(curves[-1]["step"]), curves[-1]["seconds"]) if curves else (0, 0.0)
    last = min(recipe.steps, stop_at or recipe.steps)
    bar = tqdm(desc="train", total=recipe.steps, initial=done, disable=None)
    while done < last:
        began, losses = time.monotonic(), []
        task.begin_period(done)
        task.network.train()
        for step in range(done, min(done + recipe.period, last)):
            task.network.zero_grad()
            loss = task.loss(step, np.random.default_rng([recipe.seed, step]))
            loss.backward()  # type: ignore[no-untyped-call]
            torch.nn.utils.clip_grad_norm_(task.network.parameters(), 2.0)
            for optimizer in optimizers.values():
                optimizer.param_groups[0]["lr"] = recipe.learning_rate * rate_factor(step, recipe.steps)
                optimizer.step()
            losses.append(loss.item())
            bar.update()
        done += len(losses)
        figures = {"training_loss": float(np.mean(losses)), **measure(task, recipe.threshold)}
        seconds += time.monotonic() - began
        curves.append({"step": done, "seconds": round(seconds, 1), **{k: round(v, 4) for k, v in figures.items()}})
        bar.write("  ".join(f"{name} {value}" for name, value in curves[-1].items()))
        state = {"weights": task.network.state_dict(), **{name: each.state_dict() for name, each in optimizers.items()}}
        torch.save({**state, "curves": curves, "memory": task.memory}, checkpoint.with_suffix(".part"))
        checkpoint.with_suffix(".part").replace(checkpoint)
        write_curves(curves, shop.work)
    bar.close()
    return done >= recipe.steps
