"""Turns results into Markdown tables and a chart."""
import re
from dataclasses import dataclass, field
from statistics import median, median_low
from typing import Iterable, Iterator, Sequence

from launcher.pc import LaunchError

from .measure import Result
from .workloads import BARE, LINUX, PITLAND, WORKLOADS

NAMES = {PITLAND: "Pitland", LINUX: "Linux", BARE: "bare loop"}
COLOURS = {PITLAND: "#0b6bcb", LINUX: "#d9822b", BARE: "#8a939c"}
MOST_GROWTH = 13

Results = dict[str, dict[str, Result]]  # by workload, then by system or policy


@dataclass
class Figures:
    setting: str
    results: Results = field(default_factory=dict)
    idle: dict[str, float] = field(default_factory=dict)
    echo: dict[str, list[float]] = field(default_factory=dict)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = list(rows)
    lines = [heads, ["---"] * len(heads), *body] if body else []
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def targets(results: Results) -> Iterator[tuple[str, str, str, str]]:
    def row(title: str, target: str, value: str, met: bool) -> tuple[str, str, str, str]:
        return title, target, value, "met" if met else "**missed**"

    for name, by_system in results.items():
        work, ours = WORKLOADS[name], by_system.get(PITLAND)
        if not ours:
            continue
        if work.of_ceiling and BARE in by_system:
            share = by_system[BARE].median / ours.median
            yield row(work.title, f"{work.of_ceiling:.0%} of the bare loop's speed",
                      f"{share:.1%}", share >= work.of_ceiling)
        if work.times_linux and LINUX in by_system:
            ratio = by_system[LINUX].median / ours.median
            yield row(work.title, f"{work.times_linux} x Linux's speed", f"{ratio:.1f} x",
                      ratio >= work.times_linux)
        if work.most_moved:
            ratio = max(ours.moved) / ours.asked
            yield row(work.title, f"at most {work.most_moved} x the bytes asked for",
                      f"{ratio:.2f} x", ratio <= work.most_moved)
        if whole := results.get(work.tenth_of, {}).get(PITLAND):
            ratio = whole.median / ours.median
            yield row(WORKLOADS[work.tenth_of].title,
                      f"at most {MOST_GROWTH} x the time of a tenth of it", f"{ratio:.1f} x",
                      ratio <= MOST_GROWTH)


def _details(results: Results) -> Iterator[list[str]]:
    for name, by_system in results.items():
        for index, (system, result) in enumerate(by_system.items()):
            counts = ["", "", ""]
            if result.moved:
                counts = [f"{result.commands:,}", f"{median_low(result.interrupts):,}",
                          f"{median_low(result.moved) / result.asked:.2f}"]
            yield ["" if index else WORKLOADS[name].title, NAMES[system], f"{result.median:.3f}",
                   f"{min(result.seconds):.3f} to {max(result.seconds):.3f}", *counts]


def tables(figures: Figures) -> str:
    memory = {WORKLOADS[name].title: each[PITLAND].memory
              for name, each in figures.results.items() if PITLAND in each}
    return "\n".join(filter(None, [
        figures.setting + "\n",
        _table(["Work", "Target", "Measured", "Verdict"], targets(figures.results)),
        _table(["Work", "System", "Median, s", "Range, s", "Commands", "Interrupts",
                "Bytes moved / asked"], _details(figures.results)),
        _table(["Pitland's memory after", "Cache, KiB", "Rest of the heap, KiB"],
               ([title, f"{kib['cache']:,}", f"{kib['heap'] - kib['cache']:,}"]
                for title, kib in memory.items() if kib)),
        _table(["Idle at the prompt", "Share of one host core"],
               ([NAMES[system], f"{share:.1%}"] for system, share in figures.idle.items())),
        _table(["Pitland's echo of a key during", "Median, ms", "Worst, ms"],
               ([f"a background read by {mode}", f"{median(delays) * 1000:.1f}",
                 f"{max(delays) * 1000:.1f}"] for mode, delays in figures.echo.items())),
    ]))


def lever_table(figures: Figures) -> str:
    """The first entry of each workload is the one with every policy on."""
    def cell(by_policy: dict[str, Result], policy: str) -> str:
        seconds = by_policy[policy].median
        return f"{seconds:.3f} s ({seconds / next(iter(by_policy.values())).median:.1f} x)"

    results = figures.results
    return figures.setting + "\n\n" + _table(
        ["Switched off", *(WORKLOADS[name].title for name in results)],
        ([policy, *(cell(each, policy) for each in results.values())]
         for policy in next(iter(results.values()), {})))


def chart(results: Results) -> str:
    width, left, longest, line = 720, 100, 520, 20
    parts, y = ['<text x="16" y="26">Median seconds in QEMU. Shorter is better; '
                'each group has its own scale.</text>'], 36
    for name, by_system in results.items():
        if WORKLOADS[name].tenth_of:
            continue
        y += line + 8
        parts.append(f'<text x="16" y="{y}" font-weight="bold">{WORKLOADS[name].title}</text>')
        slowest = max(result.median for result in by_system.values())
        for system, result in by_system.items():
            y += line
            length = max(1, round(longest * result.median / slowest))
            parts.append(f'<text x="{left - 8}" y="{y}" text-anchor="end">{NAMES[system]}</text>'
                         f'<rect x="{left}" y="{y - 12}" width="{length}" height="15" '
                         f'fill="{COLOURS[system]}"/>'
                         f'<text x="{left + length + 6}" y="{y}">{result.median:.3f} s</text>')
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y + line}" '
        'font-family="sans-serif" font-size="13" fill="#1c2126">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])


def with_section(page: str, name: str, text: str) -> str:
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
    page, found = re.subn(f"{start}.*?{end}", lambda _: f"{start}\n{text}\n{end}", page,
                          flags=re.DOTALL)
    if found != 1:
        raise LaunchError(f"the page needs exactly one section from {start.strip()} to {end}")
    return page
