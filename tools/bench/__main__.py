"""Measures Pitland beside Linux and a bare loop. Run it as: make bench BENCH_ARGS='...'"""
import argparse
import dataclasses
import json
import os
import platform
import re
import sys
from pathlib import Path

from launcher.pc import LaunchError

from . import peers, report
from .measure import Result, Trial
from .workloads import BARE, LINUX, PITLAND, SYSTEMS, WORKLOADS, mastered

PAGE = Path(__file__).parents[2] / "docs/performance.md"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    names = [*WORKLOADS, "idle", "echo"]
    parser.add_argument("--build", type=Path, default=Path("build"), help="holds pitland.iso")
    parser.add_argument("--workloads", nargs="+", choices=names, default=names, metavar="NAME",
                        help=f"any of: {', '.join(names)}")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, default=SYSTEMS)
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each (5)")
    parser.add_argument("--linux-runs", type=int, help="fewer for Linux, which takes longest")
    parser.add_argument("--memory", type=int, default=128, metavar="MIB")
    parser.add_argument("--levers", action="store_true",
                        help="instead, measure Pitland with each policy off in turn")
    parser.add_argument("--write-docs", action="store_true", help=f"update docs/{PAGE.name}")
    options = parser.parse_args()
    options.linux_runs = options.runs if options.linux_runs is None else options.linux_runs
    if not 1 <= options.linux_runs <= options.runs:
        parser.error("--runs must be at least 1, and --linux-runs from 1 to --runs")
    if options.levers:
        options.systems = [PITLAND]
    return options


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder: Path = options.build / "bench"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.images = {PITLAND: options.build / "pitland.iso"}
        for system, build in ((LINUX, peers.linux_image), (BARE, peers.bare_image)):
            if system in options.systems:
                self.images[system] = build(self.folder)
        self.works = [work for name, work in WORKLOADS.items() if name in options.workloads]
        self.figures = report.Figures(self.setting())

    def setting(self) -> str:
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        qemu = peers.output_of("qemu-system-i386", "--version").split()[3]
        text = (f"Host: {model[1] if model else platform.machine()}, {os.cpu_count()} cores. "
                f"QEMU {qemu} without KVM, {self.options.memory} MiB. "
                f"Timed runs of each: {self.options.runs}")
        if LINUX in self.images:
            version = peers.linux_kernel(self.folder).name.removeprefix("vmlinuz-")
            text += f"; of Linux {version}: {self.options.linux_runs}"
        return text + "."

    def trial(self, system: str, name: str) -> Trial:
        work = WORKLOADS[name]
        return Trial(system, self.images[system], work, mastered(work.disc, self.folder),
                     self.options.memory)

    def in_turns(self, trials: dict[str, Trial]) -> dict[str, Result]:
        results = {label: Result() for label in trials}
        for run in range(self.options.runs):
            for label, trial in trials.items():
                if trial.system != LINUX or run < self.options.linux_runs:
                    trial.time(results[label])
                    print(f"  {trial.work.name:11}{label:14}{results[label].seconds[-1]:8.3f} s",
                          flush=True)
        return results

    def compare(self) -> None:
        chosen = self.options.systems
        for work in self.works:
            trials = {each: self.trial(each, work.name) for each in work.systems if each in chosen}
            if not trials:
                continue
            results = self.figures.results[work.name] = self.in_turns(trials)
            if work.path:
                for system, trial in trials.items():
                    trial.inspect(results[system])
        if "idle" in self.options.workloads:
            self.figures.idle = {system: self.trial(system, "boot").idle_share()
                                 for system in chosen if system != BARE}
        if "echo" in self.options.workloads and PITLAND in chosen:
            self.figures.echo = {"DMA": self.trial(PITLAND, "big").echo_delays(),
                                 "PIO": self.trial(PITLAND, "pio").echo_delays()}

    def try_levers(self) -> None:
        policies = self.trial(PITLAND, "boot").policies()
        for work in self.works:
            # Without the name index, the full directory would take minutes.
            if work.name in ("big", "tree", "flat-tenth", "random"):
                plain = self.trial(PITLAND, work.name)
                self.figures.results[work.name] = self.in_turns({"nothing": plain} | {
                    f"`{policy}`": dataclasses.replace(plain, policies_off=[policy])
                    for policy in policies})

    def run(self) -> None:
        if self.options.levers:
            self.try_levers()
            section, text = "levers", report.lever_table(self.figures)
        else:
            self.compare()
            section, text = "figures", report.tables(self.figures)
            for folder in [self.folder] + [PAGE.parent] * self.options.write_docs:
                (folder / "performance.svg").write_text(report.chart(self.figures.results))
        print(f"\n{text}")
        (self.folder / f"{section}.md").write_text(text)
        (self.folder / f"{section}.json").write_text(json.dumps(dataclasses.asdict(self.figures)))
        if self.options.write_docs:
            PAGE.write_text(report.with_section(PAGE.read_text(), section, text))


if __name__ == "__main__":
    try:
        Bench(parse_arguments()).run()
    except LaunchError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted")
