"""`stabcheck simulate`: its reports, exit statuses, seeds and saved violations."""

import csv
import io
import re
import signal
import unittest

from harness import Json, Scratch, untimed

TWINS = """\
input uid: 1 .. n per node distinct
process {
  register x: 0 .. 1
  rule x == 0 and uid > next.uid -> x := 1
}
property all_set: stabilizes to all p in nodes: p.x == 1
"""
SPIN = """\
process { var x: 0 .. 99; rule true -> x := any 0 .. 98 }
property high: stabilizes to all p in nodes: p.x == 99
"""


def heights_of_ticks(page: str) -> dict[str, float]:
    """By label, on the y axis of the first plot."""
    ticks = re.findall(r'<text class="end" x="\d+" y="([\d.]+)">(.*?)<', page.split("</svg>")[0])
    return {label: float(height) for height, label in ticks}


def heights_of_line(page: str) -> list[float]:
    points = re.findall(r'<polyline points="(.*?)"', page)[0]
    return [float(point.split(",")[1]) for point in points.split()]


class Simulate(Scratch):
    def series(self, status: int, *arguments: str) -> Json:
        document = self.document(status, "simulate", *arguments)
        return document["simulation"]["series"]

    def test_the_report_never_reads_as_a_proof(self) -> None:
        arguments = ("simulate", "ring.stab", "--graph", "ring:30")
        text = self.stabcheck(0, *arguments, "--html", "a.html", "--csv", "a.csv")
        self.assertRegex(text, r"ring:30 +100 converged +steps( +[\d,]+){5}\n")
        self.assertIn("not a proof", text)
        for report in (text, self.stabcheck(0, *arguments, "--json"),
                       self.read("a.html"), self.read("a.csv")):
            self.assertNotRegex(report, "holds|self-stabilizing")

    def test_a_seed_gives_the_same_runs_on_any_threads_and_in_any_sweep(self) -> None:
        daemons = [word for name in ("central", "locally-central", "distributed", "synchronous",
                                     "round-robin", "adversary") for word in ("--daemon", name)]
        arguments = ("ring.stab", *daemons, "--runs", "7", "--trials", "5")
        one = untimed(self.series(0, *arguments, "-g", "ring:9,20", "-j", "1"))
        self.assertEqual(len(one), 12)
        self.assertEqual(untimed(self.series(0, *arguments, "-g", "ring:9,20", "-j", "5")), one)
        self.assertEqual(untimed(self.series(0, *arguments, "-g", "ring:20")), one[6:])
        other = self.series(0, *arguments, "-g", "ring:20", "--seed", "2")
        self.assertNotEqual(other[0]["runs"], one[6]["runs"])

    def test_csv_and_json_hold_the_same_runs(self) -> None:
        self.write("=a,\"b.stab", self.read("ring.stab"))
        series = self.series(0, "=a,\"b.stab", "-g", "ring:8", "-D", "K=n..n+1", "--csv", "a.csv")
        rows = list(csv.DictReader(io.StringIO(self.read("a.csv"))))
        runs = [run for each in series for run in each["runs"]]
        self.assertEqual([{key: row[key] for key in runs[0]} for row in rows],
                         [{key: str(value) for key, value in run.items()} for run in runs])
        self.assertEqual((rows[-1]["protocol"], rows[-1]["parameters"]), ("'=a,\"b.stab", "K=9"))
        moves = sorted(run["moves"] for run in series[0]["runs"])
        keys = ("min", "median", "p90", "p99", "max")
        self.assertEqual([series[0]["moves"][key] for key in keys],
                         [moves[rank] for rank in (0, 49, 89, 98, 99)])

    def test_violations_replay(self) -> None:
        self.write("twins.stab", TWINS)
        for protocol, *arguments in (
                ("weak_rendezvous", "-g", "random-tree:30", "-p", "clean_start"),
                ("weak_rendezvous", "-g", "ring:9", "-p", "clean_start", "--daemon", "distributed"),
                ("ring.stab", "-g", "ring:6", "-D", "K=2", "--daemon", "adversary"),
                ("maximal_independent_set", "-g", "random:200", "--daemon", "synchronous"),
                ("alternating_bit", "-g", "path:2", "-D", "labels=2", "-p", "stop_and_wait",
                 "--daemon", "adversary"),
                ("twins.stab", "-g", "ring:5"),
                ("twins.stab", "-g", "ring:50")):
            with self.subTest(protocol=protocol, arguments=arguments):
                text = self.stabcheck(1, "simulate", protocol, *arguments, "--runs", "5",
                                      "--trace", "saved.json")
                self.assertRegex(text, r"run \d+ violates")
                self.assertIn("still violates", self.stabcheck(1, "replay", protocol, "saved.json"))

    def test_the_largest_network_with_types_that_grow(self) -> None:
        (series,) = self.series(0, "ring.stab", "-g", "ring:4096", "--runs", "2")
        self.assertEqual((series["parameters"], series["finished"]), ({"K": 4096}, 2))

    def test_a_capped_run_is_counted_and_is_no_pass(self) -> None:
        self.write("spin.stab", SPIN)
        arguments = ("spin.stab", "-g", "ring:9", "--runs", "3", "--max-steps", "2k")
        (series,) = self.series(3, *arguments)
        self.assertEqual((series["verdict"], series["capped"]), ("incomplete", 3))
        self.assertIn("median", series["steps"]["lower_bounds"])
        text = self.stabcheck(3, "simulate", *arguments, "--trace", "none.json")
        self.assertRegex(text, r"3 capped +steps +>= 2,000")
        self.assertIn("none.json was not written", text)

    def test_under_the_default_cap_four_capped_runs_are_enough(self) -> None:
        self.write("drift.stab", "process { var x: 0 .. 1; rule true -> x := 1 - x }\n"
                                 "fairness global\nproperty ends: silent\n")
        (series,) = self.series(3, "drift.stab", "-g", "path:1", "-j", "3")
        self.assertEqual([run["run"] for run in series["runs"]], [1, 2, 3, 4])
        self.assertIn("the rest were not made", series["stopped"])

    def test_the_page_plots_growth_and_keeps_text_as_text(self) -> None:
        self.write("<b>&.stab", self.read("ring.stab"))
        self.stabcheck(0, "simulate", "<b>&.stab", "-g", "ring:10..40+10", "--html", "a.html",
                       "--daemon", "central", "--daemon", "synchronous")
        page = self.read("a.html")
        tags = ("<svg", "<polyline", "<circle", "<b>", "<script")
        self.assertEqual([page.count(tag) for tag in tags], [3, 6, 24, 0, 0])
        self.assertNotRegex(page, r"\b(nan|inf)\b")
        # Under the synchronous daemon, Dijkstra's ring takes about n steps of up to n moves.
        steps, moves, _ = map(float, re.findall(r"<sup>(.*?)</sup>", page)[3:])
        self.assertAlmostEqual(steps, 1, delta=0.2)
        self.assertAlmostEqual(moves, 2, delta=0.2)

    def test_a_distribution_counts_the_runs_that_violated(self) -> None:
        self.write("stuck.stab", "process { var x: 0 .. 3; rule x == 2 or x == 3 -> x := x - 1 }\n"
                                 "property one: stabilizes to all p in nodes: p.x == 1\n")
        (series,) = self.series(1, "stuck.stab", "-g", "path:1", "--html", "a.html")
        page = self.read("a.html")
        self.assertIn(f"{series['violated']} of 100 runs violated", page)
        ticks = heights_of_ticks(page)
        top = min(heights_of_line(page))
        self.assertLess(series["finished"], 90)
        self.assertAlmostEqual(100 * (top - ticks["0"]) / (ticks["100"] - ticks["0"]),
                               series["finished"], delta=0.1)

    def test_a_logarithmic_axis_keeps_zero_apart_from_one(self) -> None:
        self.write("late.stab", "process { var x: 0 .. 9 = 0; rule x < n - 1 and id == 0"
                                " -> x := x + 1 }\nproperty ends from initial: silent\n")
        self.stabcheck(0, "simulate", "late.stab", "-g", "path:1..3", "--html", "a.html")
        page = self.read("a.html")
        ticks = heights_of_ticks(page)
        self.assertEqual(heights_of_line(page), [ticks["0"], ticks["1"], ticks["2"]])
        self.assertGreater(ticks["0"], ticks["1"] + 20)

    def test_no_finished_run_is_no_sign_of_correctness(self) -> None:
        self.write("spin.stab", SPIN)
        text = self.stabcheck(3, "simulate", "spin.stab", "-g", "ring:9", "--max-moves", "5")
        self.assertTrue(text.endswith("100 runs: none finished, 100 capped.\n"), text)

    def test_a_signal_keeps_the_runs_so_far(self) -> None:
        self.write("spin.stab", SPIN)
        process = self.start("simulate", "spin.stab", "-g", "ring:9", "--max-moves", "1000G",
                             "--progress", "always", "--csv", "a.csv")
        self.await_log(process, "0 of 100 runs")
        process.send_signal(signal.SIGINT)
        self.assertIn("0 runs: none finished. Stopped early", self.finish(process, 3)[0])
        self.assertTrue(self.read("a.csv").startswith("protocol,"))

    def test_bad_input(self) -> None:
        self.write("range.stab", "process { var x: 0 .. 3; rule true -> x := x + 1 }\n"
                                 "property ends: silent\nproperty far: reachable false\n")
        for message, *arguments in (
                ("no network given", "ring.stab"),
                ("expected a whole number from 1", "ring.stab", "-g", "ring:3", "--runs", "0"),
                ("expected a whole number", "ring.stab", "-g", "ring:3", "--seed", "1,5"),
                ("needs three nodes", "ring.stab", "-g", "ring:2"),
                ("did you mean 'one_token'", "ring.stab", "-g", "ring:3", "-p", "one_tokem"),
                ("no parameter 'k'", "ring.stab", "-g", "ring:3", "-D", "k=2"),
                ("--csv ring.stab names a", "ring.stab", "-g", "ring:3", "--csv", "ring.stab"),
                ("both write", "ring.stab", "-g", "ring:3", "--csv", "-", "--json"),
                ("central daemon", "alternating_bit", "-g", "path:2", "--daemon", "synchronous"),
                ("no run can refute", "range.stab", "-g", "ring:3", "-p", "far"),
                ("4 is out of range for x", "range.stab", "-g", "ring:300")):
            with self.subTest(message):
                self.assertIn(message, self.stabcheck(2, "simulate", *arguments))

    def test_a_sweep_skips_what_a_requirement_refuses(self) -> None:
        series = self.series(0, "ring.stab", "-g", "ring:2..3")
        self.assertEqual([each["verdict"] for each in series], ["skipped", "no-violation-seen"])


if __name__ == "__main__":
    unittest.main()
