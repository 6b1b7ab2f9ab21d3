"""Timing commands fairly on a noisy machine, and printing the results as Markdown tables."""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROUNDS = 7
NO_INPUT = Path(os.devnull)

Command = Sequence[str | Path]


@dataclass
class Cost:
    wall: float
    processor: float
    megabytes: float


def measure(command: Command, status: int = 0, feed: Path = NO_INPUT) -> Cost:
    started = time.perf_counter()
    # A command that is meant to fail says so each time.
    errors = subprocess.DEVNULL if status else None
    with (
        feed.open("rb") as stdin,
        subprocess.Popen(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=errors) as process,
    ):
        _, ending, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
    if os.waitstatus_to_exitcode(ending) != status:
        sys.exit(f"{command} failed")
    return Cost(
        wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    )


def best(commands: Sequence[Command], rounds: int = ROUNDS, feed: Path = NO_INPUT) -> list[Cost]:
    """The least times of each command. They take turns, so that noise falls on all alike."""
    costs = zip(*([measure(command, feed=feed) for command in commands] for _ in range(rounds)), strict=True)
    return [
        Cost(min(c.wall for c in runs), min(c.processor for c in runs), max(c.megabytes for c in runs))
        for runs in costs
    ]


def side_by_side(commands: Sequence[Command], rounds: int, feed: Path) -> list[float]:
    """The total processor time of each command, when all run at once on one core.

    They then meet the same noise, so a difference of a few percent shows. That needs Linux: elsewhere they take turns.
    """
    if sys.platform != "linux":
        return [cost.processor for cost in best(commands, feed=feed)]
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    totals = [0.0] * len(commands)
    with ThreadPoolExecutor(len(commands)) as pool:
        for _ in range(rounds):
            for index, cost in enumerate(pool.map(lambda command: measure(command, feed=feed), commands)):
                totals[index] += cost.processor
    os.sched_setaffinity(0, cores)
    return totals


def output_digest(command: Command, feed: Path) -> bytes:
    """The output is not held in memory, since every later child would start with that as its peak."""
    with feed.open("rb") as stdin, tempfile.TemporaryFile() as output:
        subprocess.run(command, stdin=stdin, stdout=output, check=True)
        output.seek(0)
        digest = hashlib.sha256()
        while chunk := output.read(1 << 16):
            digest.update(chunk)
        return digest.digest()


def require_same_output(*commands: Command, feed: Path = NO_INPUT) -> None:
    if len({output_digest(command, feed) for command in commands}) != 1:
        sys.exit(f"the outputs of {commands} differ")


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*("---" for _ in cells))
