"""Small batches on disk, and the plain solves that they must equal."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil

import lexrob
from lexrob._cli.app import run

SIDE = 8
NODES = SIDE * SIDE
BATCH = ["batch", "manifest.jsonl", "--out", "out"]


def streets(seed=0):
    """A grid with uneven lengths, as u, v and length."""
    cell = np.arange(NODES).reshape(SIDE, SIDE)
    u = np.r_[cell[:, :-1].ravel(), cell[:-1].ravel()]
    v = np.r_[cell[:, 1:].ravel(), cell[1:].ravel()]
    return u, v, np.random.default_rng(seed).uniform(1, 9, len(u))


def weights(seed):
    return np.random.default_rng(seed).lognormal(0, 1.5, (NODES, 3))


def workers_of(parent):
    """List the children of a process, without the resource trackers that loky starts."""
    found = []
    for child in parent.children():
        with suppress(psutil.NoSuchProcess):
            if "resource_tracker" not in " ".join(child.cmdline()):
                found.append(child)
    return found


class OnArrival:
    """Demand that, in place of arriving at a worker, calls a function there."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


FATAL, ENDLESS = OnArrival(os._exit, 9), OnArrival(time.sleep, 600)


class Study:
    def __init__(self, folder):
        self.folder, self.rows = folder, []
        self.results = folder / "out" / "results.jsonl"
        self.write_network("grid.csv")

    def write_network(self, name, seed=0):
        rows = (f"{u},{v},{length}\n" for u, v, length in zip(*streets(seed), strict=True))
        (self.folder / name).write_text("u,v,length\n" + "".join(rows))

    def write_demand(self, name, seed):
        rows = (f"{node},{a},{b},{c}\n" for node, (a, b, c) in enumerate(weights(seed)))
        (self.folder / name).write_text("node,am,noon,pm\n" + "".join(rows))

    def fill(self, count):
        """Make a manifest of instances that each have their own demand."""
        for seed in range(count):
            self.write_demand(f"d{seed}.csv", seed)
        self.plan(
            {"id": f"i{seed}", "network": "grid.csv", "demand": f"d{seed}.csv", "alpha": "2x"}
            for seed in range(count)
        )

    def plan(self, rows):
        self.rows = list(rows)
        text = "".join(json.dumps(row) + "\n" for row in self.rows)
        (self.folder / "manifest.jsonl").write_text(text)

    def run(self, *flags):
        """Run the batch from this process, on real workers."""
        return run([*BATCH, *flags])

    def start(self, *flags, **keywords):
        """Run the batch as a process of its own."""
        command = [sys.executable, "-m", "lexrob", *BATCH, *flags]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=self.folder, **pipes, **keywords)

    @contextmanager
    def paused(self, process, count):
        """Hold a running batch still once it has stored some lines."""
        while not self.results.exists() or self.results.read_bytes().count(b"\n") < count:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            yield psutil.Process(process.pid)
        finally:
            process.send_signal(signal.SIGCONT)

    def stored(self):
        return [json.loads(line) for line in self.results.read_text().splitlines()]

    def assert_complete(self):
        """Each id has one line, and its result is that of a plain solve."""
        stored = self.stored()
        assert [line["id"] for line in stored] == [row["id"] for row in self.rows]
        for line, row in zip(stored, self.rows, strict=True):
            assert line["status"] == "ok", line
            assert line["result"] | {"stats": 0} == plain(row).to_dict() | {"stats": 0}


def plain(instance):
    """Solve an instance without any of the machinery of batches."""
    keywords = {name: value for name, value in instance.items() if name != "id"}
    network, demand = keywords.pop("network"), keywords.pop("demand")
    question = {name: keywords.pop(name) for name in ("alpha", "top") if name in keywords}
    network = Path(network) if isinstance(network, str) else network
    return lexrob.Problem(network, demand, **keywords).solve(**question)
