"""Runs contestants in turns, each in a process of its own, so that one cannot harm another.

A worker is confined to as many processors as it may use threads, which is the one limit that every
engine obeys. That and the reading of peak memory need Linux.
"""

import contextlib
import importlib
import multiprocessing
import os
import re
import time
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from contest import Contestant, Job, Record, Section, Trial


@dataclass(frozen=True)
class Limits:
    """When to stop calling a contestant."""

    repeats: int  # calls after the first
    budget: float  # seconds, in all, after which it is not called again
    timeout: float  # seconds for one call


def resident_megabytes(key: str) -> float:
    """VmRSS is the present figure and VmHWM the peak."""
    found = re.search(rf"{key}:\s*(\d+) kB", Path("/proc/self/status").read_text(encoding="utf-8"))
    return int(found[1]) * 1024 / 1e6 if found else 0


def timed_call(trial: Trial, turn: int, baseline: float) -> tuple[float, dict[str, object]]:
    """The seconds, and the fields of the record that this call sets."""
    start = time.perf_counter()
    outcome = trial(turn)
    seconds = time.perf_counter() - start
    facts: dict[str, object] = {"profile": dict(outcome.profile())}
    if turn == 0:
        facts["megabytes"] = resident_megabytes("VmHWM") - baseline
        facts |= {"measure": outcome.measure(), "count": outcome.count}
    return seconds, facts


def serve(pipe: Connection, contestant: Contestant, job: Job) -> None:
    """The worker: says that it is ready, then answers each round's number with a timed call."""
    os.dup2(2, 1)  # what an engine prints stays out of the report
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: job.threads])
    os.environ["OMP_NUM_THREADS"] = os.environ["IGL_NUM_THREADS"] = str(job.threads)
    try:
        if not contestant.is_ours:
            importlib.import_module(contestant.engine)
        baseline = resident_megabytes("VmRSS")
        trial = contestant.start(job)
        pipe.send(())
        while True:
            pipe.send(timed_call(trial, pipe.recv(), baseline))
    except EOFError:
        return
    except Exception as error:
        pipe.send(f"{type(error).__name__}: {error}")


class Worker:
    """The parent's end of a worker."""

    # Time for what is not timed: loading, preparing and measuring.
    START_SECONDS = 120
    GRACE_SECONDS_PER_TRIANGLE = 1e-6

    def __init__(self, contestant: Contestant, job: Job) -> None:
        self.record = Record(contestant)
        self.grace = 1 + self.GRACE_SECONDS_PER_TRIANGLE * job.workload.triangle_count
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        job = replace(job, threads=contestant.threads or job.threads)
        self.process = context.Process(target=serve, args=(theirs, contestant, job), daemon=True)
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        """Ends the process, and frees its memory for the others."""
        self.process.kill()
        self.process.join()

    def receive(self, seconds: float) -> tuple[Any, ...]:
        """The worker's answer, or nothing once the record has a failure."""
        try:
            answer = self.pipe.recv() if self.pipe.poll(seconds) else None
        except (EOFError, ConnectionError):
            self.process.join(1)
            self.record.failure, self.record.message = "crash", f"exit {self.process.exitcode}"
        else:
            if isinstance(answer, tuple):
                return answer
            self.record.failure = "timeout" if answer is None else "error"
            self.record.message = answer or ""
        self.stop()
        return ()

    def take_turn(self, turn: int, limits: Limits) -> None:
        """One call, unless the contestant has failed or used up its time."""
        if self.record.failure or sum(self.record.seconds) > limits.budget:
            return
        with contextlib.suppress(ConnectionError):  # a dead worker shows in receive()
            self.pipe.send(turn)
        if answer := self.receive(limits.timeout + self.grace):
            seconds, facts = answer
            self.record = replace(self.record, seconds=[*self.record.seconds, seconds], **facts)


def race(section: Section, job: Job, limits: Limits) -> list[Record]:
    """Times the contestants on one workload, and marks those whose result is wrong."""
    workers = [Worker(contestant, job) for contestant in section.contestants]
    try:
        for worker in workers:
            worker.receive(Worker.START_SECONDS)
        for turn in range(limits.repeats + 1):
            for worker in workers:
                worker.take_turn(turn, limits)
    finally:
        for worker in workers:
            worker.stop()
    finished = {w.record.contestant: w.record for w in workers if not w.record.failure}
    if finished:
        measures = {contestant: record.measure for contestant, record in finished.items()}
        for contestant in section.find_wrong(job.workload, measures):
            finished[contestant].failure = "wrong"
            finished[contestant].message = f"measures {measures[contestant]:.9g}"
    return [worker.record for worker in workers]
