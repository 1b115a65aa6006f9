"""`--memory` binds every command and every stage, and not only the engines."""

import json
import os
import resource
import unittest

from harness import SANITIZED, Json, Scratch, verdicts

LIMIT = ("--memory", "80M")

# The diagram of this guard has a node for each pair of values.
PRODUCT = """\
process {
  register a, b, c: 0 .. 3999
  rule a != 0 and (a * b + c) mod 3989 == previous.b -> a := 0
}
property quiet: silent
"""

# Its types grow with the network, so the program grows with the square of that.
WIDE = """\
process {
  register a, b, c, d, e, f, g, h, i, j, k, l: 0 .. n - 1
  rule a != 0 -> a := 0
}
property quiet: silent
"""

SETS = """\
process {
  register s: set of set of 1 .. 3 * n - 5
  rule s != {} -> s := {}
}
property quiet: silent
"""

COLOURING = """\
fairness none
process {
  register c: 0 .. 25
  rule c == previous.c or c == next.c -> c := first k in 0 .. 25: k != previous.c and k != next.c
  rule c > 2 and c != previous.c and c != next.c -> c := (previous.c + 2 * next.c) mod c
}
property quiet: silent
"""


@unittest.skipIf(SANITIZED or not os.path.exists("/proc/self/statm"), "memory cannot be watched")
class Limit(Scratch):
    def limited(self, status: int, *arguments: str) -> Json:
        """Checks that no process grows far past the limit, which is watched and not enforced."""
        with open(self.folder / "out.json", "w") as out:
            process = self.start(*arguments, *LIMIT, "--json", stdout=out.fileno())
        _, ending, usage = os.wait4(process.pid, 0)
        self.assertEqual(os.waitstatus_to_exitcode(ending), status, self.read("out.json")[:2000])
        self.assertLess(usage.ru_maxrss, 160 << 10)
        self.assertIn("80 MB", self.read("out.json"))
        return json.loads(self.read("out.json"))

    def test_compiling(self) -> None:
        self.write("product.stab", PRODUCT)
        self.limited(3, "check", "product.stab", "-g", "ring:3", "--junit", "a.xml")
        self.assertIn("memory", self.read("a.xml"))

    def test_a_case_that_is_too_large_costs_no_other(self) -> None:
        self.write("sets.stab", SETS)
        document = self.limited(3, "check", "sets.stab", "-g", "path:3", "-g", "path:2", "-j1")
        self.assertEqual(verdicts(document), [{"quiet": "incomplete"}, {"quiet": "holds"}])

    def test_simulating(self) -> None:
        self.write("wide.stab", WIDE)
        self.limited(3, "simulate", "wide.stab", "-g", "ring:4096", "--runs", "1")

    def test_replaying(self) -> None:
        self.write("wide.stab", WIDE)
        nodes = [{"name": str(i), "neighbours": [str((i - 1) % 4096), str((i + 1) % 4096)]}
                 for i in range(4096)]
        self.write("saved.json", json.dumps({
            "format": "stabcheck-schedule", "version": 1, "property": "quiet", "daemon": "central",
            "fairness": "none", "parameters": {}, "network": {"name": "ring", "nodes": nodes},
            "start": {}, "steps": []}))
        self.limited(3, "replay", "wide.stab", "saved.json")

    def test_a_solver_that_is_refused_memory_leaves_the_reports(self) -> None:
        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (64 << 20, 64 << 20))

        self.write("colouring.stab", COLOURING)
        process = self.start("check", "colouring.stab", "-g", "ring:3..", "--timeout", "4",
                             "--junit", "a.xml", prepare=cap)
        self.finish(process, 3)
        self.assertIn("incomplete", self.read("a.xml"))

    def test_open_brackets_are_refused_before_they_are_parsed(self) -> None:
        self.write("brackets.json", "[" * 10_000_000)
        self.assertIn("nested", self.stabcheck(2, "replay", "ring.stab", "brackets.json", *LIMIT))


if __name__ == "__main__":
    unittest.main()
