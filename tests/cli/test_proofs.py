"""Open families: what is proved, what fails on a member, and the traps that must never pass."""

import unittest

from harness import Json, Scratch, untimed

RULES = """\
fairness none
process {{
  register x: 0 .. 1
  rule settle: x == 1 -> x := 0
  rule stir: x == 0 and {} -> x := 1
}}
property ends: silent
"""

# Terminal configurations count 0, 1, …, 12 round the ring, or are all 13.
THIRTEEN = """\
fairness none
process {
  register x: 0 .. 13
  rule x < 13 and x != (previous.x + 1) mod 13 -> x := 13
  rule x < 13 and previous.x == 13 -> x := 13
}
property blank: stabilizes to all p in nodes: p.x == 13
"""

LOOP = """\
process {{
  register R[neighbours]: 0 .. 1
  var v[neighbours], shared: 0 .. 1
  loop {{ {} }}
}}
property zero: always all (a, b) in links: a.R[b] == 0
"""


class Proofs(Scratch):
    def outcome(self, status: int, text: str, graph: str, *flags: str) -> Json:
        self.write("case.stab", text)
        document = self.document(status, "check", "case.stab", "-g", graph, *flags)
        return document["results"][0]["properties"][0]

    def assert_never_passes(self, text: str, graph: str, *flags: str) -> None:
        self.write("case.stab", text)
        process = self.start("check", "case.stab", "-g", graph, "--case-timeout", "1", *flags)
        process.communicate()
        self.assertIn(process.returncode, (1, 3), text)

    def test_weights_are_shown_with_their_bound(self) -> None:
        text = self.stabcheck(0, "check", "maximal_independent_set", "-g", "connected:2..")
        self.assertRegex(text, r"at most [^.]*n\b[^.]* moves")

    def test_without_z3_there_is_no_proof_for_rules(self) -> None:
        self.environment["STABCHECK_Z3"] = str(self.folder / "missing.so")
        found = self.outcome(3, RULES.format("false"), "ring:3..", "--case-timeout", "3")
        self.assertEqual(found["verdict"], "incomplete")
        self.assertRegex(found["reason"], "needs Z3.*libz3-4.*STABCHECK_Z3")
        self.outcome(0, RULES.format("false"), "ring:3")
        self.outcome(1, RULES.format("n > 2"), "ring:3..")
        self.outcome(0, LOOP.format("for i in neighbours { write(R[i], 0) }"), "connected:2..")

    def test_the_saved_one_link_protocol_checks(self) -> None:
        self.stabcheck(0, "check", "read_checking_repaired", "-g", "connected:2..",
                       "--save-proofs", "proofs")
        self.assertIn("progress_lemma_1", self.read("proofs/progress.one_link.stab"))
        self.assertIn("4 met", self.stabcheck(0, "test", *(
            f"proofs/{name}.one_link.stab" for name in ("progress", "clean_start", "no_loss"))))
        self.stabcheck(0, "check", "proofs/acknowledged.one_link.stab", "-g", "path:2")

    def test_a_failure_names_its_network_and_replays(self) -> None:
        found = self.document(1, "check", "round_robin", "-p", "progress", "-g", "connected:2..",
                              "--trace", "stuck.json", "--html", "page.html", "--junit", "out.xml")
        counterexample = found["results"][0]["properties"][0]["counterexample"]
        self.assertEqual(counterexample["graph"], "edges:0-1,0-2,1-2")
        self.assertIn("still violates", self.stabcheck(1, "replay", "round_robin", "stuck.json"))
        self.assertIn("fails on edges:0-1,0-2,1-2", self.read("out.xml"))

    def test_the_first_bad_ring_is_found_at_any_size(self) -> None:
        for least, size in ((3, 13), (14, 26)):
            found = self.outcome(1, THIRTEEN, f"ring:{least}..")
            self.assertEqual(found["counterexample"]["graph"], f"ring:{size}")

    def test_a_checkpoint_keeps_proofs_and_members(self) -> None:
        command = ("check", "read_checking", "-g", "connected:2..", "-g", "ring:3..",
                   "--checkpoint", "kept")
        first, second = (self.document(1, *command) for _ in range(2))
        self.assertIn("2 of 2 cases resumed from kept", second["notes"])
        self.assertEqual(untimed(first["results"]), untimed(second["results"]))

    def test_incomplete_says_what_blocked_and_how_far_it_looked(self) -> None:
        reason = self.outcome(3, RULES.format("n > 1000"), "ring:3..")["reason"]
        self.assertIn("could not be shown", reason)
        self.assertRegex(reason, r"every member with up to \d+ nodes")

    def test_rules_that_tell_large_networks_apart_never_pass(self) -> None:
        for test in ("n > 40", "id == 40", "id == 7", "distance(node(0), self) > 40",
                     "diameter > 40", "id + 1 == 50", "(count p in nodes: true) > 40"):
            for graph in ("connected:2..", "path:2.."):
                self.assert_never_passes(RULES.format(test), graph)
        for test in ("degree > 7", "degree > 40", "size(neighbours) > 7",
                     "(count j in neighbours: j.x == 0) >= 8",
                     "(some j in neighbours: j.degree > 30)",
                     "(sum j in neighbours: 1) > 30"):
            self.assert_never_passes(RULES.format(test), "connected:2..")

    def test_a_numbered_node_is_not_taken_for_the_end_of_the_path(self) -> None:
        found = self.outcome(1, RULES.format("degree == 1 and id != 0 and id != 8"), "path:9..")
        self.assertEqual(found["counterexample"]["graph"], "path:10")

    def test_the_order_of_neighbours_counts_where_it_varies(self) -> None:
        text = RULES.format("id == 1 and (first j in neighbours: true) == next")
        self.assertEqual(self.outcome(0, text, "path:12..")["verdict"], "holds")
        self.assert_never_passes(text, "path:12..", "--all-orders")
        self.assert_never_passes(text, "path:12..", "--all-numberings")
        # Whichever way a prover sorts the neighbours of a node, it would miss one of these.
        for colour in ("true", "false"):
            text = RULES.format(f"degree > 6 and (first j in neighbours: true).colour == {colour} "
                                f"and (some j in neighbours: j.colour != {colour})")
            found = self.outcome(1, text.replace("{", "{ register colour: bool"), "star:2..")
            self.assertEqual(found["counterexample"]["graph"], "star:8")

    def test_links_that_share_something_never_pass(self) -> None:
        for body in (
                # Only a second neighbour sees the variable set.
                "for i in neighbours { write(R[i], shared); shared := 1 }; shared := 0",
                # A clean start skips the assignment for the first neighbour only.
                "for i in neighbours { v[i] := 1 - v[i]; write(R[i], v[i]); v[i] := 1 }",
                "for i in neighbours { v[i] := 1 - v[i]; "
                "write(R[i], if degree > 30 then v[i] else 0); v[i] := 1 }",
                "for i in neighbours { write(R[i], if degree > 30 then 1 else 0) }",
                "for i in neighbours { write(R[i], if i.id > 30 then 1 else 0) }",
                "for i in neighbours { write(R[i], min(1, n / 30)) }",
                "for i in neighbours { write(R[i], min(1, (count j in neighbours: true) / 30)) }"):
            self.assert_never_passes(LOOP.format(body), "connected:2..")

    def test_moves_for_other_links_count_against_an_observer(self) -> None:
        self.assert_never_passes("""
            process { register R[neighbours]: bool
                      loop { for i in neighbours { write(R[i], true) } } }
            observer prompt for (a, b) in links {
              var waited: 0 .. 30
              on a moves { waited := min(waited + 1, 30); assert waited < 30 }
              on a writes R[b] { waited := 0 }
            }
            property served: always prompt""", "connected:2..")

    def test_the_abstraction_alone_never_fails(self) -> None:
        body = "for i in neighbours { write(R[i], if degree >= n then 1 else 0) }"
        reason = self.outcome(3, LOOP.format(body), "path:2..")["reason"]
        self.assertIn("fails in the one-link protocol", reason)

    def test_a_root_and_an_induction_along_a_path(self) -> None:
        copy = """fairness none
            process when id == 0 { register x: bool }
            process { register x: bool; rule x != previous.x -> x := previous.x }
            property same: stabilizes to all (p, q) in links: p.x == q.x"""
        for daemon in ("central", "distributed"):
            found = self.outcome(0, copy, "path:2..", "--daemon", daemon)
            self.assertEqual(found["engine"], "proof")

    def test_a_coin_ends_what_an_adversary_would_not(self) -> None:
        coins = "process { register x: bool; rule x -> x := random bool }\nproperty ends: silent"
        self.assertIn("probability 1", self.outcome(0, coins, "ring:3..")["proof"]["method"])
        late = coins.replace("random bool", "any v in bool: not v or n > 3000")
        self.assert_never_passes(late, "ring:3..")

    def test_bad_families_are_refused(self) -> None:
        for graph in ("grid:2..", "ring:0..", "ring:x.."):
            said = self.stabcheck(2, "check", "ring.stab", "-g", graph)
            self.assertIn("cannot be left open", said)

    def test_expect_blocks_take_open_families(self) -> None:
        self.write("case.stab", RULES.format("degree == 3")
                   + "expect on ring:3.., path:2.. daemon distributed { ends holds }\n"
                   + "expect on connected:2.. { ends fails }\n")
        self.assertIn("3 met", self.stabcheck(0, "test", "case.stab"))


class WrongOnOneMember(Scratch):
    """Constructs that are easy to misjudge. These tests ask nothing of how a proof is made."""

    def assert_unproved(self, text: str, family: str, member: str, error: str = "") -> None:
        """On `member` the property fails, or else it meets `error`."""
        with self.subTest(text=text, family=family):
            self.write("case.stab", text)
            said = self.stabcheck(2 if error else 1, "check", "case.stab", "-g", member)
            self.assertIn(error, said)
            process = self.start("check", "case.stab", "-g", family, "--case-timeout", "1")
            said = "".join(process.communicate())
            self.assertIn(process.returncode, (2, 3) if error else (1, 3), said)
            if process.returncode == 2:
                self.assertIn(error, said)

    def test_a_comparison_of_sets_counts_neighbours(self) -> None:
        for test in ("neighbours == {j}", "neighbours subset {j}", "neighbours minus {j} == {}",
                     "{k in neighbours: k.x == 0} subset {j}", "(neighbours, 0) == ({j}, 0)"):
            self.assert_unproved(RULES.format(f"not (some j in neighbours: {test})"),
                                 "connected:2..", "path:3")
        self.assert_unproved(
            RULES.format("not (some j in neighbours, k in neighbours: neighbours == {j, k})"),
            "connected:2..", "star:4")

    def test_a_for_chooses_in_each_turn(self) -> None:
        self.assert_unproved("""fairness none
            process hub when id == 0 {
              var paid[neighbours]: bool
              var payee: neighbour
              def owes = some j in neighbours: not paid[j]
              procedure mark(to) {
                payee := any j in neighbours: paid[j] != to
                paid[payee] := to
              }
              rule owes -> {
                for turn in 0 .. 4 { if owes { mark(true) } }
                if owes { for turn in 0 .. 4 { mark(false) } }
              }
            }
            process { register x: 0 .. 0 }
            property ends: silent""", "connected:2..", "star:7")

    def test_a_binder_inside_another_of_its_name(self) -> None:
        self.assert_unproved("""fairness none
            process {
              register lit: bool
              def left = first q in neighbours: q == previous
              def parted = all q in {previous}: lit or not q.lit
              rule lit and next.lit -> lit := false
            }
            property dark: stabilizes to all p in nodes: p.left.parted""", "ring:12..", "ring:12")

    def test_a_label_that_a_parameter_turns_off(self) -> None:
        for label, start in (("start", "initial"), ("lap", "any"), ("loop_1", "any")):
            self.assert_unproved(f"""param verbose = 0
                process {{
                  register R: bool
                  var v: bool
                  loop {{
                    write(R, true)
                    repeat {{ v := read(R) }} until (all i in neighbours: v == v)
                    if verbose > 0 {{ {label}: write(R, false) }}
                  }}
                }}
                property logs from {start}: all p in nodes: infinitely often p at {label}""",
                                 "ring:4..", "ring:4")

    def test_an_error_that_one_order_of_neighbours_hides(self) -> None:
        for mine, other in ((0, 1), (1, 0)):
            quotient = f"{mine - other} / (j.x - {other})"
            for search in (f"some j in neighbours: {quotient} == 1",
                           f"not (all j in neighbours: {quotient} != 1)"):
                self.assert_unproved(f"""fairness none
                    process {{
                      register x: 0 .. 1
                      rule x == 1 and (some j in neighbours: j.x == {mine}) and ({search}) -> x := 0
                    }}
                    property ends: silent""", "connected:2..", "path:3", "division by zero")

    def test_an_error_in_a_term_whose_value_a_proof_does_not_need(self) -> None:
        test = "6 mod (6 - p.degree) < 6"
        goal = "property drains: all p in nodes: eventually p.x == 0"
        for code in ("rule x == 1 -> x := 0", "loop { write(x, 0) }"):
            block = f"{{ register x: 0 .. 1; {code} }}\n"
            for head, claim in (
                    ("", f"property drains: all p in nodes: {test} leads to p.x == 0"),
                    ("", goal.replace(":", f" from (all p in nodes: {test}):", 1)),
                    (f"require all p in nodes: {test}\n", goal),
                    (f"param spare = count p in nodes: {test}\n", goal),
                    ("input spare: 0 .. abs(1 / (n - 7)) per node\n", goal),
                    (f"process when id == 6 and 1 / 0 == 1 {block}", goal)):
                self.assert_unproved(f"{head}process {block}{claim}", "connected:2..", "star:7",
                                     "by zero")

    def test_an_error_in_a_binding_after_one_that_is_false(self) -> None:
        bad = "p.x == 1 and 1 / (1 - k) == 1"
        for claim in (f"all p in nodes, k in 0 .. 1: eventually not ({bad})",
                      f"stabilizes to (count p in nodes, k in 0 .. 1: {bad}) == 0",
                      "stabilizes to all k in 0 .. 1: (all p in nodes: p.x <= 1 - k)"
                      " and (all p in nodes: 1 / (1 - p.x) == 1)"):
            for code in ("rule x == 1 -> x := 0", "loop { write(x, 0) }"):
                self.assert_unproved(f"process {{ register x: 0 .. 1; {code} }}\n"
                                     f"property drains: {claim}", "ring:12..", "ring:12", "by zero")

    def test_a_read_on_another_link_is_observed_before_a_write(self) -> None:
        # Of two writes in one step, the lower node's is seen first. A read goes before either.
        self.assert_unproved("""daemon distributed
            process {
              register R: 0 .. 0
              var v[neighbours]: 0 .. 0
              loop { put: write(R, 0); get: for i in neighbours { v[i] := read(i.R) } }
            }
            observer one_order for (p, q) in links {
              var wrote, heard, away, met, early, late: bool = false
              on p reads q.R { heard := true }
              on p moves {
                if p at put and wrote and q at put { late := true }
                if p at put and met { early := true }
                (away, met, heard) := (p at get and not heard, false, false)
                assert not (early and late)
              }
              on q moves {
                wrote := q at put
                if away and p at get and q at put { met := true }
              }
            }
            property ordered: always one_order""", "connected:2..", "path:3")

    def test_harmless_requirements_starts_and_premises_leave_a_proof(self) -> None:
        for code in ("rule x == 1 -> x := 0", "loop { write(x, 0) }"):
            self.write("case.stab", f"""param half = (n + 1) / 2
                require n mod 2 == 1 or (all p in nodes: p.degree <= half)
                process {{ register x: 0 .. 1; {code} }}
                property drains from all (p, q) in links: p.x + q.x < 2:
                  all p in nodes: p.x * 2 > 0 leads to p.x == 0""")
            self.stabcheck(0, "check", "case.stab", "-g", "connected:2..")


if __name__ == "__main__":
    unittest.main()
