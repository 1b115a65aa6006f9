"""A user's lemmas: a right one is used, and a wrong one is shown and never believed."""

import unittest

from harness import Json, Scratch

LEVELS = """\
process {{
  register level: 0 .. {top}
  def best = if id == 0 then 0 else min({top}, 1 + min j in neighbours: j.level)
  rule level != best -> level := best
}}
def depth(p) = distance(node(0), p)
property levels: stabilizes to all p in nodes: p.level == depth(p)
lemma rises: all k in 0 .. n, p in nodes: stabilizes to p.level >= min(k, depth(p)) within k rounds
lemma falls: all p in nodes: stabilizes to p.level <= depth(p) within depth(p) + {slack} rounds
"""

# The first rule would never stop, but no run from the initial configuration enables it.
GAP = """\
fairness none
process {{
  register low: 0 .. 50
  register high: 0 .. 100
  rule high != 2 * low -> skip
  rule low < 50 and high <= 98 -> low := low + 1, high := high + 2
}}
property ends from initial: silent
{lemma}
"""

BLINK = """\
process {{
  register lit: bool
  rule not lit and n > {nodes} -> lit := true
  rule lit -> lit := false
}}
property dark from initial: stabilizes to all p in nodes: not p.lit
lemma hope: {lemma}
"""
HOPES = ("always all p in nodes: not p.lit",
         "all p in nodes: stabilizes to not p.lit within 1 rounds",
         "stabilizes to all p in nodes: not p.lit",
         "decreases count p in nodes: p.lit")


class Lemmas(Scratch):
    def outcome(self, status: int, text: str, *flags: str) -> Json:
        self.write("case.stab", text)
        document = self.document(status, "check", "case.stab", "-g", "connected:2..", *flags)
        return document["results"][0]["properties"][0]

    def test_right_stairs_give_their_bound(self) -> None:
        proof = self.outcome(0, LEVELS.format(top="n", slack=7))["proof"]
        self.assertIn("stairs", proof["method"])
        self.assertIn("7", " ".join(proof["text"]))

    def test_two_lemmas_prove_the_height_of_a_tree(self) -> None:
        self.write("case.stab", """\
daemon distributed
fairness none
process {
  register height: 0 .. n - 1
  def wanted = if children == {} then 0 else min(n - 1, 1 + max j in children: j.height)
  rule height != wanted -> height := wanted
}
def depth(p) = distance(node(0), p)
def deepest = max q in nodes: depth(q)
property tallest: stabilizes to node(0).height == deepest
lemma below: stabilizes to all p in nodes: depth(p) + p.height <= deepest
lemma above: stabilizes to all p in nodes: depth(p) + p.height <= node(0).height
""")
        output = self.stabcheck(0, "check", "case.stab", "-g", "tree:2..")
        self.assertIn("p.height <= node(0).height", output)
        self.assertNotIn("warning", output)

    def test_a_right_invariant_is_used(self) -> None:
        lemma = "lemma twice: always all p in nodes: p.high == 2 * p.low"
        proof = self.outcome(0, GAP.format(lemma=lemma))["proof"]
        self.assertIn("invariants", proof["method"])

    def test_a_wrong_lemma_is_shown_with_its_run(self) -> None:
        self.write("case.stab", LEVELS.format(top="n", slack=0))
        said = self.stabcheck(0, "check", "case.stab", "-g", "connected:2..")
        self.assertRegex(said, r"(?s)case.stab:9.*lemma `falls` is wrong.*level = \d")
        self.assertNotIn("`rises` is wrong", said)

    def test_a_wrong_lemma_never_makes_a_property_hold(self) -> None:
        for hope in HOPES:
            with self.subTest(hope):
                # No run that is tried shows this fault, so it is up to the proof.
                found = self.outcome(3, BLINK.format(nodes=4000, lemma=hope), "--case-timeout", "4")
                self.assertEqual(found["verdict"], "incomplete")
                self.assertEqual(self.outcome(1, BLINK.format(nodes=2, lemma=hope))["verdict"],
                                 "fails")

    def test_stairs_that_are_wrong_only_on_long_paths(self) -> None:
        self.outcome(3, LEVELS.format(top=3000, slack=1), "--case-timeout", "8")


if __name__ == "__main__":
    unittest.main()
