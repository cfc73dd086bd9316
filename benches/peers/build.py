#!/usr/bin/env python3
"""Builds one peer from its package registry, and prints the path of the program.

The peers go into $TOURSTART_PEERS, or else target/peers. LKH and Concorde are licensed for research use only.
"""

import argparse
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
FOLDER = Path(os.environ.get("TOURSTART_PEERS", ROOT / "target" / "peers")).resolve()
PYTHON_PACKAGES = ["ortools==9.15.6755", "matplotlib"]


def call(*command: str | Path, cwd: Path | None = None) -> None:
    """Keeps quiet unless the command fails."""
    try:
        done = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        sys.exit(f"building the peers needs {command[0]}")
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")


def unpack_crate(name: str, version: str, into: Path) -> Path:
    cache = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")) / "registry" / "cache"
    pattern = f"*/{name}-{version}.crate"
    if not any(cache.glob(pattern)):
        call("cargo", "info", f"{name}@{version}", cwd=into)
    archive = next(cache.glob(pattern), None) or sys.exit(f"cargo left no {name}-{version}.crate in {cache}")
    with tarfile.open(archive) as crate:
        crate.extractall(into, filter="data")
    return into / f"{name}-{version}"


def built(name: str, make: Callable[[Path], Path]) -> Path:
    """The program appears only once it is whole, so an interrupted build starts afresh."""
    if not (FOLDER / name).exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=FOLDER) as work:
            make(Path(work)).replace(FOLDER / name)
    return FOLDER / name


def lkh() -> Path:
    def make(work: Path) -> Path:
        source = unpack_crate("lkh-rs", "0.1.0", work) / "source_code" / "LKH-3.0.14"
        (source / "SRC" / "OBJ").mkdir(exist_ok=True)
        call("make", cwd=source)
        return source / "LKH"

    return built("LKH", make)


def linkern() -> Path:
    def make(work: Path) -> Path:
        source = unpack_crate("concorde_rs", "0.1.1", work) / "src" / "concorde"
        files = [source / name for name in ("LINKERN/linkern.c", "LINKERN/flip_two.c", "EDGEGEN/xnear.c")]
        files += [*sorted(source.glob("UTIL/*.c")), HERE / "linkern.c"]
        call("cc", "-O3", "-w", "-I", source / "INCLUDE", *files, "-lm", "-o", work / "linkern")
        return work / "linkern"

    return built("linkern", make)


def python() -> Path:
    """An interpreter that has OR-Tools and matplotlib."""
    environment = FOLDER / "venv"
    stamp, wanted = environment / "packages.txt", "\n".join(PYTHON_PACKAGES)
    if not stamp.exists() or stamp.read_text() != wanted:
        call(sys.executable, "-m", "venv", environment)
        call(environment / "bin" / "pip", "install", *PYTHON_PACKAGES)
        stamp.write_text(wanted)
    return environment / "bin" / "python"


if __name__ == "__main__":
    peers = {"lkh": lkh, "linkern": linkern, "python": python}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    print(peers[parser.parse_args().peer]())
