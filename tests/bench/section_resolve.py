"""Resolving soups. Manifold and MeshLib have no such call."""

from collections.abc import Mapping

import engines
from contest import TOLERANCE, Contestant, Section
from workloads import Workload


def changed_area(workload: Workload, areas: Mapping[Contestant, float]) -> list[Contestant]:
    """Those who gained area, or lost more than the first listed did.

    An engine may keep one copy of coincident faces or all, so there is no single right area.
    """
    most = sum(operand.area() for operand in workload.operands())
    least = min(most, next(iter(areas.values())))
    return [
        contestant
        for contestant, area in areas.items()
        if not least * (1 - TOLERANCE) <= area <= most * (1 + TOLERANCE)
    ]


SECTION = Section(
    "Resolve",
    lambda workload: workload.operation == "resolve",
    (
        Contestant("meshfix", "meshfix", engines.meshfix),
        Contestant("meshfix-1-thread", "meshfix", engines.meshfix, threads=1),
        Contestant("trueform", "trueform", engines.trueform),
        Contestant("libigl", "igl.copyleft.cgal", engines.libigl),
    ),
    changed_area,
)
