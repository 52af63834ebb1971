"""Booleans of two prepared operands, the second of which moves a little before each call."""

from collections.abc import Callable

import engines
import numpy as np
from contest import Contestant, Job, Outcome, Section, Trial
from library import Library, Options
from numpy.typing import NDArray
from shapes import rotation


def placements(job: Job) -> Callable[[int], NDArray[np.float64]]:
    """A rigid 4x4 matrix for each round, which moves the operand by about 1% of its size."""
    positions = job.workload.operands()[1].positions
    centre, extent = positions.mean(axis=0), np.ptp(positions, axis=0)
    matrices = [np.eye(4) for _ in range(16)]
    for seed, matrix in enumerate(matrices):
        matrix[:3, :3] = rotation(seed, 0.02)
        matrix[:3, 3] = centre - matrix[:3, :3] @ centre + 0.01 * extent
    return lambda turn: matrices[turn % len(matrices)]


def meshfix(job: Job) -> Trial:
    """Preparing checks each operand once, so the calls need not assume anything."""
    placement = placements(job)
    library = Library(job.build, job.threads)
    options = library.init(Options, "options")
    meshes = [library.mesh(operand) for operand in job.workload.operands()]
    for mesh in meshes:
        library.call("mesh_prepare", mesh)

    def trial(turn: int) -> Outcome:
        made = library.operate(job.workload.operation, meshes, options, placement(turn))
        return engines.our_outcome(job, library, *made)

    return trial


def trueform(job: Job) -> Trial:
    """With its trees and its adjacency built beforehand."""
    placement = placements(job)
    meshes = [engines.trueform_prepared(mesh) for mesh in job.workload.operands()]

    def trial(turn: int) -> Outcome:
        meshes[1].transformation = placement(turn)
        return engines.trueform_operate(job, meshes)

    return trial


SECTION = Section(
    "Prepared operands, one moved each call",
    lambda workload: workload.is_pair,
    (Contestant("meshfix", "meshfix", meshfix), Contestant("trueform", "trueform", trueform)),
)
