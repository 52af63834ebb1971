"""Booleans. The peers assume clean operands, as meshfix-clean does; meshfix checks everything."""

from functools import partial

import engines
from contest import Contestant, Section

SECTION = Section(
    "Booleans",
    lambda workload: workload.operation != "resolve",
    (
        Contestant("meshfix", "meshfix", engines.meshfix),
        Contestant("meshfix-clean", "meshfix", partial(engines.meshfix, assume_clean=1)),
        Contestant("meshfix-1-thread", "meshfix", engines.meshfix, threads=1),
        Contestant("trueform", "trueform", engines.trueform),
        Contestant("manifold", "manifold3d", engines.manifold),
        Contestant("meshlib", "meshlib.mrmeshpy", engines.meshlib),
        Contestant("libigl", "igl.copyleft.cgal", engines.libigl),
    ),
)
