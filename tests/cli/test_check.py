"""`check`, `replay` and `export`: flags, JSON, files and exit statuses."""

import json
import os
import pty
import unittest
from xml.etree import ElementTree

from harness import FAR, RING, Scratch, untimed, verdicts

HOLDS = ("check", "ring.stab", "--graph", "ring:4")
FAILS = (*HOLDS, "-D", "K=2")


class Verdicts(Scratch):
    def test_a_pass_has_the_agreed_fields(self) -> None:
        document = self.document(0, *HOLDS, "--worst-case", "steps",
                                 "--engine", "explicit")
        self.assertEqual(document["format"], 1)
        [result] = document["results"]
        self.assertEqual(
            [result[key] for key in
             ("graph", "nodes", "links", "parameters", "configurations")],
            ["ring:4", 4, 4, {"K": 4}, "256"])
        [found] = result["properties"]
        self.assertEqual(
            [found[key] for key in ("name", "verdict", "engine",
                                    "stabilization", "legal", "worst_case")],
            ["one_token", "holds", "explicit", "self-stabilizing", "40",
             {"steps": 13}])

    def test_a_failure_carries_its_lasso(self) -> None:
        [found] = self.document(1, *FAILS)["results"][0]["properties"]
        lasso = found["counterexample"]
        self.assertLess(lasso["loop"], len(lasso["steps"]))

    def test_flags_override_the_protocol(self) -> None:
        self.stabcheck(0, *HOLDS, "-DK=n-1")
        self.stabcheck(1, *HOLDS, "-DK=n-1", "--daemon=synchronous")
        self.stabcheck(0, *FAILS, "-D", "K=4")

    def test_each_way_to_search_agrees(self) -> None:
        for flags in (["--engine", "symbolic"], ["--no-reduce"],
                      ["--threads", "3"], ["--memory", "1G"]):
            [result] = self.document(0, *HOLDS, *flags)["results"]
            self.assertEqual(result["properties"][0]["legal"], "40", flags)

    def test_properties_come_in_the_order_asked(self) -> None:
        document = self.document(1, "check", "endless.stab", "-g", "path:3",
                                 "-p", "wrong", "-p", "quick", "-p", "wrong")
        self.assertEqual(list(verdicts(document)[0].items()),
                         [("wrong", "fails"), ("quick", "holds")])

    def test_graph6_on_standard_input(self) -> None:
        process = self.start("check", "ring.stab", "--graph", "-", "--json")
        document = json.loads(self.finish(process, 0, "Bw\nCl\n")[0])
        self.assertEqual([r["nodes"] for r in document["results"]], [3, 4])

    def test_a_fault_keeps_earlier_verdicts(self) -> None:
        self.write("fault.stab", "process { register x: 0 .. 2\n"
                   "rule x > 0 -> x := x + 1 }\n"
                   "property calm: always node(0).x == 0\n"
                   "property quiet: silent\n")
        document = self.document(2, "check", "fault.stab", "-g", "path:2")
        self.assertEqual(verdicts(document), [{"calm": "holds"}])
        self.assertIn("error", document)


class GraphFiles(Scratch):
    def test_every_command_reads_a_graph_as_told(self) -> None:
        self.write("one_way.dot", "digraph { a -> b -> c -> a }")
        self.write("gate.stab", RING + 'expect on "one_way.dot" '
                   "{ one_token holds }")
        for command in (("check", "ring.stab", "-g", "one_way.dot"),
                        ("export", "ring.stab", "-g", "one_way.dot", "--to=smv"),
                        ("test", "gate.stab")):
            self.assertIn("--undirected", self.stabcheck(2, *command))
            self.stabcheck(0, *command, "--undirected")
            self.stabcheck(2, *command, "--undirected", "--graph-format=gml")
            self.stabcheck(0, *command, "--undirected", "--graph-format=dot")

    def test_a_few_links_are_shown_as_read(self) -> None:
        self.write("lab.txt", "a b\nb c\nc a\n")
        check = ("check", "ring.stab", "-g", "lab.txt")
        self.assertIn("links: a-b, a-c, b-c\n", self.stabcheck(0, *check))
        [result] = self.document(0, *check)["results"]
        self.assertEqual([link["from"] + link["to"]
                          for link in result["links_read"]], ["ab", "ac", "bc"])


class Usage(Scratch):
    def test_help_and_version(self) -> None:
        for command in ("-h", "check", "test", "replay", "export"):
            self.assertIn("Example", self.stabcheck(0, command, "--help"))
        self.assertRegex(self.stabcheck(0, "--version"),
                         r"^stabcheck \d+\.\d+\.\d+\n$")

    def test_bad_usage_names_the_cause_as_text_and_json(self) -> None:
        self.write("bare.stab", RING[:RING.index("property")])
        for arguments, cause in [
            ((), "no command"),
            (("chekc",), "did you mean 'check'"),
            (("check", "-g", "ring:3"), "FILE is required"),
            (("check", "ring.stab"), "no network"),
            (("check", "ring.stab", "--grpah", "ring:3"), "'--graph'"),
            (("check", "absent.stab", "-g", "ring:3"), "absent.stab"),
            (("check", "bare.stab", "-g", "ring:3"), "has no property"),
            (("check", "ring.stab", "-g", "path:2"), "needs three nodes"),
            ((*HOLDS, "extra.stab"), "unexpected argument"),
            ((*HOLDS, "--daemon", "centrl"), "did you mean 'central'"),
            ((*HOLDS, "--property", "one_tokn"), "'one_token'"),
            ((*HOLDS, "-D", "Q=1"), "'Q'"),
            ((*HOLDS, "-D", "K"), "NAME=VALUE"),
            ((*HOLDS, "-D", "K=5..3"), "is empty"),
            ((*HOLDS, "--threads", "0"), "from 1 to"),
            ((*HOLDS, "--memory", "lots"), "a size"),
            ((*HOLDS, "--timeout", "-1"), "a time"),
            ((*HOLDS, "--shard", "0/2"), "I/N"),
            ((*HOLDS, "--html", "--no-reduce"), "needs a value"),
            ((*HOLDS, "--graph"), "--graph needs a value"),
        ]:
            with self.subTest(arguments):
                out, err = self.finish(self.start(*arguments), 2)
                self.assertEqual(out, "")
                self.assertIn(cause, err)
                document = self.document(2, *arguments)
                self.assertEqual(sorted(document), ["error", "format"])


class Display(Scratch):
    def on_terminal(self, last: str, *arguments: str, **names: str) -> str:
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        process = self.start(*arguments, stdout=theirs, stderr=theirs,
                             environment={"TERM": "xterm", **names})
        os.close(theirs)
        text = self.await_text(ours, last)
        process.terminate()
        return text

    def test_colour_is_for_terminals_without_no_color(self) -> None:
        coloured = r"\x1b\[[0-9;]*m"
        self.assertRegex(self.on_terminal("holds", *HOLDS), coloured)
        self.assertNotRegex(self.on_terminal("holds", *HOLDS, NO_COLOR="1"),
                            coloured)
        self.assertNotIn("\x1b", self.stabcheck(0, *HOLDS))
        self.assertRegex(self.stabcheck(0, *HOLDS, "--color", "always"),
                         coloured)

    def test_verdicts_and_progress_show_before_the_end(self) -> None:
        text = self.on_terminal(" s  endless", "check", "endless.stab",
                                "-g", FAR, "--engine", "explicit")
        self.assertRegex(text, r"quick.*holds")


class Files(Scratch):
    def test_every_report_is_written(self) -> None:
        self.stabcheck(1, *FAILS, "--junit", "a.xml", "--html", "a.html",
                       "--markdown", "a.md", "--itf", "a.itf.json")
        junit = ElementTree.fromstring(self.read("a.xml"))
        self.assertEqual(len(list(junit.iter("failure"))), 1)
        self.assertIn("</html>", self.read("a.html"))
        self.assertIn("one", self.read("a.md"))
        self.assertTrue(json.loads(self.read("a.itf.json"))["states"])

    def test_a_report_can_take_standard_output(self) -> None:
        out, _ = self.finish(self.start(*HOLDS, "--junit", "-"), 0)
        self.assertEqual(ElementTree.fromstring(out).tag, "testsuites")

    def test_a_pass_has_no_schedule_to_save(self) -> None:
        self.assertIn("was not written",
                      self.stabcheck(0, *HOLDS, "--trace", "a.json"))
        self.assertFalse((self.folder / "a.json").exists())

    def test_bad_input_replaces_an_earlier_pass(self) -> None:
        self.stabcheck(0, *HOLDS, "--junit", "a.xml")
        self.write("ring.stab", "process {")
        self.stabcheck(2, *HOLDS, "--junit", "a.xml")
        junit = ElementTree.fromstring(self.read("a.xml"))
        self.assertEqual(len(list(junit.iter("error"))), 1)

    def test_threads_do_not_change_the_report(self) -> None:
        self.assertEqual(untimed(self.document(1, *FAILS, "-j", "1")),
                         untimed(self.document(1, *FAILS, "-j", "4")))

    def test_itf_lists_a_probability_that_keeps_its_default(self) -> None:
        self.write("coin.stab", "param K = 2\nparam p: probability = 1/3\n"
                   "process { var x: 0 .. K; rule x == 0 -> x := random {1: p, 2: 1 - p} }\n"
                   "property still from initial: always node(0).x == 0\n")
        self.stabcheck(1, "check", "coin.stab", "-g", "path:2", "--itf", "a.json")
        itf = json.loads(self.read("a.json"))
        self.assertEqual(itf["params"], ["K", "p"])
        self.assertEqual({state["p"] for state in itf["states"]}, {"1/3"})


class Replay(Scratch):
    def test_a_run_that_never_violated_is_not_said_to_have_stopped(self) -> None:
        self.stabcheck(0, "check", "ring.stab", "-g", "ring:4", "--worst-case", "steps",
                       "--trace", "slow.json")
        printed = self.stabcheck(0, "replay", "ring.stab", "slow.json")
        self.assertIn("does not violate one_token", printed)
        self.assertNotIn("no longer", printed)
        for status, saved in (0, "slow.json"), (1, "bug.json"):
            replayed = self.document(status, "replay", "ring.stab", saved)["replay"]
            self.assertEqual(replayed["was_counterexample"], saved == "bug.json")

    def test_a_loss_is_not_mistaken_for_a_renamed_rule(self) -> None:
        text = ("process when id == 0 { channel C[neighbours]: bool capacity 1 lossy }\n"
                "process { var got: bool\nreceive C(m) from j -> got := true\n"
                "rule idle: true -> skip }\n"
                "property kept: closed size(node(0).C[node(1)]) == 1 or node(1).got\n")
        self.write("lossy.stab", text)
        self.write("reliable.stab", text.replace(" lossy", ""))
        self.stabcheck(1, "check", "lossy.stab", "-g", "path:2", "--trace", "lost.json")
        self.assertIn("still violates", self.stabcheck(1, "replay", "lossy.stab", "lost.json"))
        self.assertIn("no longer applies",
                      self.stabcheck(0, "replay", "reliable.stab", "lost.json"))

    def setUp(self) -> None:
        super().setUp()
        self.stabcheck(1, *FAILS, "--trace", "bug.json")

    def test_the_same_protocol_still_violates(self) -> None:
        self.assertIn("still", self.stabcheck(1, "replay", "ring.stab",
                                              "bug.json"))

    def test_a_flag_overrides_a_saved_parameter(self) -> None:
        self.assertIn("no longer", self.stabcheck(0, "replay", "ring.stab",
                                                  "bug.json", "-D", "K=4"))

    def test_a_parameter_may_have_been_removed(self) -> None:
        self.write("fixed.stab", RING.replace("param K = n", "def K = 2"))
        self.document(1, "replay", "fixed.stab", "bug.json")

    def test_bad_input(self) -> None:
        self.assertIn("no property 'one_token'",
                      self.stabcheck(2, "replay", "endless.stab", "bug.json"))
        self.assertIn("error",
                      self.document(2, "replay", "ring.stab", "ring.stab"))


class Export(Scratch):
    EXPORT = ("export", "ring.stab", "--graph", "ring:3", "--to")

    def test_to_standard_output_or_a_file(self) -> None:
        model = self.stabcheck(0, *self.EXPORT, "smv")
        self.assertIn("MODULE main", model)
        self.assertEqual(self.stabcheck(0, *self.EXPORT, "smv", "-o", "a"), "")
        self.assertEqual(self.read("a"), model)

    def test_flags_reach_the_model(self) -> None:
        models = {self.stabcheck(0, *self.EXPORT, "smv", *flags) for flags in
                  (["-DK=3"], ["-DK=5"], ["--daemon", "synchronous"],
                   ["--fairness", "weak"])}
        self.assertEqual(len(models), 4)

    def test_one_case_only(self) -> None:
        self.assertIn("one network",
                      self.stabcheck(2, *self.EXPORT, "smv", "-g", "ring:4"))
        self.assertIn("not a range",
                      self.stabcheck(2, *self.EXPORT, "smv", "-DK=2..3"))


if __name__ == "__main__":
    unittest.main()
