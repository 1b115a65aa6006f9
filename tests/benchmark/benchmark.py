#!/usr/bin/env python3
"""Times stabcheck and each peer on PATH (spin, rumur, NuSMV, protocon, prism) on like questions.

Prints a Markdown table for each suite, a line at a time. Time is the wall clock of the whole
process; the peers' compile steps are left out. A peer's ratios are its figures over ours, so above
1 we are ahead. With --release, an earlier stabcheck is a peer on every row.
Exit status: 0, or 1 if verdicts, counts or worst cases disagree or a run broke before its cap, or 3
if one of ours reached its cap or a run was left out for lack of time.
"""
from __future__ import annotations

import argparse
import fnmatch
import math
import os
import platform
import shlex
import shutil
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Callable, Sequence

import checkers
from checkers import HOLDS, INCOMPLETE, Answer, Attempt, Peer, Setup
from measure import Run, measure
from rows import Row
from suites import full_suites, listed_rows, tiny_suites

COLUMNS = ["work", "checker", "verdict", "states", "time", "peak memory", "time ratio",
           "memory ratio", "remark"]
# What stabcheck gets, after its own timeout, to write its report.
GRACE_SECONDS = 5
RELEASE = "release"


@dataclass(frozen=True)
class Result:
    run: Run
    answer: Answer
    label: str
    # Whether stabcheck reached its cap. Its time is then the cap, and its memory a lower bound.
    cut: bool = False

    @property
    def capped(self) -> bool:
        return self.cut or self.run.capped

    @property
    def decided(self) -> bool:
        return self.answer.verdict != INCOMPLETE


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def print_line(cells: list[str]) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def ratios(result: Result, ours: Result) -> list[str]:
    if not ours.decided or not (result.decided or result.capped):
        return ["", ""]
    times = figure(result.run.seconds / ours.run.seconds)
    if result.capped or not result.run.peak_bytes or not ours.run.peak_bytes:
        return ["> " + times, ""]
    return [times, figure(result.run.peak_bytes / ours.run.peak_bytes)]


def print_result(work: str, checker: str, result: Result, compared: list[str],
                 remark: str = "") -> None:
    run, answer = result.run, result.answer
    print_line([work, checker, "no answer" if result.capped and not result.decided
                else answer.verdict,
                f"{answer.states:,}" if answer.states else "",
                f"{'> ' if result.capped else ''}{figure(run.seconds)} s",
                f"{figure(run.peak_bytes / 1e6)} MB" if run.peak_bytes else "", *compared,
                "; ".join(filter(None, [
                    result.label, answer.remark, per_case(result), remark,
                    f"{answer.expected:.7g} expected steps" if answer.expected else ""]))])


def per_case(result: Result) -> str:
    cases, seconds = result.answer.cases, result.run.cpu_seconds
    if cases == 1 or not seconds or not result.decided:
        return ""
    return f"{figure(1000 * seconds / cases)} ms of CPU a case"


def summary(pairs: dict[str, tuple[Result, Result]]) -> str:
    """Each row has our result and the release's."""
    mean = statistics.geometric_mean(theirs.run.seconds / ours.run.seconds
                                     for ours, theirs in pairs.values())

    def rows_where(test: Callable[[Result, Result], bool]) -> str:
        return ", ".join(f"`{name}`" for name, pair in pairs.items() if test(*pair)) or "none"

    def larger(ours: Result, theirs: Result) -> bool:
        return 0 < (theirs.run.peak_bytes or 0) < (ours.run.peak_bytes or 0)

    return "\n".join([
        f"Geometric mean of the release's time over ours, on {len(pairs)} rows: {figure(mean)}.",
        "A run that was cut counts as its cap.", "",
        f"- The release was cut on: {rows_where(lambda _, theirs: theirs.capped)}.",
        f"- We were cut on: {rows_where(lambda ours, _: ours.capped)}.",
        f"- We are slower on: {rows_where(lambda a, b: a.run.seconds > b.run.seconds)}.",
        f"- Our peak memory is higher on: {rows_where(larger)}.",
        "- Peak memory is unknown, as a run had to be killed, on: "
        f"{rows_where(lambda a, b: a.run.capped or b.run.capped)}."])


def per_state(result: Result) -> tuple[float, float] | None:
    """Nanoseconds and bytes."""
    states, memory = result.answer.states, result.run.peak_bytes
    if not (result.decided and states and memory):
        return None
    return 1e9 * result.run.seconds / states, memory / states


@dataclass
class Session:
    options: argparse.Namespace
    setup: Setup
    deadline: float
    ours: dict[str, Result] = field(default_factory=dict)
    release: dict[str, Result] = field(default_factory=dict)
    # For each row with variants that took us over a second, our time over the best one's.
    behind: dict[str, float] = field(default_factory=dict)
    wrong: list[str] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)

    def cap_for(self, row: Row) -> float:
        return float(min(self.options.cap or row.cap, self.deadline - time.monotonic()))

    def peer_cap_for(self, row: Row) -> float:
        return float(min(self.cap_for(row), self.options.peer_cap or self.cap_for(row)))

    def run_stabcheck(self, arguments: Sequence[str], threads: int | None, cap: float,
                      program: str | None = None) -> Result:
        result = self.run(checkers.stabcheck(arguments, threads, cap, program), cap + GRACE_SECONDS)
        if result.run.seconds < cap or result.answer.exhaustive:
            return result
        return replace(result, run=replace(result.run, seconds=cap), cut=True)

    def run(self, attempt: Attempt, cap: float) -> Result:
        with tempfile.TemporaryDirectory(prefix="stabcheck-benchmark-") as folder:
            command = attempt.prepare(Path(folder), self.setup)
            run = measure(command, Path(folder), cap, self.options.repeat)
        return Result(run, Answer(INCOMPLETE) if run.capped else attempt.read(run), attempt.label)

    def best_of(self, peer: Peer, cap: float) -> Result:
        """A later attempt is stopped as soon as it is slower than the best so far."""
        best = self.run(peer.attempts[0], cap)
        for attempt in peer.attempts[1:]:
            if best.run.capped and not self.options.all_orderings:
                break
            result = self.run(attempt, best.run.seconds if best.decided else cap)
            if result.decided and (not best.decided or result.run.seconds < best.run.seconds):
                best = result
        return best

    def scaling(self, row: Row, result: Result) -> str:
        cost = per_state(result)
        if cost is None:
            return ""
        text = f"{figure(cost[0])} ns and {figure(cost[1])} B a state"
        base = per_state(self.ours[row.baseline]) if row.baseline in self.ours else None
        if base is None:
            return text
        return (f"{text}, {figure(cost[0] / base[0])} and {figure(cost[1] / base[1])} times "
                f"those of {row.baseline}")

    def out_of_time(self, row: Row, checker: str) -> bool:
        if self.deadline - time.monotonic() >= 1:
            return False
        self.unfinished.append(f"{row.name}: no time was left for {checker}")
        return True

    def run_row(self, row: Row) -> None:
        if self.out_of_time(row, "stabcheck"):
            return
        cap = self.cap_for(row)
        ours = self.run_stabcheck(row.arguments, row.threads, cap)
        self.ours[row.name] = ours
        print_result(f"{row.name}: {row.work}", "stabcheck", ours, ["", ""],
                     self.scaling(row, ours))
        if not ours.decided or ours.capped:
            problems = self.unfinished if ours.capped else self.wrong
            problems.append(f"{row.name}: stabcheck did not finish ({ours.answer.remark})")
        results = {"stabcheck": ours}

        def compare(name: str, result: Result) -> None:
            results[name] = result
            print_result("", name, result, ratios(result, ours))
            if not (result.decided or result.capped or result.answer.limited):
                said = (result.run.output + result.run.errors)[-400:]
                self.wrong.append(f"{row.name}: {name} did not finish its search:\n{said}")

        for variant in row.variants if ours.run.seconds > row.seconds_for_variants else ():
            if not self.out_of_time(row, variant.name):
                compare(variant.name, self.run_stabcheck([*row.arguments, *variant.arguments],
                                                         variant.threads, self.peer_cap_for(row)))
        if len(results) > 1 and ours.run.seconds > 1:
            best = min(one.run.seconds for one in results.values() if one.decided or one is ours)
            self.behind[row.name] = ours.run.seconds / best
        if self.options.release and not self.out_of_time(row, RELEASE):
            self.release[row.name] = self.run_stabcheck(
                row.arguments, row.threads, self.peer_cap_for(row), self.options.release)
            compare(RELEASE, self.release[row.name])
        for peer in row.peers:
            if peer.program in self.options.peers and not self.out_of_time(row, peer.name):
                compare(peer.name, self.best_of(peer, self.peer_cap_for(row)))
        self.wrong += [f"{row.name}: {what}" for what in disagreements(results)]

    def run_suite(self, name: str, rows: list[Row]) -> None:
        print(f"### {name}\n")
        print_line(COLUMNS)
        print_line(["---"] * 3 + ["--:"] * 5 + ["---"])
        for row in rows:
            self.run_row(row)
        behind = {row.name: self.behind[row.name] for row in rows if row.name in self.behind}
        if behind:
            worst = max(behind, key=lambda key: behind[key])
            print(f"\nOf {len(behind)} rows that took over a second, "
                  f"{sum(ratio <= 3 for ratio in behind.values())} are within 3 times of their "
                  f"best variant. The worst is `{worst}`, at {figure(behind[worst])} times.")
        # A run that broke or gave up before its cap has no time to compare.
        pairs = {row.name: (self.ours[row.name], self.release[row.name]) for row in rows
                 if row.name in self.release}
        pairs = {key: pair for key, pair in pairs.items()
                 if all(result.decided or result.capped for result in pair)}
        print(f"\n{summary(pairs)}\n" if pairs else "", flush=True)


def agree(own: object, other: object) -> bool:
    """Only an expectation is a float, and that is proved to within a millionth."""
    if isinstance(own, float) and isinstance(other, float):
        return math.isclose(own, other, rel_tol=1e-6)
    return own == other


def different_figures(ours: Answer, theirs: Answer) -> list[str]:
    """An early counterexample or a limit leaves figures out, and only then may one be missing."""
    # PRISM's default stopping rule can leave the fourth digit wrong.
    if ours.expected and theirs.expected and not math.isclose(ours.expected, theirs.expected,
                                                              rel_tol=1e-3):
        return [f"the expected steps are {theirs.expected}, but ours are {ours.expected}"]
    keys = set(ours.figures) & set(theirs.figures)
    if ours.exhaustive and theirs.exhaustive:
        keys = set(ours.figures) | set(theirs.figures)
    both = ((key, ours.figures.get(key, "missing"), theirs.figures.get(key, "missing"))
            for key in sorted(keys))
    return [f"{key} is {other}, but ours is {own}" for key, own, other in both
            if not agree(own, other)]


def disagreements(results: dict[str, Result]) -> list[str]:
    found = []
    verdicts = {name: result.answer.verdict for name, result in results.items() if result.decided}
    if len(set(verdicts.values())) > 1:
        found.append(f"the verdicts disagree: {verdicts}")
    if "stabcheck" in results:
        for name, result in results.items():
            found += [f"{name}: {what}"
                      for what in different_figures(results["stabcheck"].answer, result.answer)]
    # SPIN and Rumur are given the same states. Past 10^8, SPIN prints a rounded count.
    counts = [results[name].answer.states or 0 for name in ("SPIN", "Rumur")
              if verdicts.get(name) == HOLDS]
    if counts and max(counts) - min(counts) > max(counts) // 10 ** 8 * 10:
        found.append(f"SPIN and Rumur searched {counts[0]} and {counts[1]} states")
    return found


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW",
        help="suites, rows or patterns, such as papers or 'kstate-*' (default: central)")
    add("--list", action="store_true", help="list the suites and their rows")
    add("--listed", type=Path, metavar="FILE",
        help="a file with the arguments of a check on each line, for the suite 'listed'")
    add("--tiny", action="store_true", help="small rows, to try the set-up")
    add("--stabcheck", metavar="FILE",
        default=os.environ.get("STABCHECK", str(Path(__file__).parents[2] / "build/stabcheck")),
        help="the program to time (default: $STABCHECK, or build/stabcheck)")
    add("--release", metavar="FILE", help="an earlier stabcheck, to be a peer on every row")
    add("--peers", default="spin,rumur,NuSMV,protocon,prism", metavar="LIST",
        type=lambda text: [name for name in text.split(",") if name],
        help="those to run, if on PATH; '' for none (default: %(default)s)")
    add("--threads", type=int, default=2, metavar="N", help="for stabcheck and Rumur (default: 2)")
    add("--cap", type=float, metavar="SECONDS", help="for each run (default: see --list)")
    add("--peer-cap", type=float, metavar="SECONDS",
        help="a lower cap for all that we are compared with, the release included")
    add("--total", type=float, default=3600, metavar="SECONDS",
        help="for all the tables (default: %(default)s)")
    add("--repeat", type=int, default=5, metavar="N",
        help="runs of a command that takes under 2 s; the median counts (default: %(default)s)")
    add("--all-orderings", action="store_true",
        help="try NuSMV's other orderings even if its usual best one reaches the cap")
    add("--cc", default="cc -O3 -march=native", metavar="COMMAND",
        help="compiles the verifiers of SPIN and Rumur (default: %(default)s)")
    return parser.parse_args()


def chosen_suites(options: argparse.Namespace) -> dict[str, list[Row]]:
    suites = tiny_suites() if options.tiny else full_suites()
    if options.listed:
        suites["listed"] = listed_rows(options.listed)
    patterns = options.rows or (list(suites) if options.list or options.tiny else ["central"])

    def matches(pattern: str, suite: str, row: Row) -> bool:
        if pattern == suite:
            return bool(row.by_default or options.list)
        return fnmatch.fnmatch(row.name, pattern)

    for pattern in patterns:
        if not any(matches(pattern, name, row) for name, rows in suites.items() for row in rows):
            raise RuntimeError(f"no suite or row is named {pattern}: see --list")
    chosen = {name: [row for row in rows if any(matches(text, name, row) for text in patterns)]
              for name, rows in suites.items()}
    return {name: rows for name, rows in chosen.items() if rows}


def located(program: str) -> str:
    found = shutil.which(program)
    if found is None:
        raise RuntimeError(f"cannot find the program {program}")
    return os.path.abspath(found)


def main() -> int:
    options = parse_options()
    suites = chosen_suites(options)
    if options.list:
        for name, rows in suites.items():
            print(name)
            for row in rows:
                print(f"  {row.name:18} {row.cap:4.0f} s  {row.work}",
                      "" if row.by_default else "(only if named)")
        return 0
    program = located(options.stabcheck)
    options.release = options.release and located(options.release)
    if shutil.which("time") is None:
        raise RuntimeError("cannot find GNU time")
    missing = [name for name in options.peers if shutil.which(name) is None]
    if missing:
        print(f"not on PATH, so left out: {', '.join(missing)}", file=sys.stderr)
    options.peers = [name for name in options.peers if name not in missing]
    compiler = shlex.split(options.cc) + ["-mcx16"] * (platform.machine() == "x86_64")
    session = Session(options, Setup(program, options.threads, compiler),
                      time.monotonic() + options.total)
    for name, rows in suites.items():
        session.run_suite(name, rows)
    for problem in session.wrong + session.unfinished:
        print(problem, file=sys.stderr)
    return 1 if session.wrong else 3 if session.unfinished else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except RuntimeError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
