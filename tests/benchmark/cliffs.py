"""Drawn protocols of up to 10^8 configurations, to find where `auto` picks the slower engine.

A protocol is one or two layers of the kinds that papers use, each with a drawn variation, under a
drawn daemon. Many fail, and are timed all the same. A row's name is its seed.
"""
from __future__ import annotations

import math
import random
import tempfile
from dataclasses import dataclass
from pathlib import Path

from rows import Row, Variant

SETTINGS = [Variant("explicit", ["--engine", "explicit"]),
            Variant("symbolic", ["--engine", "symbolic"]),
            Variant("plain", ["--engine", "explicit", "--no-reduce"], threads=1)]
# The protocols last as long as the benchmark runs.
FOLDER = tempfile.TemporaryDirectory(prefix="stabcheck-cliffs-")


@dataclass(frozen=True)
class Layer:
    """Rules for one register, and what is to hold of each process p in the end."""

    rules: list[str]
    goal: str = "not enabled(p)"
    # Whether the rules keep a pointer to a neighbour too.
    points: bool = False


def layer(dice: random.Random, x: str, top: int, below: str) -> Layer:
    """`x` runs from 0 to `top`. `below` is the register of the layer before, or 0."""
    size = top + 1
    least = f"(min j in neighbours: j.{x})"
    earlier = dice.choice(["true", "j.id < id"])
    mixed = (f"({below} + id + (sum j in neighbours where j.id < id: "
             f"{dice.randint(1, top)} * j.{x} + j.{x} * j.{x} / {dice.randint(2, 4)})) mod {size}")
    return dice.choice([
        Layer([f"id == 0 and {x} != 0 -> {x} := 0",
               f"id > 0 and {x} != min({top}, {least} + 1) -> {x} := min({top}, {least} + 1)"],
              f"p.{x} == min({top}, distance(p, node(0)))"),
        Layer([f"id == 0 and {x} != 0 -> {x} := 0",
               f"id > 0 and {x} != min({top}, to_{x}.{x} + 1) -> {x} := min({top}, to_{x}.{x} + 1)",
               f"for j in neighbours: id > 0 and j.{x} + 1 < {x} -> {x} := j.{x} + 1, to_{x} := j"],
              points=True),
        Layer([f"for j in neighbours: j.{x} > {x} and {earlier} -> {x} := j.{x}"]),
        Layer([f"{x} < {top} and (some j in neighbours: j.{x} == {x} and {earlier})"
               f" -> {x} := {x} + 1"]),
        Layer([f"(all j in neighbours: j.{x} in {{{x}, ({x} + 1) mod {size}}})"
               f" -> {x} := ({x} + 1) mod {size}",
               f"{x} != 0 and (some j in neighbours: (j.{x} - {x} + 1) mod {size} > 2)"
               f" -> {x} := 0"],
              f"(all j in p.neighbours: (j.{x} - p.{x} + 1) mod {size} <= 2)"),
        # Diagrams find no pattern in these two.
        Layer([f"{x} != {mixed} -> {x} := {mixed}"]),
        Layer([f"{x} < {top} and ({below} + (sum j in neighbours: j.{x} * (j.{x} + 1) / 2) + {x})"
               f" mod 3 != 0 -> {x} := {x} + 1"]),
    ])


def drawn_row(seed: int) -> Row:
    dice = random.Random(seed)
    family, degree = dice.choice([("path", 2), ("ring", 2), ("ring", 2), ("star", 1), ("grid", 3),
                                  ("complete", 4)])
    lines, goals, states, below = [], [], 1, "0"
    for name in "xy"[:dice.randint(1, 2)]:
        top = dice.randint(2, 9)
        drawn = layer(dice, name, top, below)
        lines += [f"register {name}: 0 .. {top}", *(f"rule {rule}" for rule in drawn.rules)]
        if drawn.points:
            lines.append(f"register to_{name}: neighbour")
        goals.append(drawn.goal)
        states *= (top + 1) * (degree if drawn.points else 1)
        below = name
    nodes = max(3, int(math.log(10 ** dice.uniform(7, 8), states)))
    graph = f"grid:2x{max(2, nodes // 2)}" if family == "grid" else f"{family}:{nodes}"
    start = dice.choice(["", "", "", " from (count p in nodes: p.x != 0) <= 2"])
    path = Path(FOLDER.name) / f"cliff_{seed}.stab"
    path.write_text("process {\n" + "\n".join(lines) + "\n}\n"
                    f"property claim{start}: stabilizes to all p in nodes: {' and '.join(goals)}\n")
    unit = dice.choice(["", "steps", "moves", "rounds"])
    daemon = dice.choice(["central", "locally-central", *["distributed"] * 2, "synchronous"])
    flags = ["-g", graph, "--daemon", daemon, "--fairness", dice.choice(["none", "weak"]),
             *(["--worst-case", unit] if unit else [])]
    return Row(f"cliff-{seed}", f"`{' '.join(flags)}`", [str(path), *flags], cap=20,
               variants=SETTINGS, seconds_for_variants=1)


def cliff_rows() -> list[Row]:
    return [drawn_row(seed) for seed in range(1000)]
