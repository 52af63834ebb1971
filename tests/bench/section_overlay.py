"""Overlays of two tetrahedral meshes of a cube, one of them turned.

In the benchmark, a workload only sets the size. As a program, this runs one size of any choice:
`section_overlay.py BUILD 1000000 500000`.
"""

import argparse
import ctypes
import itertools
import math
import sys
from ctypes import byref, c_int, c_size_t
from functools import partial
from pathlib import Path

import numpy as np
from contest import Contestant, Job, Outcome, Section, Trial
from library import FLOAT64, UINT32, Handle, Library, Report, View, fields
from shapes import rotation

# 3D-EPUG-Overlay, on 16 cores: 9.4 million faces in 51 seconds.
PAPER_FACES_A_SECOND = 9.4e6 / 51
TRIANGLES_A_CELL = 8
MOST_TRIANGLES = 250_000
CELLS_A_CUBE = 6


class Tetrahedra(ctypes.Structure):
    """meshfix_tetrahedra."""

    _fields_ = fields(("size", c_size_t), ("positions indices materials", View), ("regions", c_int))


def lattice(library: Library, cells: int, seed: int) -> Handle:
    """At least that many cells, six to a cube, with their vertices shaken."""
    side = math.ceil((cells / CELLS_A_CUBE) ** (1 / 3))
    grid = np.indices((side + 1,) * 3).reshape(3, -1).T
    shaken = grid + np.random.default_rng(seed).uniform(-0.15, 0.15, grid.shape)
    positions = np.ascontiguousarray((shaken / side - 0.5) @ rotation(seed))
    strides = ((side + 1) ** 2, side + 1, 1)
    paths = np.array([np.cumsum((0, *order)) for order in itertools.permutations(strides)])
    firsts = np.flatnonzero((grid < side).all(axis=1))
    corners = (firsts[:, None, None] + paths).astype(np.uint32)
    data = library.init(
        Tetrahedra,
        "tetrahedra",
        positions=View(positions.ctypes.data, len(positions), 0, FLOAT64),
        indices=View(corners.ctypes.data, corners.size, 0, UINT32),
    )
    mesh = Handle()
    library.call("mesh_from_tetrahedra", byref(data), byref(mesh))
    mesh.own(library.c.meshfix_mesh_release)
    return mesh


def overlay(library: Library, meshes: list[Handle], *, with_mesh: bool) -> Outcome:
    """The volumes alone, or the certified mesh too."""
    made, mesh, reports = Handle(), Handle(), [library.init(Report, "report") for _ in range(2)]
    if with_mesh:
        library.call("overlay_create", *meshes, None, byref(made), byref(reports[0]))
        made.own(library.c.meshfix_overlay_release)
        library.call("overlay_mesh", made, None, byref(mesh), byref(reports[1]))
        mesh.own(library.c.meshfix_mesh_release)
    else:
        library.call("overlay_volumes", *meshes, None, byref(made), byref(reports[0]))
        made.own(library.c.meshfix_volumes_release)
    faces, seconds = reports[0].exact_triangles, sum(report.seconds for report in reports)
    figures = {
        "seconds": seconds,
        "peak MB": 1e-6 * max(report.peak_memory for report in reports),
        "thousand faces/s": 1e-3 * faces / seconds,
        "the paper's on 16 cores": 1e-3 * PAPER_FACES_A_SECOND,
    }
    return Outcome(lambda: float(faces), faces, lambda: figures, (made, mesh))


def start(job: Job, *, with_mesh: bool) -> Trial:
    """The first mesh has twice as many cells as the second."""
    library = Library(job.build, job.threads)
    cells = job.workload.triangle_count // TRIANGLES_A_CELL + 1
    meshes = [lattice(library, cells, 2), lattice(library, (cells + 1) // 2, 4)]
    return lambda _: overlay(library, meshes, with_mesh=with_mesh)


SECTION = Section(
    f"Overlay of tetrahedra, a cell for each {TRIANGLES_A_CELL} triangles against half as many",
    lambda workload: workload.is_pair and workload.triangle_count <= MOST_TRIANGLES,
    (
        Contestant("meshfix", "meshfix", partial(start, with_mesh=True)),
        Contestant("meshfix, volumes", "meshfix", partial(start, with_mesh=False)),
    ),
)


def main() -> None:
    """Prints the figures of one overlay."""
    parser = argparse.ArgumentParser(description="Times one overlay of two tetrahedral meshes.")
    parser.add_argument("build", type=Path, help="the folder that holds libmeshfix.so")
    parser.add_argument("cells", type=int, nargs=2, help="of each mesh, at least")
    parser.add_argument("--volumes", action="store_true", help="build no mesh")
    parser.add_argument("--threads", type=int, default=0, help="0 for all")
    arguments = parser.parse_args()
    library = Library(arguments.build, arguments.threads)
    meshes = [lattice(library, cells, 2 * k + 2) for k, cells in enumerate(arguments.cells)]
    outcome = overlay(library, meshes, with_mesh=not arguments.volumes)
    figures = ", ".join(f"{name} {value:.1f}" for name, value in outcome.profile().items())
    sys.stdout.write(f"faces {outcome.count}, {figures}\n")


if __name__ == "__main__":
    main()
