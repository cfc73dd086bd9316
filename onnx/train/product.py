"""Runs tourstart, which makes every instance and every sample, so that training and use cannot drift apart."""

import argparse
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

BUILT = Path(__file__).resolve().parents[2] / "target" / "release" / "tourstart"


def add_flag(parser: argparse.ArgumentParser) -> None:
    default = str(BUILT) if BUILT.exists() else shutil.which("tourstart") or str(BUILT)
    parser.add_argument("--tourstart", default=default, help="the program")


@dataclass(frozen=True)
class Product:
    binary: str
    threads: int

    def run(self, *arguments: object) -> str:
        try:
            done = subprocess.run([self.binary, *map(str, arguments)], capture_output=True, text=True, check=False)
        except OSError as error:
            raise SystemExit(f"cannot start {self.binary}: {error}; build it, or name it with --tourstart") from error
        if done.returncode != 0:
            raise SystemExit(f"tourstart {arguments[0]} failed: {done.stderr.strip()}")
        return done.stdout

    def generate(self, folder: Path, kind: str, cities: str, count: int, seed: int) -> None:
        self.run("generate", "--kind", kind, "--cities", cities, "--count", count, "--seed", seed, "--out", folder)

    def dataset(self, out: Path, sources: list[Path], *options: object) -> Path:
        """The product writes a file whole or not at all, so one that exists is kept."""
        if not out.exists():
            self.run("dataset", *sources, "-o", out, "--threads", self.threads, *options)
        return out
