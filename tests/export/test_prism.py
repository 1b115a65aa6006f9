#!/usr/bin/env python3
"""Compares verdicts and expected steps with PRISM's, by export.

Without PRISM, confirmed.py answers for it.
"""
from __future__ import annotations

import json
import math
import re
import tempfile
import unittest
from pathlib import Path

import confirmed
import opinions

COINS = str(Path(__file__).parent / "prism" / "coins.stab")


def ask_prism(model: str) -> dict[str, str]:
    queries = re.findall(r'^//\? ("(\w+)".*)$', model, re.MULTILINE)
    with tempfile.TemporaryDirectory(prefix="stabcheck-export-") as name:
        folder = Path(name)
        (folder / "model.prism").write_text(model, encoding="utf-8")
        (folder / "model.props").write_text("\n".join(text for text, _ in queries), "utf-8")
        said = opinions.output_of(folder, "prism", "model.prism", "model.props", "-epsilon", "1e-9")
    results = re.findall(r"^Result: (\S+)", said, re.MULTILINE)
    if len(results) != len(queries):
        raise opinions.Broken(said)
    return {name: result for (_, name), result in zip(queries, results)}


class Prism(unittest.TestCase):
    def agree(self, *arguments: str) -> None:
        theirs = confirmed.answer(arguments, "prism", opinions.export(arguments, "prism"),
                                  ask_prism)
        done = opinions.run([opinions.STABCHECK, "check", *arguments, "--json",
                             "--worst-case", "expected-steps"])
        (case,) = json.loads(done.stdout)["results"]
        self.assertTrue(case["properties"])
        for ours in case["properties"]:
            name = ours["name"]
            self.assertEqual(theirs[f"claim_{name}"] == "true", ours["verdict"] == "holds", name)
            if "worst_case" not in ours:
                continue
            steps = ours["worst_case"]["expected_steps"]
            self.assertTrue(math.isclose(float(theirs[f"steps_{name}"]),
                                         math.inf if steps is None else steps, rel_tol=1e-5), name)

    def test_the_library(self) -> None:
        self.agree("herman", "-g", "ring:5", "-D", "bias=0.3")
        self.agree("israeli_jalfon", "-g", "star:3")
        self.agree("random_colouring", "-g", "ring:4")

    def test_each_daemon(self) -> None:
        for daemon in ("central", "distributed", "synchronous"):
            self.agree(COINS, "-g", "ring:3", "--daemon", daemon)


if __name__ == "__main__":
    unittest.main()
