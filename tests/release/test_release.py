"""What a release stored and offered still works. Usage: test_release.py FOLDER PROGRAM CLIENT"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

RELEASE = sys.argv[1]
PROGRAM, CLIENT = (os.path.abspath(path) for path in sys.argv[2:4])
# Fields that must stay, but whose values depend on the engine or the machine, or are prose.
FREE = {"seconds", "engine", "representation", "states", "explanation", "text", "notes", "message",
        "help"}
# Any schedule or proof that shows the result is as good as the one that the release found.
EVIDENCE = {"counterexample", "worst_case_schedule", "proof"}
# Expected times are found to a relative 1e-6, and two runs may err in opposite directions.
TOLERANCE = 3e-6


class Stored(unittest.TestCase):
    """Works in a copy of the release's folder."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name) / "stored"
        shutil.copytree(Path(__file__).with_name(RELEASE), self.folder)

    def call(self, status: int, *command: str) -> str:
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("GITHUB_")}
        result = subprocess.run(command, cwd=self.folder, env=environment, encoding="utf-8",
                                capture_output=True, check=False, timeout=600)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result.stdout

    def report(self, status: int, command: str) -> Any:
        return json.loads(self.call(status, PROGRAM, *command.split(), "--json"))

    def text(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def stored(self, name: str) -> Any:
        return json.loads(self.text(name))

    def check_extends(self, new: Any, old: Any, path: str = "") -> None:
        """Each field of `old` is in `new` with the same value. There may be more."""
        self.assertIs(type(new), type(old), path)
        if isinstance(old, dict):
            self.assertLessEqual(set(old), set(new), path)
            for key in old:
                if key in EVIDENCE:
                    self.assertLessEqual(set(old[key]), set(new[key]), f"{path}/{key}")
                elif key not in FREE:
                    self.check_extends(new[key], old[key], f"{path}/{key}")
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old), path)
            for index, item in enumerate(old):
                self.check_extends(new[index], item, f"{path}/{index}")
        elif isinstance(old, float):
            self.assertTrue(math.isclose(new, old, rel_tol=TOLERANCE), f"{path}: {new}, not {old}")
        else:
            self.assertEqual(new, old, path)

    def check_has_fields(self, new: Any, old: Any, path: str = "") -> None:
        """As `check_extends`, but any value of the same type will do."""
        numbers = (int, float)
        if type(old) not in numbers or type(new) not in numbers:
            self.assertIs(type(new), type(old), path)
        if isinstance(old, dict):
            self.assertLessEqual(set(old), set(new), path)
            for key in old:
                self.check_has_fields(new[key], old[key], f"{path}/{key}")
        elif isinstance(old, list) and old:
            self.assertTrue(new, path)
            self.check_has_fields(new[0], old[0], f"{path}/0")

    def check_expectations(self, count: int, *protocols: str) -> None:
        report = self.report(0, "test " + " ".join(protocols))
        self.assertEqual([each["result"] for case in report["results"]
                          for each in case["expectations"]], ["met"] * count)

    def check_replays(self, *schedules: tuple[str, str, int]) -> None:
        for name, protocol, status in schedules:
            with self.subTest(name):
                replay = self.report(status, f"replay {protocol}.stab {name}.schedule.json")
                self.check_extends(replay, self.stored(f"{name}.replay.json"))

    def check_resumes(self, status: int, sweep: str, report: str) -> None:
        """The checkpoint opens, loses nothing, and then spares every search."""
        checkpoint = self.folder / "sweep.checkpoint"
        command = f"{sweep} --checkpoint {checkpoint.name}"
        stored = checkpoint.read_bytes()
        self.check_extends(self.report(status, command), self.stored(report))
        extended = checkpoint.read_bytes()
        self.assertTrue(extended.startswith(stored))
        self.check_extends(self.report(status, command), self.stored(report))
        self.assertEqual(checkpoint.read_bytes(), extended, "a case was searched again")

    def test_the_library_client_prints_what_it_did(self) -> None:
        self.assertEqual(self.call(0, CLIENT), self.text("client.txt"))


class First(Stored):
    SWEEP = "check relay.stab -g path:2..3 -g lab.dot --worst-case steps --worst-case rounds"

    def test_protocols_meet_their_expectations(self) -> None:
        self.check_expectations(12, "relay.stab", "echo.stab")

    def test_reports_keep_every_field_and_figure(self) -> None:
        self.check_extends(self.report(1, self.SWEEP), self.stored("relay.json"))
        self.check_extends(self.report(1, "check echo.stab -g path:2"), self.stored("echo.json"))

    def test_schedules_replay_step_for_step(self) -> None:
        self.check_replays(("lost", "echo", 1), ("lasso", "echo", 1), ("named", "relay", 1),
                           ("worst", "relay", 0))

    def test_the_checkpoint_resumes(self) -> None:
        self.check_resumes(1, self.SWEEP, "relay.json")


class Second(Stored):
    SWEEP = ("check coins.stab -g ring:3 -D bias=0.4..0.5 -p one_token --worst-case expected-steps "
             "--worst-case expected-moves --worst-case distribution")
    SIMULATION = ("simulate members.stab -g random:8:degree=3:seed=7 -p quiet --daemon round-robin "
                  "--daemon adversary --trials 3 --maximize rounds --runs 2 --seed 5")

    def test_protocols_meet_their_expectations(self) -> None:
        self.check_expectations(27, "coins.stab", "copy.stab", "mail.stab", "members.stab",
                                "routes.stab")

    def test_reports_keep_every_field_and_figure(self) -> None:
        for name, status, command in (
                ("coins", 0, self.SWEEP),
                ("routes", 0, "check routes.stab -g office.graphml -p quiet --worst-case moves"),
                ("members", 1, "check members.stab -g ring:3.."),
                ("copy", 0, "check copy.stab -g connected:2..")):
            with self.subTest(name):
                self.check_extends(self.report(status, command), self.stored(f"{name}.json"))

    def test_schedules_replay_step_for_step(self) -> None:
        self.check_replays(("drawn", "coins", 1), ("trap", "coins", 1), ("lossy", "mail", 1),
                           ("inputs", "routes", 1), ("member", "members", 1),
                           ("simulated", "mail", 1), ("played", "coins", 0))

    def test_the_checkpoint_resumes(self) -> None:
        self.check_resumes(0, self.SWEEP, "coins.json")

    def test_a_saved_proof_is_checked_and_saved_again(self) -> None:
        self.check_expectations(1, "hears.one_link.stab")
        self.report(0, "check copy.stab -g connected:2.. --save-proofs again")
        self.check_expectations(1, "again/hears.one_link.stab")

    def test_a_simulation_keeps_its_fields_and_columns(self) -> None:
        """Which runs a seed gives may change between releases."""
        report = self.report(0, f"{self.SIMULATION} --csv again.csv")
        self.check_has_fields(report, self.stored("simulation.json"))
        new, old = (self.text(name).splitlines() for name in ("again.csv", "simulation.csv"))
        self.assertEqual(len(new), len(old))
        self.assertRegex(new[0], f"^{old[0]}(,|$)")
        outcome = old[0].split(",").index("outcome") + 1
        self.assertEqual([row.split(",")[:outcome] for row in new],
                         [row.split(",")[:outcome] for row in old])

    def test_reports_for_other_programs_keep_their_fields(self) -> None:
        self.report(1, "check routes.stab -g office.graphml -p near --itf again.json "
                       "--junit again.xml")
        self.check_has_fields(self.stored("again.json"), self.stored("inputs.itf.json"))
        new, old = ({(element.tag, name) for element in ElementTree.parse(self.folder / file).iter()
                     for name in element.attrib} for file in ("again.xml", "inputs.junit.xml"))
        self.assertLessEqual(old, new)

    def test_each_command_has_its_flags(self) -> None:
        for command, *flags in map(str.split, self.text("flags.txt").splitlines()):
            with self.subTest(command):
                usage = self.call(0, PROGRAM, command, "--help")
                offered = ",".join(re.findall(r"^  (-[\w,-]+)", usage, re.MULTILINE)).split(",")
                self.assertEqual(set(flags) - set(offered), set())

    def test_each_target_is_exported(self) -> None:
        for target in ("promela", "murphi", "smv", "prism"):
            model = self.call(0, PROGRAM, "export", "coins.stab", "-g", "ring:3", "-p", "no_ones",
                              "--to", target)
            self.assertIn("claim_no_ones", model)

    def test_bundled_files_keep_their_paths(self) -> None:
        root = Path(__file__).resolve().parents[2]
        self.assertEqual([path for path in self.text("bundled.txt").split()
                          if not (root / path).is_file()], [])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], defaultTest={"0.1.0": "First", "1f3b435": "Second"}[RELEASE])
