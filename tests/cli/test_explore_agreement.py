"""What `stabcheck explore` tells its page, against what `stabcheck check` says."""

import json
import unittest

from harness import RING, Json
from test_explore import Explorer

DERIVED = RING.replace("param K = n", "param top = K - 1\nparam K = n\nparam spare = 1")


class AgreementTest(Explorer):
    def open(self, protocol: str, *question: str) -> None:
        self.question = (protocol, *question)
        self.explore(*self.question)
        self.settle()

    def checked(self, *flags: str) -> Json:
        process = self.start("check", *self.question, "-p", self.state["property"], *flags,
                             "--json")
        return json.loads(process.communicate()[0])["results"][0]["properties"][0]

    def assert_verdict(self, verdict: str, *flags: str) -> None:
        self.call("look")
        self.settle()
        self.assertIsNone(self.state["loadError"])
        self.assertEqual([self.advice["check"]["verdict"], self.checked(*flags)["verdict"]],
                         [verdict, verdict])

    def save_by_renaming(self, name: str, text: str) -> None:
        before = self.scene["files"]
        (self.folder / name).unlink()
        self.call("look")
        self.assertIn(name, self.state["loadError"]["text"])
        self.assertEqual(self.scene["files"], before)
        self.write(name, text)

    def test_a_protocol_with_a_bundled_name_stays_the_one_opened(self) -> None:
        name = "dijkstra_k_state.stab"
        for argument in (name, "dijkstra_k_state"):
            self.write(name, RING.replace("K = n", "K = 2"))
            self.open(argument, "-g", "ring:4")
            self.save_by_renaming(name, self.read(name))
            self.assert_verdict("fails")
            self.save_by_renaming(name, RING)
            self.assert_verdict("holds")
            self.assertEqual(self.scene["files"][0]["path"], name)

    def test_an_import_is_the_file_that_check_reads(self) -> None:
        self.write("mine/top.stab", 'import "dijkstra_k_state"\n' + RING.splitlines()[-1])
        self.open("mine/top.stab", "-g", "ring:4")
        self.assert_verdict("holds")
        local = "mine/dijkstra_k_state.stab"
        self.write(local, RING.replace("K = n", "K = 2"))
        self.assert_verdict("fails")
        self.save_by_renaming(local, self.read(local))
        self.assert_verdict("fails")

    def test_each_worst_case_is_shown_and_played_whatever_is_undone(self) -> None:
        for measures, *question in [
                ("steps moves rounds", "dijkstra_k_state", "-g", "ring:5", "--daemon",
                 "distributed"),
                ("steps moves", "ring.stab", "-g", "ring:4", "--daemon", "synchronous"),
                ("rounds", "alternating_bit", "-g", "path:2")]:
            self.open(*question)
            for measure in measures.split():
                with self.subTest(question=question, measure=measure):
                    worst = self.checked("--worst-case", measure)["worst_case"][measure]
                    self.call("worst-start", aim=measure)
                    self.assertEqual(self.standing(measure)["count"], worst)
                    while not self.standing()["legal"]:
                        # Going anywhere makes the daemon plan afresh, in the middle of a round too.
                        self.call("go", position=self.state["position"])
                        self.call("worst", aim=measure)
                    self.assertEqual(self.state[measure], worst)

    def run_flat_out(self) -> str:
        answer = {"since": self.state["position"]}
        while "paused" not in answer:
            answer = self.call("play", daemon="random-central", steps=200, since=answer["since"])
        self.assertEqual(self.state["position"], self.state["length"] - 1)
        return str(answer["remark"])

    def test_a_run_pauses_at_the_first_legal_configuration(self) -> None:
        for question in [("alternating_bit", "-g", "path:2"), ("ring.stab", "-g", "ring:5")]:
            self.open(*question)
            for _ in range(5):
                while self.standing()["legal"]:
                    self.call("corrupt")
                self.assertRegex(self.run_flat_out(), f"^Legal after {self.state['steps']} step")
                self.assertTrue(self.standing()["legal"])
                self.call("go", position=self.state["position"] - 1)
                self.assertFalse(self.standing()["legal"])

    def test_a_run_goes_back_to_a_legal_configuration_that_it_passed(self) -> None:
        self.open("alternating_bit", "-g", "path:2")
        self.call("worst-start", aim="rounds")
        self.call("play", daemon="round-robin", steps=100)
        self.assertTrue(self.call("play", daemon="round-robin", steps=1, since=1)["paused"])
        self.assertTrue(self.standing()["legal"])
        self.call("go", position=self.state["position"] - 1)
        self.assertFalse(self.standing()["legal"])

    def test_a_run_pauses_at_a_violation(self) -> None:
        self.write("count.stab", "process { var x: 0 .. 9; rule true -> x := (x + 1) mod 10 }\n"
                                 "property low: always node(0).x != 7")
        self.open("count.stab", "-g", "path:1")
        self.assertEqual(self.run_flat_out(), "Refuted after 7 steps.")

    def test_a_schedule_overrides_a_declaration_until_it_is_edited(self) -> None:
        self.write("ring.stab", DERIVED)
        given = ("-D", "K=2", "-D", "spare=5", "--daemon", "distributed")
        self.stabcheck(1, "check", "ring.stab", "-g", "ring:4", *given, "--trace", "k2.json")
        self.open("ring.stab", "-g", "ring:4")
        said = self.call("open", self.read("k2.json"), name="k2.json")["remark"]
        for text in (said, self.scene["notes"][0]):
            self.assertIn("with K = 2, spare = 5, daemon distributed, until you edit", text)
        self.write("ring.stab", DERIVED.replace("K = n", "K =  n  # enough"))
        self.assert_verdict("fails", *given)
        self.write("ring.stab", DERIVED.replace("K = n", "K = 4"))
        self.assert_verdict("holds", *given[2:])
        self.assertIn("top = 3, K = 4, spare = 5", self.scene["title"])
        self.write("ring.stab", "daemon synchronous\n" + RING)
        self.assert_verdict("holds")
        self.assertEqual((self.scene["daemon"], self.scene["notes"]), ("synchronous", []))

    def test_a_saved_run_says_what_it_is(self) -> None:
        self.open("ring.stab", "-g", "ring:4")
        self.move(0)
        self.assertEqual(json.loads(self.call("save")["file"])["kind"], "run")


if __name__ == "__main__":
    unittest.main()
