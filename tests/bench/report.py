"""The results as Markdown tables, as JSON, and as one chart."""

import importlib
import json
import math
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from contest import Contestant, Record, Section


@dataclass(frozen=True)
class Results:
    """For each workload of a section, a record for each contestant in order."""

    name: str
    section: Section
    rows: dict[str, list[Record]]


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    """Markdown that is aligned as plain text too; nothing if there are no rows."""
    if not rows:
        return ""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    lines = [
        " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in (header, rule, *rows)
    ]
    return f"{title}\n\n" + "".join(f"| {line} |\n" for line in lines) + "\n"


def grid(results: Results, title: str, cell: Callable[[Record], str]) -> str:
    """Workloads down and contestants across."""
    header = ["workload", *(contestant.name for contestant in results.section.contestants)]
    return table(title, header, [[name, *map(cell, row)] for name, row in results.rows.items()])


def time_cell(record: Record) -> str:
    """A wrong result shows its time too."""
    if record.failure == "wrong":
        return f"wrong ({figure(record.median)})"
    return record.failure or figure(record.median)


def rivals(results: Results, ours: Contestant) -> Iterator[tuple[str, list[Contestant]]]:
    """Those to compare with: each peer, the best of them, and our rows on fewer threads."""
    contestants = results.section.contestants
    peers = [contestant for contestant in contestants if not contestant.is_ours]
    if len(peers) > 1:
        yield "fastest peer", peers
    yield from ((peer.name, [peer]) for peer in peers)
    yield from ((c.name, [c]) for c in contestants if c.threads and c.start == ours.start)


def ratio_table(results: Results, ours: Contestant) -> str:
    """The rival's time over ours, wherever both are right."""
    columns: dict[str, dict[str, float]] = {}
    for label, group in rivals(results, ours):
        columns[label] = {}
        for name, records in results.rows.items():
            times = {record.contestant: record.median for record in records if not record.failure}
            theirs = [times[rival] for rival in group if rival in times]
            if theirs and ours in times:
                columns[label][name] = min(theirs) / times[ours]
    columns = {label: ratios for label, ratios in columns.items() if ratios}
    if not columns:
        return ""
    rows = [
        [name, *(figure(ratios[name]) if name in ratios else "-" for ratios in columns.values())]
        for name in results.rows
    ]
    means = [figure(statistics.geometric_mean(ratios.values())) for ratios in columns.values()]
    title = f"How many times as fast {ours.name} is:"
    return table(title, ["workload", *columns], [*rows, ["geometric mean", *means]])


def profile_table(results: Results, index: int) -> str:
    """What a contestant reported of its last call."""
    profiles = {
        name: row[index].profile for name, row in results.rows.items() if row[index].profile
    }
    fullest_first = sorted(profiles.values(), key=len, reverse=True)
    keys = list(dict.fromkeys(key for profile in fullest_first for key in profile))
    rows = [[name, *(f"{p.get(key, 0):.2f}" for key in keys)] for name, p in profiles.items()]
    title = f"Stage times of {results.section.contestants[index].name}, and who settles predicates:"
    return table(title, ["workload", *keys], rows)


def markdown(results: Results) -> str:
    """All the tables of a section."""
    ours = [
        (i, c) for i, c in enumerate(results.section.contestants) if c.is_ours and not c.threads
    ]
    notes = [
        f"- {name}, {record.contestant.name}: {record.failure}, {record.message.splitlines()[0]}\n"
        for name, records in results.rows.items()
        for record in records
        if record.message
    ]
    memory = "Peak resident megabytes in the first call, with the inputs, without the interpreter:"
    return "".join(
        [
            f"## {results.section.title}\n\n",
            grid(results, "Median seconds:", time_cell),
            *(ratio_table(results, contestant) for _, contestant in ours),
            grid(results, memory, lambda r: f"{r.megabytes:.0f}" if r.seconds else "-"),
            grid(results, "Size of the result:", lambda r: f"{r.count:,}" if r.seconds else "-"),
            *(profile_table(results, index) for index, _ in ours),
            *notes,
            "\n" if notes else "",
        ]
    )


def write_json(everything: list[Results], path: Path) -> None:
    """Every time and fact, one object for each record."""
    records = [
        {"section": results.name, "workload": name}
        | vars(record)
        | {"contestant": record.contestant.name}
        | {"measure": record.measure if math.isfinite(record.measure) else None}
        for results in everything
        for name, row in results.rows.items()
        for record in row
    ]
    path.write_text(json.dumps(records, indent=1) + "\n", encoding="utf-8")


def draw_chart(everything: list[Results], path: Path) -> None:
    """A panel for each section, with a mark for each right result."""
    # Imported here, or every worker would load it too.
    plotting = importlib.import_module("matplotlib.figure")
    heights = [0.3 * len(results.rows) + 0.9 for results in everything]
    chart = plotting.Figure(figsize=(9, sum(heights) + 0.4), layout="constrained")
    panels = chart.subplots(len(everything), squeeze=False, sharex=True, height_ratios=heights)
    styles: dict[str, int] = {}
    for panel, results in zip(panels[:, 0], everything, strict=True):
        for index, contestant in enumerate(results.section.contestants):
            records = [row[index] for row in results.rows.values()]
            style = styles.setdefault(contestant.name, len(styles))
            panel.plot(
                [math.nan if record.failure else record.median for record in records],
                range(len(records)),
                "o" if contestant.is_ours else "sD^v"[style % 4],
                color=f"C{style % 10}",
                fillstyle="full" if contestant.is_ours else "none",
                label=contestant.name,
            )
        panel.set_xscale("log")
        panel.set_yticks(range(len(results.rows)), list(results.rows))
        panel.set_ylim(len(results.rows) - 0.5, -0.5)
        panel.set_title(results.section.title, loc="left")
        panel.grid(alpha=0.3)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    panels[-1, 0].set_xlabel("median seconds (no mark: failed, wrong or out of time)")
    chart.savefig(path)
