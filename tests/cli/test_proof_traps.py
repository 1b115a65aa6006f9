"""Claims that are false only on large networks, each beside a true one that is proved."""

import unittest

from harness import PATIENCE, RING, Scratch

LEVELS = """\
daemon distributed
process {{
  register level: 0 .. {top}
  def best = if id == 0 then 0 else min({top}, 1 + min j in neighbours: j.level)
  rule level != best -> level := best
}}
property claim: stabilizes to all p in nodes: {claim}
"""
EXACT = "p.level == distance(node(0), p)"

COLOURS = """\
fairness none
process {{
  register colour: 0 .. {top}
  def is_free(c) = all j in neighbours: j.colour != c
  rule not is_free(colour){guard} -> colour := first c in 0 .. {top}: is_free(c)
}}
property claim: stabilizes to all (p, q) in links: p.colour != q.colour
"""

# Each node learns the height of its subtree from below, and that of the whole tree from above.
HEIGHTS = """\
daemon distributed
fairness none
process {{
  register below, whole: 0 .. {top}
  def height = if children == {{}} then 0 else min({top}, 1 + max j in children: j.below)
  def heard = if parent == none then below else parent.whole
  rule rise: below != height -> below := height
  rule fall: whole != heard -> whole := heard
}}
property claim: stabilizes to all p in nodes: {claim}
"""


class Traps(Scratch):
    def assert_proved(self, text: str, family: str) -> None:
        self.write("case.stab", text)
        self.stabcheck(0, "check", "case.stab", "-g", family)

    def assert_unproved(self, text: str, family: str, *flags: str) -> None:
        """Half of the time goes to the prover, which is more than the true claims need."""
        with self.subTest(text=text, family=family, flags=flags):
            self.write("case.stab", text)
            process = self.start("check", "case.stab", "-g", family, "--case-timeout", "8", *flags)
            said = "".join(process.communicate(timeout=PATIENCE))
            self.assertIn(process.returncode, (1, 3), said)

    def test_a_counter_that_stops(self) -> None:
        self.assert_proved(LEVELS.format(top="n", claim=EXACT), "connected:2..")
        # Walks on large members refute the first. Only the prover's refusal stops the second.
        for top in (30, 3000):
            self.assert_unproved(LEVELS.format(top=top, claim=EXACT), "connected:2..")

    def test_a_bound_on_distance(self) -> None:
        self.assert_proved(LEVELS.format(top="n", claim="p.level < n"), "connected:2..")
        for family in ("connected:2..", "ring:3.."):
            self.assert_unproved(LEVELS.format(top="n", claim="p.level <= 40"), family)

    def test_a_bound_on_degree(self) -> None:
        self.assert_proved(COLOURS.format(top="degree", guard=""), "connected:2..")
        self.assert_unproved(COLOURS.format(top=40, guard=" and degree <= 40"), "connected:2..")
        self.assert_unproved(LEVELS.format(top="n", claim="p.degree <= 40"), "tree:2..")

    def test_a_token_ring_with_too_few_states(self) -> None:
        self.assert_unproved(RING, "ring:3..", "-D", "K=30")
        self.assert_unproved(RING, "ring:3..", "-D", "K=min(n, 30)", "--daemon", "distributed")

    def test_sweeps_up_and_down_a_tree(self) -> None:
        agree = "p.whole == node(0).below and p.below == p.height"
        self.assert_proved(HEIGHTS.format(top="n - 1", claim=agree), "tree:2..")
        taller = "p.parent == none or p.parent.below > p.below"
        self.assert_unproved(HEIGHTS.format(top=30, claim=taller), "tree:2..")


if __name__ == "__main__":
    unittest.main()
