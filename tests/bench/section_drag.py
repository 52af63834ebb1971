"""A small ball is dragged through a large prepared part, and subtracted from it at each place."""

from collections.abc import Mapping
from importlib import import_module

import engines
import numpy as np
from contest import Contestant, Job, Outcome, Section, Trial, outvoted
from library import Library, Options
from numpy.typing import NDArray
from shapes import sphere
from workloads import Mesh, Workload

LARGE = 100_000  # triangles


def part_and_tool(job: Job) -> tuple[Mesh, Mesh]:
    """The workload's first operand, and a ball of about 1,000 triangles, a twentieth as wide."""
    part = job.workload.operands()[0]
    positions, triangles = sphere(float(np.ptp(part.positions, axis=0).max()) / 40, 32)
    return part, Mesh(np.ascontiguousarray(positions), triangles.astype(np.uint32))


def placement(part: Mesh, turn: int) -> NDArray[np.float64]:
    """To a vertex of the part."""
    matrix = np.eye(4)
    matrix[:3, 3] = part.positions[(turn + 1) * 7919 % len(part.positions)]
    return matrix


def meshfix(job: Job) -> Trial:
    """With every check, which preparing has done."""
    part, tool = part_and_tool(job)
    library = Library(job.build, job.threads)
    options = library.init(Options, "options")
    meshes = [library.mesh(part), library.mesh(tool)]
    for mesh in meshes:
        library.call("mesh_prepare", mesh)

    def trial(turn: int) -> Outcome:
        made = library.operate("difference", meshes, options, placement(part, turn))
        return engines.our_outcome(job, library, *made)

    return trial


def trueform(job: Job) -> Trial:
    """With its trees and its adjacency built beforehand."""
    part, tool = part_and_tool(job)
    tf = import_module("trueform")
    meshes = [engines.trueform_prepared(mesh) for mesh in (part, tool)]

    def trial(turn: int) -> Outcome:
        meshes[1].transformation = placement(part, turn)
        made = tf.boolean_difference(*meshes)
        triangles, positions = made[0]
        return engines.outcome(job, Mesh(positions, triangles), made)

    return trial


def copy(job: Job) -> Trial:
    """The yardstick: the part's positions and triangles, copied by one thread."""
    part, _ = part_and_tool(job)
    return lambda _: engines.outcome(job, Mesh(part.positions.copy(), part.triangles.copy()))


def find_wrong(workload: Workload, measures: Mapping[Contestant, float]) -> list[Contestant]:
    """The copy cuts nothing, and has no vote."""
    cuts = {c: value for c, value in measures.items() if c.start is not copy}
    return outvoted(workload, cuts) if cuts else []


SECTION = Section(
    "A small tool dragged through a prepared part",
    lambda workload: workload.is_pair and workload.triangle_count > LARGE,
    (
        Contestant("meshfix", "meshfix", meshfix),
        Contestant("trueform", "trueform", trueform),
        Contestant("copy", "numpy", copy),
    ),
    find_wrong,
)
