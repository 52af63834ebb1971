"""Winding numbers of random points in the box of a workload's first operand, index included."""

import time
from ctypes import byref, c_void_p
from importlib import import_module

import numpy as np
from contest import Contestant, Job, Outcome, Section, Trial
from library import FLOAT64, Handle, Library, View
from numpy.typing import NDArray
from workloads import Mesh

POINT_COUNT = 100_000


def random_points(mesh: Mesh) -> NDArray[np.float64]:
    """The same for every contestant."""
    lower, upper = mesh.positions.min(axis=0), mesh.positions.max(axis=0)
    return np.random.default_rng(1).uniform(lower, upper, (POINT_COUNT, 3))


def meshfix(job: Job) -> Trial:
    """The profile has the rate with the index and without."""
    library = Library(job.build, job.threads)
    arrays = job.workload.operands()[0]
    points = random_points(arrays)

    def trial(_: int) -> Outcome:
        view = View(points.ctypes.data, POINT_COUNT, 0, FLOAT64)
        start, locator, windings = time.perf_counter(), Handle(), np.empty(POINT_COUNT, np.int32)
        library.call("locator_create", library.mesh(arrays), None, byref(locator))
        locator.own(library.c.meshfix_locator_release)
        indexed = time.perf_counter()
        library.call("locate", locator, view, c_void_p(windings.ctypes.data), None, None)
        end = time.perf_counter()
        rates = {
            "million points/s": 1e-6 * POINT_COUNT / (end - start),
            "million points/s, once indexed": 1e-6 * POINT_COUNT / (end - indexed),
        }
        return Outcome(lambda: float(windings.sum()), POINT_COUNT, lambda: rates, locator)

    return trial


def libigl(job: Job) -> Trial:
    """The generalised winding number, through its hierarchy."""
    igl = import_module("igl")
    mesh = job.workload.operands(index=np.int64)[0]
    points = random_points(mesh)

    def trial(_: int) -> Outcome:
        windings = igl.winding_number(mesh.positions, mesh.triangles, points)
        return Outcome(lambda: float(np.rint(windings).sum()), POINT_COUNT)

    return trial


SECTION = Section(
    f"Locating {POINT_COUNT:,} points",
    lambda workload: workload.is_pair,
    (Contestant("meshfix", "meshfix", meshfix), Contestant("libigl", "igl", libigl)),
)
