"""The examples and the README, against the real packages."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import dask_cluster
import dask_folder
import pytest
import vehicle_routing


def run(script, *arguments):
    command = [sys.executable, script, *arguments]
    return subprocess.run(command, check=False, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("name", ["pymoo_population", "ortools_warm_start"])
def test_the_framework_ends_no_worse_than_our_start(root, name):
    done = run(root / f"python/examples/{name}.py")
    assert done.returncode == 0, done.stderr
    start, end = map(int, re.findall(r": (\d+)$", done.stdout, re.MULTILINE))
    assert 0 < end <= start


def test_vehicle_routing_serves_each_customer_once_within_the_capacity(root):
    done = run(root / "python/examples/vehicle_routing.py")
    assert done.returncode == 0, done.stderr
    routes = [list(map(int, line.split())) for line in re.findall(r"^[\d ]+$", done.stdout, re.MULTILINE)]
    swept, improved = map(int, re.findall(r": (\d+)$", done.stdout, re.MULTILINE))
    deliveries = vehicle_routing.generate(150, seed=1)
    assert sorted(city for route in routes for city in route[1:]) == list(range(1, 151))
    assert all(route[0] == 0 and deliveries.fits(route) for route in routes)
    distances = deliveries.distances()
    assert sum(distances[route, route[1:] + route[:1]].sum() for route in routes) == improved < swept


def test_the_readme_runs(root, monkeypatch):
    monkeypatch.chdir(root)
    blocks = re.findall(r"```python\n(.*?)```", (root / "python/README.md").read_text(), re.DOTALL)
    assert blocks
    done = run("-c", "\n".join(blocks))
    assert (done.returncode, done.stdout.splitlines()[:1]) == (0, ["[0, 2, 1, 3] 14.0"]), done.stderr


def test_dask_solves_a_folder_and_names_the_bad_file(root, tmp_path, client):
    names = ["uniform-8.tsp", "uniform-100.tsp"]
    for name in names:
        shutil.copy(root / "fixtures" / name, tmp_path)
    (tmp_path / "wide.tsp").write_text((tmp_path / names[0]).read_text(), encoding="utf-16")
    (tmp_path / "empty.tsp").touch()
    done = run(root / "python/examples/dask_folder.py", tmp_path)
    results = {result["file"]: result for result in map(json.loads, done.stdout.splitlines())}
    assert done.returncode == 1 and "bad_instance" in results["empty.tsp"]["error"], done.stderr
    for name in [*names, "wide.tsp"]:
        assert results[name]["tour"] == client.solve(path=tmp_path / name).tour


def test_dask_joins_the_workers_paths_into_a_tour_no_longer_than_the_first(root, tmp_path, client):
    instance, output = root / "fixtures/board-500.tsp", tmp_path / "tour.json"
    done = run(root / "python/examples/dask_regions.py", instance, "--seconds", "0.5", "--output", output)
    assert done.returncode == 0, done.stderr
    first, together, alone, gain = map(float, re.findall(r": (\S+)", done.stdout))
    together_seconds, alone_seconds = re.findall(r"(\S+) s\b", done.stdout)
    assert "2 workers" in done.stdout and first >= together and together_seconds == alone_seconds
    assert gain == pytest.approx(100 * (1 - together / alone), abs=1e-4)
    assert client.length(path=instance, tour=json.loads(output.read_text())["tour"]) == together


def kill_if_busy(dask_worker):
    """The id of the worker's server, if that was in mid-solve and is now killed."""
    plugin = dask_worker.plugins.get("tourstart")
    if hasattr(plugin, "client") and plugin.client.stats()["running"]:
        os.kill(plugin.client.pid, signal.SIGKILL)
        return plugin.client.pid
    return None


def test_dask_survives_a_server_that_is_killed_in_mid_solve(root, tmp_path):
    for number in range(6):
        shutil.copy(root / "fixtures/uniform-100.tsp", tmp_path / f"{number}.tsp")
    slow = {"method": "savings", "improve": "lk", "kicks": 2**63, "time_limit": 0.7}
    with dask_cluster.connect() as cluster, ThreadPoolExecutor(1) as pool:
        assert cluster.scheduler.address.startswith("tcp://127.0.0.1:")
        work = pool.submit(list, dask_folder.solve_folder(cluster, tmp_path, **slow))
        killed = set()
        while not killed and not work.done():
            time.sleep(0.05)
            killed = set(cluster.run(kill_if_busy).values()) - {None}
        results = work.result(120)
        servers = set(cluster.run(lambda dask_worker: dask_worker.plugins["tourstart"].living().pid).values())
    assert killed and len(servers) == 2 and not killed & servers
    assert sorted(result["file"] for result in results) == [f"{number}.tsp" for number in range(6)]
    assert all(sorted(result["tour"]) == list(range(100)) for result in results)
