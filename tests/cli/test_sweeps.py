"""Many cases: ranges, arrangements, workers, shards and checkpoints."""

import json
import os
import resource
import signal
import unittest

from harness import (BEGUN, ENDLESS, FAR, RING, SANITIZED, SEARCH, Json,
                     Scratch, children, untimed, verdicts)

SWEEP = ("check", "ring.stab", "--graph", "ring:3..5", "-D", "K=2..4")
TWO_ENDLESS = ("check", "endless.stab", "-p", "quick", "-p", "endless",
               "-g", FAR, "-g", "path:41", "--threads", "2", *SEARCH)


def cells(document: Json) -> list[tuple[int, int, str]]:
    return [(result["nodes"], result["parameters"]["K"],
             result["properties"][0]["verdict"])
            for result in document["results"]]


class Ranges(Scratch):
    def test_the_least_k_is_n_less_one(self) -> None:
        self.assertEqual(cells(self.document(1, *SWEEP)),
                         [(n, k, "holds" if k >= n - 1 else "fails")
                          for n in (3, 4, 5) for k in (2, 3, 4)])

    def test_a_range_may_depend_on_n(self) -> None:
        document = self.document(0, *SWEEP, "-D", "K=n-1..n")
        self.assertEqual([cell[:2] for cell in cells(document)],
                         [(n, k) for n in (3, 4, 5) for k in (n - 1, n)])

    def test_workers_do_not_change_the_report(self) -> None:
        self.assertEqual(untimed(self.document(1, *SWEEP, "-j", "1")),
                         untimed(self.document(1, *SWEEP, "-j", "5")))

    def test_arrangements_can_change_the_verdict(self) -> None:
        self.write("centre.stab", "process { register x: bool\n"
                   "rule x -> x := false }\n"
                   "property central: always node(0).degree == 2\n")
        star = ("check", "centre.stab", "--graph", "star:3")
        for status, flag, count in [(0, "--all-orders", 2),
                                    (1, "--all-numberings", 3),
                                    (1, "--all-arrangements", 6)]:
            results = self.document(status, *star, flag)["results"]
            self.assertEqual(len(results), count, flag)

    def test_a_shard_claims_no_full_coverage(self) -> None:
        every = ("check", "ring.stab", "-g", "ring:3", "--all-orders")
        self.assertTrue(self.document(0, *every)["coverage"]["all_orders"])
        self.assertFalse(
            self.document(0, *every, "--shard=1/2")["coverage"]["all_orders"])

    def test_shards_cover_each_case_once(self) -> None:
        parts = [cell for index, status in ((1, 1), (2, 1), (3, 0))
                 for cell in cells(self.document(status, *SWEEP, "--shard",
                                                 f"{index}/3"))]
        self.assertEqual(sorted(parts), cells(self.document(1, *SWEEP)))
        self.assertIn("0 of 9", self.stabcheck(0, *SWEEP, "--shard", "10/10"))


class Workers(Scratch):
    def test_a_dead_worker_is_never_a_pass(self) -> None:
        process = self.start(*TWO_ENDLESS, "-g", "path:3", "--json")
        self.await_log(process, BEGUN, 2)
        first, second = children(process.pid)
        os.kill(first, signal.SIGKILL)
        os.kill(second, signal.SIGABRT)
        cut_short = {"quick": "holds", "endless": "incomplete"}
        self.assertEqual(
            verdicts(json.loads(self.finish(process, 3)[0])),
            [cut_short, cut_short, {"quick": "holds", "endless": "holds"}])

    def test_workers_never_outlive_their_parent(self) -> None:
        for how, status in (signal.SIGKILL, -9), (signal.SIGTERM, 3):
            process = self.start(*TWO_ENDLESS)
            self.await_log(process, BEGUN, 2)
            workers = children(process.pid)
            self.assertEqual(len(workers), 2)
            process.send_signal(how)
            self.finish(process, status)
            self.await_death(workers)

    def test_a_lone_case_that_aborts_leaves_its_verdicts_and_the_reports(self) -> None:
        for how in signal.SIGABRT, signal.SIGKILL:
            process = self.start("check", "endless.stab", "-p", "quick", "-p", "endless", "-g", FAR,
                                 *SEARCH, "--json", "--junit", f"{how.name}.xml")
            self.await_log(process, BEGUN)
            (worker,) = children(process.pid)
            os.kill(worker, how)
            self.assertEqual(verdicts(json.loads(self.finish(process, 3)[0])),
                             [{"quick": "holds", "endless": "incomplete"}])
            self.assertIn("its worker", self.read(f"{how.name}.xml"))

    def test_a_case_timeout_ends_each_case_in_turn(self) -> None:
        log = self.stabcheck(3, *TWO_ENDLESS, "--threads", "1", "--json",
                             "--case-timeout", "0.1")
        self.assertIn("[2/2] path:41", log)
        self.assertIn("the case timed out", log)


class Slurm(Scratch):
    """Tasks that srun has started with no MPI between them."""

    def task(self, number: int, status: int, *arguments: str) -> str:
        names = {"SLURM_PROCID": str(number), "SLURM_NTASKS": "2",
                 "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2"}
        return "".join(
            self.finish(self.start(*arguments, environment=names), status))

    def test_they_do_not_each_run_the_whole_sweep(self) -> None:
        for number in 0, 1:
            self.assertIn("--shard", self.task(number, 2, *SWEEP))
        self.assertIn("9 cases", self.task(1, 1, *SWEEP, "--mpi", "never"))

    def test_each_may_have_its_own_shard_or_case(self) -> None:
        self.assertIn("4 of 9", self.task(1, 1, *SWEEP, "--shard", "2/2"))
        self.assertIn("1 holds", self.task(1, 0, *SWEEP[:3], "ring:3"))

    def test_a_shard_needs_no_mpi_where_pmi_is_offered(self) -> None:
        for number, cases in (0, "5 of 9"), (1, "4 of 9"):
            self.environment.update(PMI_RANK=str(number), PMI_SIZE="2")
            self.assertIn(cases, self.task(number, 1, *SWEEP, "--shard", f"{number + 1}/2"))

    @unittest.skipIf(SANITIZED, "the address space cannot be capped")
    def test_the_tasks_of_a_node_share_its_memory(self) -> None:
        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_DATA, (1000 << 20, 1000 << 20))

        large = (*SWEEP[:3], "ring:12", "--engine", "explicit")
        for node, more, limit in [(0, "-j1", "225 MB"), (1, "-j1", "900 MB"),
                                  (0, "--memory=70M", "70 MB")]:
            names = {"SLURM_PROCID": "0", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "5",
                     "SLURM_STEP_TASKS_PER_NODE": "4,1", "SLURM_NODEID": str(node)}
            process = self.start(*large, more, "--json", environment=names, prepare=cap)
            self.assertIn(limit, self.finish(process, 3)[0])

    def test_a_batch_script_runs_alone(self) -> None:
        process = self.start(*SWEEP, environment={"SLURM_PROCID": "0",
                                                  "SLURM_NTASKS": "64"})
        self.assertIn("9 cases", self.finish(process, 1)[0])


class Streams(Scratch):
    TINY = ("check", "tiny.stab", "--graph", "path:2")

    def setUp(self) -> None:
        super().setUp()
        self.write("tiny.stab", "param K = 1\nprocess { register x: bool\n"
                   "rule x -> x := false }\n"
                   "property rare: always K != 300 or node(0).x\n")

    def test_batches_change_neither_the_order_nor_the_evidence(self) -> None:
        sweep = (*self.TINY, "-g", "path:1", "-D", "K=1..400")
        document = self.document(1, *sweep)
        self.assertEqual(cells(document),
                         [(n, k, "fails" if k == 300 else "holds")
                          for n in (2, 1) for k in range(1, 401)])
        self.assertEqual(document["smallest_failures"],
                         {"rare": {"graph": "path:1", "result": 699}})
        self.assertIn("rare fails on path:1 with K = 300",
                      self.stabcheck(1, *sweep))

    @unittest.skipIf(SANITIZED, "the address space cannot be capped")
    def test_a_million_cases_are_never_held_at_once(self) -> None:
        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_DATA, (128 << 20, 128 << 20))

        process = self.start(*self.TINY, "-D", "K=301..1000300", "-j1",
                             "--progress", "always", "--json", "--junit",
                             "a.xml", "--html", "a.html", "--markdown", "a.md",
                             "--checkpoint", "kept", prepare=cap)
        self.await_log(process, "[20/1000000]")
        process.terminate()
        document = json.loads(self.finish(process, 3)[0])
        found = [case["rare"] for case in verdicts(document)]
        self.assertEqual(found[:20], ["holds"] * 20)
        self.assertEqual(found[-1], "incomplete")
        self.assertEqual(len(found) + document["not_started"]["cases"], 10**6)
        # The signal may have come between a case's verdict and its end.
        self.assertIn(found.count("holds") - (self.read("kept").count("\n") - 1),
                      (0, 1))
        for name in "a.xml", "a.html", "a.md":
            self.assertIn("not started", self.read(name))


class Checkpoints(Scratch):
    KEPT = (*SWEEP, "--checkpoint", "kept")

    def test_a_killed_sweep_resumes(self) -> None:
        self.write("gate.stab", ENDLESS + f"expect on path:2..3, {FAR} "
                   "{ endless holds }")
        gate = ("test", "gate.stab", "--checkpoint", "kept", "-j1", *SEARCH)
        for status, how in (-9, signal.SIGKILL), (3, signal.SIGINT):
            process = self.start(*gate)
            self.await_log(process, f"{FAR}: {BEGUN}")
            process.send_signal(how)
            out, _ = self.finish(process, status)
        self.assertIn("2 of 3 cases resumed", out)
        self.assertEqual(self.read("kept").count("\n"), 3)

    def test_a_resumed_report_is_the_same(self) -> None:
        first = self.document(1, *self.KEPT)
        self.assertEqual(self.document(1, *self.KEPT, "-j1")["results"],
                         first["results"])

    def test_any_change_of_input_starts_afresh(self) -> None:
        self.write("part.stab", "def unused = 1\n")
        self.write("ring.stab", 'import "part"\n' + RING)
        self.stabcheck(1, *self.KEPT)
        for flags in (["--daemon", "distributed"], ["--fairness", "weak"],
                      ["--worst-case", "steps"], ["--engine", "explicit"],
                      ["--no-reduce"], ["--quick"], ["-D", "K=n-2"]):
            self.assertIn("nothing resumed",
                          self.stabcheck(1, *self.KEPT, *flags), flags)
        for name in ("part.stab", "ring.stab"):
            self.assertIn("9 of 9", self.stabcheck(1, *self.KEPT))
            self.write(name, self.read(name) + "# edited\n")
            self.assertIn("nothing resumed", self.stabcheck(1, *self.KEPT))

    def test_an_edited_network_starts_afresh(self) -> None:
        lab = ("check", "ring.stab", "-g", "lab.txt", "-D", "K=2",
               "--checkpoint", "kept")
        self.write("lab.txt", "0 1\n1 2\n2 0\n")
        self.stabcheck(0, *lab)
        self.write("lab.txt", "0 1\n1 2\n2 3\n3 0\n")
        self.stabcheck(1, *lab)

    def test_a_torn_or_damaged_record_is_done_again(self) -> None:
        self.stabcheck(1, *self.KEPT)
        self.write("kept", self.read("kept").replace("ring:3", "ring:9", 1)[:-9])
        self.assertIn("7 of 9", self.stabcheck(1, *self.KEPT))
        self.assertIn("9 of 9", self.stabcheck(1, *self.KEPT))

    def test_a_file_that_is_not_ours_is_left_alone(self) -> None:
        for text, cause in [("my notes", "not a stabcheck checkpoint"),
                            ("stabcheck checkpoint 2\n", "upgrade")]:
            self.write("kept", text)
            self.assertIn(cause, self.stabcheck(2, *self.KEPT))
            self.assertEqual(self.read("kept"), text)


if __name__ == "__main__":
    unittest.main()
