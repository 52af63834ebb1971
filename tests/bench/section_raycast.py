"""The ray-cast method beside the exact one at its quickest, from arrays and on prepared meshes."""

from collections.abc import Mapping
from functools import partial

import engines
from contest import Contestant, Job, Outcome, Section, Trial, agree
from library import Library, Options
from section_prepared import placements
from workloads import Workload

EXACT, RAYCAST = 0, 1


def contestant(job: Job, *, method: int, prepared: bool) -> Trial:
    """The second operand of a prepared pair moves each call. Falling back counts as an error."""
    placement = placements(job)
    library = Library(job.build, job.threads)
    options = library.init(Options, "options", method=method, assume_clean=1)
    operands = job.workload.operands()
    kept = [library.mesh(operand) for operand in operands if prepared]
    for mesh in kept:
        library.call("mesh_prepare", mesh)

    def trial(turn: int) -> Outcome:
        meshes = kept or [library.mesh(operand) for operand in operands]
        moved = placement(turn) if prepared else None
        result, report = library.operate(job.workload.operation, meshes, options, moved)
        if report.fell_back:
            message = "fell back to the exact method"
            raise RuntimeError(message)
        return engines.our_outcome(job, library, result, report)

    return trial


ROWS = {
    f"{name}{'-prepared' * prepared}": partial(contestant, method=method, prepared=prepared)
    for prepared in (False, True)
    for name, method in (("exact", EXACT), ("raycast", RAYCAST))
}


def accepts(workload: Workload) -> bool:
    """A mesh against itself is all coplanar, which is the exact method's work."""
    return workload.is_pair and not workload.name.startswith("identical")


def unlike_exact(_: Workload, measures: Mapping[Contestant, float]) -> list[Contestant]:
    """Each ray-cast row answers to the exact row with the same operands."""
    by_name = {row.name: measure for row, measure in measures.items()}
    return [
        row
        for row, measure in measures.items()
        if not agree(measure, by_name.get(row.name.replace("raycast", "exact"), measure))
    ]


SECTION = Section(
    "Ray-cast previews",
    accepts,
    tuple(Contestant(name, "meshfix", start) for name, start in ROWS.items()),
    unlike_exact,
)
