"""`--quick`, and failures that are found before the search ends."""

import signal
import unittest

from harness import Scratch, untimed, verdicts

LOST_MESSAGE = ("check", "weak_rendezvous", "-p", "clean_start",
                "-g", "grid:5x5")

# Right on every path of up to 31 nodes.
STOPS_AT_30 = """\
process {
  register d: 0 .. 30
  def best = if id == 0 then 0 else min(previous.d + 1, 30)
  rule d != best -> d := best
}
property right: stabilizes to all p in nodes: p.d == distance(node(0), p)
"""


class EarlyFailures(Scratch):
    def test_quick_is_the_same_on_any_number_of_threads(self) -> None:
        one, two = (
            untimed(self.document(1, *LOST_MESSAGE, "--quick", "-j", threads))
            for threads in "12")
        self.assertEqual(one["results"], two["results"])
        found = one["results"][0]["properties"][0]
        self.assertEqual(found["engine"], "random-walk")
        self.assertTrue(found["counterexample"]["early"])

    def test_an_early_schedule_replays(self) -> None:
        text = self.stabcheck(1, *LOST_MESSAGE, "--quick",
                              "--trace", "lost.json")
        self.assertIn("not known to be shortest", " ".join(text.split()))
        self.assertIn("still violates", self.stabcheck(
            1, "replay", "weak_rendezvous", "lost.json"))

    def test_quick_decides_every_property_of_a_large_grid(self) -> None:
        document = self.document(
            1, "check", "maximal_independent_set", "-g", "grid:20x20",
            "--daemon", "distributed", "--quick")
        self.assertEqual(verdicts(document), [{
            "maximal_independent": "fails", "stays_put": "holds",
            "terminates": "fails"}])

    def test_an_announced_failure_outlasts_a_signal(self) -> None:
        process = self.start(*LOST_MESSAGE, "--progress", "always")
        self.await_log(process, "clean_start fails")
        process.send_signal(signal.SIGTERM)
        self.assertIn("did not read it between", self.finish(process, 1)[0])

    def test_an_open_family_fails_on_a_member_too_large_to_search(self) -> None:
        self.write("case.stab", STOPS_AT_30)
        document = self.document(1, "check", "case.stab", "-g", "path:2..", "--trace", "far.json")
        found = document["results"][0]["properties"][0]
        self.assertEqual(found["engine"], "random-walk")
        self.assertGreaterEqual(int(found["counterexample"]["graph"].removeprefix("path:")), 32)
        self.assertIn("still violates", self.stabcheck(1, "replay", "case.stab", "far.json"))


if __name__ == "__main__":
    unittest.main()
