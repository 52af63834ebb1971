"""Xiao et al.'s test: how far the ray-cast union of a model and a turned copy is from the exact.

Both results are sampled at every vertex and at the centroid of every triangle, and measured against
the other's surface. Distances are over the diagonal of the model's bounds.
"""

import argparse
import os
import sys
from ctypes import byref
from importlib import import_module
from pathlib import Path

import numpy as np
from library import Handle, Library, Options
from numpy.typing import NDArray
from shapes import rotation
from workloads import Mesh

RAYCAST, NEAREST = 1, 2
BAND = 1e-5


def samples_of(mesh: Mesh) -> NDArray[np.float64]:
    """The vertices and the centroids."""
    return np.vstack([mesh.positions, mesh.positions[mesh.triangles].mean(axis=1)])


def distance(first: Mesh, second: Mesh) -> float:
    """From the furthest sample of the first to the second. Most samples are shared by both."""
    samples = samples_of(first)
    gaps, _ = import_module("scipy.spatial").KDTree(samples_of(second)).query(samples)
    apart = gaps > 1e-7 * BAND * np.ptp(samples, axis=0).max()
    if apart.any():
        squares, _, _ = import_module("igl").point_mesh_squared_distance(
            samples[apart], second.positions, second.triangles.astype(np.int64)
        )
        gaps[apart] = np.sqrt(squares)
    return float(gaps.max())


def is_closed(mesh: Mesh) -> bool:
    """Whether every edge runs as often one way as the other."""
    start = mesh.triangles.astype(np.uint64)
    end = np.roll(start, 1, axis=1)
    return np.array_equal(np.sort(start << 32 | end, None), np.sort(end << 32 | start, None))


def error_of(library: Library, path: Path, seed: int, reach: float) -> float | None:
    """None if the method fell back, and infinity if its result is open."""
    model = Handle()
    library.call("read_file", os.fsencode(path), None, byref(model))
    model.own(library.c.meshfix_mesh_release)
    positions = library.arrays(model).positions
    centre, turn = (positions.min(axis=0) + positions.max(axis=0)) / 2, rotation(seed, reach)
    place = np.column_stack([turn, centre - turn @ centre])
    options = library.init(Options, "options", method=RAYCAST)
    preview, report = library.operate("union", [model, model], options, place)
    if report.fell_back:
        return None
    options = library.init(Options, "options", rounding=NEAREST)
    exact, _ = library.operate("union", [model, model], options, place)
    ours, theirs = library.arrays(preview), library.arrays(exact)
    furthest = max(distance(ours, theirs), distance(theirs, ours)) if is_closed(ours) else np.inf
    return furthest / float(np.linalg.norm(np.ptp(positions, axis=0)))


def main() -> None:
    """Prints a line a model, and the totals."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path, help="clean closed meshes")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--reach", type=float, default=2, help="about the angle, in radians")
    arguments = parser.parse_args()
    library = Library(arguments.build, 0)
    errors = []
    for seed, path in enumerate(arguments.models):
        error = error_of(library, path, seed, arguments.reach)
        sys.stdout.write(f"{path.name}: {'fell back' if error is None else f'{error:.1e}'}\n")
        errors += [] if error is None else [error]
    sys.stdout.write(
        f"{len(errors)} of {len(arguments.models)} without fallback, "
        f"{sum(error <= BAND for error in errors)} of those within {BAND}, "
        f"the worst {max(errors, default=0):.1e}\n"
    )


if __name__ == "__main__":
    main()
