"""What a section of the benchmark declares.

A file section_NAME.py that defines SECTION is found by its name. Its start functions run in worker
processes, so they are top-level functions or partials of them, and import their engine themselves.
"""

import math
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from workloads import Workload

# Wide enough for engines that work in float32.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Job:
    """What a contestant is asked to do."""

    workload: Workload
    threads: int
    build: Path


@dataclass(frozen=True)
class Outcome:
    """The result of one call. It is measured and released after the clock has stopped."""

    measure: Callable[[], float]  # a number on which right results agree, such as the volume
    count: int  # of triangles, or whatever else was made
    profile: Callable[[], Mapping[str, float]] = dict
    keeps: object = None


# One timed call, given the number of the round.
Trial = Callable[[int], Outcome]


@dataclass(frozen=True)
class Contestant:
    """One row. Whatever `start` does before it returns its trial is not timed."""

    name: str
    engine: str  # "meshfix", or the module to import before memory is first measured
    start: Callable[[Job], Trial]
    threads: int | None = None  # instead of the run's

    @property
    def is_ours(self) -> bool:
        """Whether this is the library itself."""
        return self.engine == "meshfix"


def agree(first: float, second: float) -> bool:
    """Whether two measures are of the same shape."""
    return math.isclose(first, second, rel_tol=TOLERANCE)


def outvoted(_: Workload, measures: Mapping[Contestant, float]) -> list[Contestant]:
    """Those who differ from the measure that most engines give. A tie goes to the first listed."""

    def votes(value: float) -> int:
        return len({other.engine for other, measure in measures.items() if agree(measure, value)})

    reference = max(measures.values(), key=votes)
    return [contestant for contestant, value in measures.items() if not agree(value, reference)]


@dataclass(frozen=True)
class Section:
    """One table of the report."""

    title: str
    accepts: Callable[[Workload], bool]
    contestants: tuple[Contestant, ...]
    find_wrong: Callable[[Workload, Mapping[Contestant, float]], list[Contestant]] = outvoted


@dataclass
class Record:
    """How one contestant did on one workload."""

    contestant: Contestant
    seconds: list[float] = field(default_factory=list)
    failure: str = ""  # timeout, crash, error or wrong
    message: str = ""
    measure: float = math.nan
    count: int = 0
    megabytes: float = 0
    profile: Mapping[str, float] = field(default_factory=dict)

    @property
    def median(self) -> float:
        """The first call warms up, and counts only if it is the only one."""
        return statistics.median(self.seconds[1:] or self.seconds)
