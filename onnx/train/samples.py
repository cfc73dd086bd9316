"""Reads the files that `tourstart dataset` writes."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT = 3


def open_dataset(path: Path, kind: str) -> tuple[dict[str, Any], NDArray[np.uint32]]:
    """The header, and the rest as 32-bit words that stay on the disk until they are read."""
    with path.open("rb") as file:
        line = file.readline(4096)
    try:
        header: dict[str, Any] = json.loads(line)
        version = header["tourstart_dataset"]
    except (ValueError, KeyError, TypeError) as error:
        raise SystemExit(f"{path}: not a tourstart dataset") from error
    if version > FORMAT:
        raise SystemExit(f"{path}: dataset format {version} is newer than this code, which reads up to {FORMAT}")
    if header["kind"] != kind:
        raise SystemExit(f"{path}: holds samples for a {header['kind']} network, not a {kind} network")
    if path.stat().st_size == len(line):
        raise SystemExit(f"{path}: holds no samples")
    if (path.stat().st_size - len(line)) % 4:
        raise SystemExit(f"{path}: ends in the middle of a word; was it cut short?")
    return header, np.asarray(np.memmap(path, dtype="<u4", mode="r", offset=len(line)))


class Images:
    """Labelled images of edges."""

    def __init__(self, path: Path) -> None:
        header, self.words = open_dataset(path, "raster")
        self.size: int = header["image_size"]
        starts, place = [], 0
        while place + 1 < len(self.words):
            starts.append(place)
            place += 2 + int(self.words[place + 1])
        if place != len(self.words):
            raise SystemExit(f"{path}: ends in the middle of image {len(starts)}; was it cut short?")
        self.starts = np.array(starts)
        # Where each stored pixel goes, channels last, under each mirroring. A turned image must keep its edge flat.
        places = np.arange(3 * self.size**2).reshape(self.size, self.size, 3).transpose(2, 0, 1)
        mirrors = [places, places[:, ::-1], places[:, :, ::-1], places[:, ::-1, ::-1]]
        mirrors += [] if header["turned"] else [mirror.transpose(0, 2, 1) for mirror in mirrors]
        self.mirrors = np.stack([mirror.ravel() for mirror in mirrors])

    def __len__(self) -> int:
        return len(self.starts)

    def draw(self, random: np.random.Generator, out: NDArray[np.float32]) -> NDArray[np.float32]:
        """Fills the black images of `out`, channels last, with random ones, and returns their labels."""
        starts = random.choice(self.starts, len(out))
        for image, start, mirror in zip(out, starts, random.integers(len(self.mirrors), size=len(out)), strict=True):
            pixels = self.words[start + 2 : start + 2 + self.words[start + 1]]
            image.reshape(-1)[self.mirrors[mirror][pixels >> 8]] = (pixels & 255).astype(np.float32) / 255
        return np.asarray(self.words[starts], np.float32)


class Graphs:
    """Tiles of candidate edges, with a label for each slot: 1 for optimal, 0 for not, and -1 for none."""

    def __init__(self, path: Path, kind: str = "graph") -> None:
        header, words = open_dataset(path, kind)
        slots, features = header["slots"], header["features"]
        self.features: int = features
        self.ascent_steps: int = header["ascent_steps"] if header["tourstart_dataset"] > 1 else 32
        self.tiles: list[tuple[NDArray[np.float32], NDArray[np.int32], NDArray[np.float32]]] = []
        place = 0
        while place < len(words):
            rows = int(words[place])
            ends = place + 1 + rows * np.cumsum([slots * features, slots + 1, slots])
            if ends[2] > len(words):
                raise SystemExit(f"{path}: ends in the middle of tile {len(self.tiles) + 1}; was it cut short?")
            self.tiles.append(
                (
                    words[place + 1 : ends[0]].view(np.float32).reshape(rows, slots, features),
                    words[ends[0] : ends[1]].view(np.int32).reshape(rows, slots + 1),
                    words[ends[1] : ends[2]].view(np.float32).reshape(rows, slots),
                )
            )
            place = int(ends[2])

    def draw(
        self, random: np.random.Generator, cities: int
    ) -> tuple[NDArray[np.float32], NDArray[np.int32], NDArray[np.float32]]:
        """Random tiles with at least so many cities, as one graph."""
        drawn, rows = [], 0
        while rows < cities:
            features, links, labels = self.tiles[random.integers(len(self.tiles))]
            drawn.append((features, links + np.int32(rows), labels))
            rows += len(labels)
        features, links, labels = (np.concatenate(parts) for parts in zip(*drawn, strict=True))
        return features, links, labels
