"""Checks exports with their targets' checkers, and compares the verdicts with stabcheck's.

Without SPIN or Rumur the exit status is 77, which CTest shows as skipped, or 1 if
STABCHECK_NEED_PEERS is set. Without NuSMV, confirmed.py answers for it.
"""
from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Sequence

import confirmed
import opinions
from opinions import ERROR, FAILS, HOLDS, NOT, PSEUDO, SELF, Refused

CASES = Path(__file__).resolve().parent / "cases"
PROTOCOLS = CASES.parents[2] / "protocols"
EVERY_TARGET = tuple(opinions.PROGRAMS)
# Murphi has no fairness and no liveness, and its verifiers are the slowest to compile.
LIVENESS_TARGETS = ("promela", "smv")
DAEMONS = ("central", "distributed", "synchronous")


def case(name: str, graph: str, *flags: str) -> list[str]:
    return [str(CASES / f"{name}.stab"), "--graph", graph, *flags]


def protocol(name: str, graph: str, *flags: str) -> list[str]:
    return [str(PROTOCOLS / f"{name}.stab"), "--graph", graph, *flags]


def export_what_it_can(arguments: Sequence[str], target: str) -> str:
    """Follows the advice of a refusal."""
    try:
        return opinions.export(arguments, target)
    except Refused as refusal:
        flags = " ".join(re.findall(r"--property \w+", str(refusal))).split()
        return opinions.export([*arguments, *flags], target)


def ask_nusmv(model: str) -> dict[str, list[str]]:
    return {name: sorted(opinion) for name, opinion in opinions.ask(model, "smv").items()}


class Verdicts(unittest.TestCase):
    def require_peer(self, target: str) -> None:
        if not opinions.is_installed(target):
            self.skipTest(f"{opinions.PROGRAMS[target]} is not on PATH")

    def agree(self, arguments: Sequence[str], targets: Sequence[str] = EVERY_TARGET,
              **expected: str) -> None:
        ours = opinions.our_outcomes(arguments)
        for name, outcome in expected.items():
            self.assertEqual(ours[name] if ours else ERROR, outcome, name)
        for target in targets:
            with self.subTest(arguments=arguments, target=target):
                model = export_what_it_can(arguments, target)
                if target == "smv":
                    found = confirmed.answer(arguments, target, model, ask_nusmv)
                else:
                    self.require_peer(target)
                    found = opinions.ask(model, target)
                self.assertTrue(found)
                for name, opinion in found.items():
                    self.assertIn(ours[name] if ours else ERROR, opinion, name)

    def test_compound_values_inputs_and_priorities(self) -> None:
        self.agree(case("values", "path:2"), agree=SELF, in_order=HOLDS, low=FAILS)

    def test_channels(self) -> None:
        self.agree(case("messages", "path:2"), ordered=HOLDS, whole=FAILS)
        self.agree(case("messages", "path:2", "--fairness", "none"), LIVENESS_TARGETS, ends=HOLDS)
        with self.assertRaisesRegex(Refused, "'ends'.*lossy channel"):
            opinions.export(case("messages", "path:2"), "smv")

    def test_division_is_floored(self) -> None:
        self.agree(case("arithmetic", "path:1"), identity=HOLDS, sign=HOLDS, floor=HOLDS,
                   truncated=FAILS, extremes=HOLDS)

    def test_every_kind_of_property_under_every_daemon(self) -> None:
        for daemon, graph in zip(DAEMONS, ("path:2", "path:2", "path:3")):
            self.agree(case("rules", graph, "--daemon", daemon), stays_calm=HOLDS,
                       can_pair=HOLDS, can_copy=FAILS, meets=HOLDS, meets_again=FAILS,
                       keeps_moving=FAILS)

    def test_weak_fairness_serves_only_a_process_that_stays_enabled(self) -> None:
        for daemon in DAEMONS[:2]:
            arguments = case("fairness", "star:3", "--daemon", daemon)
            self.agree(arguments, LIVENESS_TARGETS, steady_moves=HOLDS, flickering_moves=FAILS,
                       settles=SELF)
            self.agree([*arguments, "--fairness", "none"], LIVENESS_TARGETS, steady_moves=FAILS,
                       settles=NOT)

    def test_pseudo_stabilization_is_not_a_pass(self) -> None:
        self.agree(case("late", "path:2"), LIVENESS_TARGETS, by_predicate=PSEUDO,
                   by_observer=PSEUDO, stuck=NOT)

    def test_an_observer_that_never_forgives(self) -> None:
        self.agree(case("history", "path:1"), ["smv"], calm=SELF)
        self.assertIn("even for a protocol that stabilizes",
                      opinions.export(case("history", "path:1"), "promela"))

    def test_simultaneous_steps_read_the_old_configuration(self) -> None:
        self.agree(case("swap", "path:2"), grows=HOLDS, top_stays=HOLDS, apart=FAILS)
        self.agree(case("swap", "path:2", "--daemon", "synchronous"), grows=HOLDS, apart=HOLDS)

    def test_faults_are_errors(self) -> None:
        self.agree(case("faults", "path:2"), bounded=HOLDS, counts=HOLDS)
        for kind in range(1, 7):
            self.agree(case("faults", "path:2", "-D", f"kind={kind}", "--property", "bounded"),
                       bounded=ERROR)

    def test_a_fault_after_the_goal_is_an_error(self) -> None:
        self.agree(case("faults", "path:2", "-D", "kind=1", "--property", "counts"),
                   LIVENESS_TARGETS, counts=ERROR)

    def test_the_last_of_many_bindings_counts(self) -> None:
        self.agree(case("bindings", "path:1"), LIVENESS_TARGETS, all_but_last=HOLDS, every=FAILS)

    def test_k_state(self) -> None:
        for k, daemon, outcome in ((3, "central", SELF), (2, "central", NOT),
                                   (4, "distributed", SELF), (3, "distributed", NOT)):
            self.agree(protocol("dijkstra_k_state", "ring:4", "-D", f"K={k}", "--daemon", daemon),
                       LIVENESS_TARGETS, one_token=outcome)

    def test_spin_confirms_stabilization_to_a_closed_predicate(self) -> None:
        self.require_peer("promela")
        model = opinions.export(protocol("dijkstra_k_state", "ring:4"), "promela")
        self.assertEqual(opinions.ask(model, "promela"), {"one_token": {SELF}})

    def test_link_protocols_from_a_clean_start(self) -> None:
        flags = ("--property", "clean_start", "-D", "messages=1")
        self.agree(protocol("quasi_rendezvous", "path:2", *flags), clean_start=HOLDS)
        self.agree(protocol("weak_rendezvous", "path:2", *flags, "--daemon", "distributed"),
                   clean_start=FAILS)

    def test_read_checking_from_anywhere(self) -> None:
        self.agree(protocol("read_checking", "path:2", "--property", "no_lost_change",
                            "--property", "acknowledged"), LIVENESS_TARGETS,
                   no_lost_change=PSEUDO, acknowledged=NOT)

    def test_names_and_paths_stay_text(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name) / 'a *' / ' "b"\n#error'
            folder.mkdir(parents=True)
            source = shutil.copy(CASES / "names.stab", folder / '"%n\n*??\\.stab')
            graph = folder / "net.dot"
            graph.write_text('graph { "*/ ltl" -- "--/ \\" é\n;" }\n', encoding="utf-8")
            self.agree([str(source), "--graph", str(graph)], never=HOLDS, ltl=FAILS)


class Text(unittest.TestCase):
    def refusal(self, arguments: Sequence[str], target: str) -> str:
        with self.assertRaises(Refused) as caught:
            opinions.export(arguments, target)
        return str(caught.exception)

    def test_a_refusal_names_the_properties_and_the_way_out(self) -> None:
        said = self.refusal(protocol("quasi_rendezvous", "path:2"), "murphi")
        for words in ("'progress'", "'infinitely often'", "'no_loss'", "--property clean_start"):
            self.assertIn(words, said)
        self.assertIn("'reachable'", self.refusal(case("rules", "path:2"), "promela"))
        self.assertIn("initial configuration",
                      self.refusal(case("rules", "path:2", "--property", "can_agree"), "murphi"))

    def test_wide_arithmetic_is_refused(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            source = Path(name) / "wide.stab"
            source.write_text("process {\n  register x: 0 .. 3\n"
                              "  rule x * 2000000000 > 5 -> x := 0\n}\nproperty p: silent\n")
            said = self.refusal([str(source), "--graph", "path:1"], "smv")
        self.assertIn("wide.stab:3", said)
        self.assertIn("32 bits", said)

    def test_a_model_quotes_its_source(self) -> None:
        arguments = protocol("quasi_rendezvous", "path:2", "--property", "clean_start")
        for target in EVERY_TARGET:
            model = opinions.export(arguments, target)
            self.assertIn("p0_Control_1", model)
            self.assertRegex(model, r"quasi_rendezvous\.stab:\d+: c\[i\] := read\(Control\[i\]\)")


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    for reason in sorted({reason for _, reason in result.skipped}):
        print(f"skipped: {reason}", file=sys.stderr)
    if not result.wasSuccessful() or (result.skipped and os.environ.get("STABCHECK_NEED_PEERS")):
        sys.exit(1)
    sys.exit(77 if result.skipped else 0)
