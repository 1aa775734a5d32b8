"""Rows on threads, processes and a Dask cluster give what one process gives."""

import os
import random
import signal
from concurrent.futures import Future, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import equikern
from equikern import LinearModel, Row, Variable
from tests.cli.test_commands import run


@pytest.fixture(scope="module")
def model():
    rng, count = random.Random(0), 27
    rows = []
    for number in range(40):
        columns = rng.sample(range(count), count if number < 6 else 8)
        weights = [rng.getrandbits(80) for _ in columns]
        rows.append(Row(f"r{number}", columns, weights, upper=sum(weights) // 3))
    return LinearModel([Variable(f"x{j}", 0, 1, integer=True) for j in range(count)], rows)


@pytest.fixture(scope="module")
def expected(model):
    reduction = equikern.reduce(model)
    assert all(row.minimal for row in reduction.rows)
    return reduction


def test_processes(model, expected):
    assert equikern.reduce(model, jobs=2) == expected


def test_any_executor_and_progress(model, expected):
    seen = []
    with ThreadPoolExecutor(3) as threads:
        assert (
            equikern.reduce(model, executor=threads, progress=lambda *p: seen.append(p)) == expected
        )
    assert len(seen) > 1
    assert seen[-1] == (40, 40)


def test_work_that_an_executor_loses_is_done_here(model, expected):
    class Losing(ThreadPoolExecutor):
        def submit(self, call):
            lost = Future()
            lost.set_exception(ConnectionError())
            return lost

    assert equikern.reduce(model, executor=Losing()) == expected


def test_ctrl_c_keeps_the_confirmed_rows(model):
    def interrupt(done, _):
        if done == 10:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        reduction = equikern.reduce(model, progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert sum(row.minimal for row in reduction.rows) == 10
    assert reduction.shortfalls == ("An interruption left 30 rows unfinished.",)
    equikern.check(model, reduction.problem, reduction.certificate)


def test_a_dask_cluster_with_a_worker_that_dies(model, expected, tmp_path):
    marker = str(tmp_path / "died")

    class DieOnce(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing":
                try:
                    os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
                except FileExistsError:
                    return
                os._exit(1)

    equikern.write(model, tmp_path / "in.lp")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(DieOnce())
        address = cluster.scheduler_address
        done = run("reduce", tmp_path / "in.lp", "-o", tmp_path / "out.lp", "--scheduler", address)
    assert done.exit_code == 0
    assert (tmp_path / "died").exists()
    assert equikern.read(tmp_path / "out.lp").rows == expected.problem.rows
