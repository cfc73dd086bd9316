import gc
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import tourstart

SQUARE = [[0, 0], [3, 4], [3, 0], [0, 4]]


@pytest.mark.parametrize(
    "coords",
    [
        SQUARE,
        np.array(SQUARE),
        np.array(SQUARE, dtype=np.float32),
        np.asfortranarray(SQUARE),
        [np.array(city) for city in SQUARE],
        [(np.int32(x), np.float32(y)) for x, y in SQUARE],
        zip([0, 3, 3, 0], [0, 4, 0, 4]),
    ],
)
def test_lists_arrays_and_iterables_give_one_tour(client, coords):
    solution = client.solve(coords)
    assert (solution.tour, solution.length, solution.stopped) == ([0, 2, 1, 3], 14, None)


def test_every_operation(client, root, monkeypatch):
    monkeypatch.chdir(root / "fixtures")
    assert client.load("u", path="uniform-100.tsp") == 100
    assert client.stats()["instances"] == ["u"]
    path = client.solve(instance="u", start=np.int64(7), closed=False, fixed_edges=np.array([[1, 2]]))
    assert path.tour[0] == 7 and abs(path.tour.index(1) - path.tour.index(2)) == 1
    assert client.length(instance="u", tour=path.tour, closed=False) == path.length
    assert len({tuple(tour) for tour in client.sample(instance="u", count=4, seed=1).tours}) == 4
    edges = client.edges(instance="u", per_city=2).edges
    assert len(edges) >= 100 and all(i < j and 0 <= p <= 1 for i, j, p in edges)
    improved = client.improve(instance="u", tour=range(100))
    assert improved.length < improved.length_before
    client.unload("u")
    assert client.stats()["instances"] == []
    assert client.solve(matrix=np.ones((5, 5)), method="savings").length == 5


@pytest.mark.parametrize("kind", [str, Path])
def test_lkhs_files_go_to_the_callers_working_folder(client, tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    files = client.lkh(SQUARE, out=kind("run"))
    assert (files.tour, Path(files.parameter_file)) == ([0, 2, 1, 3], tmp_path.resolve() / "run/run.par")
    assert "CANDIDATE_FILE" in Path(files.parameter_file).read_text()


def test_an_error_has_its_code_and_line_and_survives_pickling(client):
    with pytest.raises(tourstart.RequestError, match="^line 5: .*4O5") as raised:
        client.solve(tsplib="DIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 4O5 7\n")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.code, copy.line, str(copy)) == ("bad_instance", 5, str(raised.value))
    assert client.solve(SQUARE).length == 14


def test_values_that_json_lacks_are_refused_before_sending(client):
    with pytest.raises(ValueError):
        client.solve(np.array([[0, np.nan]]))
    with pytest.raises(TypeError, match="object"):
        client.solve([[0, object()]])
    assert client.stats()["errors"] == 0


def test_a_misspelt_option_warns_at_the_callers_line(client):
    with pytest.warns(tourstart.TourstartWarning, match="time_limit") as caught:
        client.solve(SQUARE, timelimit=1)
    assert caught[0].filename == __file__


def test_a_request_past_the_line_limit_raises():
    with tourstart.Client(flags=["--request-bytes", "1K"]) as client, pytest.raises(tourstart.RequestError) as raised:
        client.solve(np.zeros((50_000, 2)))
    assert raised.value.code == "too_large"


def test_threads_get_their_own_replies(client):
    def there_and_back(k):
        return client.length([[x, 0] for x in range(k + 1)], tour=range(k + 1))

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(there_and_back, range(400))) == [2 * k for k in range(400)]


def test_sending_far_ahead_does_not_deadlock():
    with tourstart.Client(flags=["--queue-requests", "2"]) as client:
        pending = [client.submit("solve", coords=SQUARE, method="savings") for _ in range(3000)]
        assert {request.result(60)["length"] for request in pending} == {14}


def test_a_watcher_can_cancel_and_gets_the_best_tour(client, endless):
    pending = client.submit("solve", **endless, progress=lambda _: pending.cancel())
    reply = pending.result(60)
    assert (reply["stopped"], len(reply["tour"]), pending.done()) == ("cancelled", 500, True)


def test_a_timeout_leaves_the_request_running(client, endless):
    pending = client.submit("solve", **endless, progress=True)
    with pytest.raises(TimeoutError):
        pending.result(0.3)
    stats = client.stats()
    assert stats["running"] + stats["queued"] == 1


def test_an_interrupted_call_frees_its_worker(endless):
    def interrupt(_):
        raise KeyboardInterrupt

    with tourstart.Client(flags=["--threads", "1"]) as client:
        with pytest.raises(KeyboardInterrupt):
            client.solve(**endless, progress=interrupt)
        assert client.submit("solve", coords=SQUARE).result(60)["length"] == 14


def test_a_killed_server_fails_waiting_and_later_requests(client, endless):
    pending = client.submit("solve", **endless)
    os.kill(client.pid, signal.SIGKILL)
    for call in (lambda: pending.result(60), client.hello):
        with pytest.raises(tourstart.ServerError, match="signal 9"):
            call()
    assert not client.alive


def test_closing_or_dropping_a_client_ends_its_server(endless):
    with tourstart.Client() as closed:
        pending = closed.submit("solve", **endless)
    with pytest.raises(tourstart.ServerError, match="closed"):
        pending.result(60)
    dropped = tourstart.Client().pid
    gc.collect()
    for pid in (closed.pid, dropped):
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_a_server_that_cannot_start_says_why(tmp_path):
    with pytest.raises(tourstart.ServerError, match="PATH"):
        tourstart.Client(tmp_path / "missing")
    with pytest.raises(tourstart.ServerError, match="(?s)status 2.*--engine"):
        tourstart.Client(flags=["--engine", "steam"])
    with pytest.raises(tourstart.ServerError, match="not a reply"):
        tourstart.Client("echo")


def test_it_needs_no_other_package_and_a_forked_child_leaves_the_server_alone():
    script = f"""
import os, sys
sys.path.insert(0, {os.path.dirname(tourstart.__path__[0])!r})
before = set(sys.modules)
import tourstart
assert {{name.split(".")[0] for name in set(sys.modules) - before}} - sys.stdlib_module_names == {{"tourstart"}}
client = tourstart.Client()
if os.fork() == 0:
    try:
        client.hello()
    except tourstart.ServerError as error:
        sys.exit("fork" not in str(error))
    sys.exit(1)
assert os.wait()[1] == 0
assert client.solve({SQUARE}).length == 14
"""
    subprocess.run([sys.executable, "-S", "-c", script], check=True, timeout=60)
