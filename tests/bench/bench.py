"""Times libmeshfix beside other engines, from arrays in to arrays out."""

import argparse
import importlib
import os
import sys
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

import report
import shapes
from contest import Job, Section
from race import Limits, race
from workloads import Workload, open_workload


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="NAMES are shell patterns, separated by commas.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add("--build", type=Path, default=Path("build"), help="the folder that holds libmeshfix.so")
    add("--workloads", type=Path, help="a folder of workloads, instead of the generated ones")
    add("--only", default="*", metavar="NAMES", help="the workloads to run")
    add("--sections", default="*", metavar="NAMES", help="the sections to run")
    add("--contestants", default="*", metavar="NAMES", help="the contestants to run")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)), help="for every contestant")
    add("--repeats", type=int, default=5, help="calls after the one that warms up")
    add("--budget", type=float, default=2, help="seconds after which a contestant stops repeating")
    add("--timeout", type=float, default=10, help="seconds after which a call is given up")
    arguments = parser.parse_args()
    if (
        arguments.threads < 1
        or arguments.repeats < 0
        or min(arguments.budget, arguments.timeout) < 0
    ):
        parser.error("--threads must be positive, and the limits must not be negative")
    return arguments


def matches(name: str, patterns: str) -> bool:
    """Whether a filter lets the name through."""
    return any(fnmatch(name, pattern) for pattern in patterns.split(","))


def chosen_sections(arguments: argparse.Namespace) -> dict[str, Section]:
    """The sections that have a contestant left after the filters."""
    sections = {}
    for path in sorted(Path(__file__).parent.glob("section_*.py")):
        name = path.stem.removeprefix("section_")
        if matches(name, arguments.sections):
            section = importlib.import_module(path.stem).SECTION
            chosen = tuple(c for c in section.contestants if matches(c.name, arguments.contestants))
            if chosen:
                sections[name] = replace(section, contestants=chosen)
    return sections


def chosen_workloads(arguments: argparse.Namespace, output: Path) -> list[Workload]:
    """The smallest comes first."""
    root = arguments.workloads or output / "workloads"
    if not arguments.workloads:
        shapes.generate(root)
    folders = [op.parent for op in root.glob("*/op") if matches(op.parent.name, arguments.only)]
    workloads = [open_workload(folder, output / "arrays") for folder in folders]
    return sorted(workloads, key=lambda workload: (workload.triangle_count, workload.name))


def main() -> int:
    """Returns 1 if the library failed on a workload, and 2 if there was nothing to run."""
    arguments = parse_arguments()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or NumPy's idle threads would spin in the workers
    output = arguments.build / "bench"
    limits = Limits(arguments.repeats, arguments.budget, arguments.timeout)
    workloads = chosen_workloads(arguments, output)
    everything = []
    for name, section in chosen_sections(arguments).items():
        results = report.Results(name, section, {})
        for workload in filter(section.accepts, workloads):
            records = race(section, Job(workload, arguments.threads, arguments.build), limits)
            results.rows[workload.name] = records
            times = ", ".join(f"{r.contestant.name} {report.time_cell(r)}" for r in records)
            sys.stderr.write(f"{name} {workload.name}: {times}\n")
        if results.rows:
            everything.append(results)
    if not everything:
        sys.stderr.write("No workload, section and contestant match.\n")
        return 2

    text = f"Threads: {arguments.threads}\n\n" + "".join(map(report.markdown, everything))
    (output / "results.md").write_text(text, encoding="utf-8")
    report.write_json(everything, output / "results.json")
    report.draw_chart(everything, output / "chart.svg")
    sys.stdout.write(f"\n{text}Wrote results.md, results.json and chart.svg to {output}\n")
    records = [record for results in everything for row in results.rows.values() for record in row]
    return int(any(record.failure and record.contestant.is_ours for record in records))


if __name__ == "__main__":
    sys.exit(main())
