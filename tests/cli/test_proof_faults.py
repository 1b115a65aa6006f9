"""The prover and the grounder must give a text one meaning, and refuse the same texts."""

import unittest

from harness import Scratch

HOLDS, FAILS, ERROR, INCOMPLETE = range(4)

IDLE = """\
process {{
  register x: bool
  rule false -> skip
}}
property claim from any: always all q in nodes: {}
"""

# Runs one `for`, which notes its members as the digits of `log`.
LOGGED = """\
process {{
  var was, flag: bool
  var log: 0 .. 9999
  def flagged(v) = {{k in {{v}}: flag}}
  rule log == 0 -> {{ flag := was; for v in {} {{ log := 10 * log + v; {} }} }}
}}
property claim from all q in nodes: q.log == 0:
  always all q in nodes: q.log in {{0, if q.was then {} else {}}}
"""

ONCE = """\
{}
process {{
  register x, y: 0 .. 1
  register ptr: neighbour or none
  var a[0 .. 1]: bool
  def top = 1
  def me = self
  def plus(v) = v + 1
  def lazy = n > 3 or y == 0
  def both = {{0, 1}}
  rule x == 0 and {} -> {{ {}; x := 1 }}
}}
property quiet: silent
"""

LOOP = """\
{}
process {{
  register R[neighbours]: 0 .. 1
  def zero = 0
  loop {{ for j in neighbours {{ write(R[j], {}) }} }}
}}
property claim: always all (a, b) in links: a.R[b] == 0
"""


def once(guard: str = "true", body: str = "skip", head: str = "") -> str:
    return ONCE.format(head, guard, body)


class Case(Scratch):
    def check(self, status: int, text: str, graph: str, *flags: str) -> str:
        self.write("case.stab", text)
        return self.stabcheck(status, "check", "case.stab", "-g", graph, *flags)

    def assert_unproved(self, text: str, kind: str, cause: str, size: int = 9) -> None:
        """The member of this size meets an error, so its family must not pass.

        The default size lies beyond those that are grounded before a proof is accepted.
        """
        self.assertIn(cause, self.check(ERROR, text, f"{kind}:{size}"))
        self.assert_never_holds(text, f"{kind}:3..", ERROR)

    def assert_never_holds(self, text: str, graph: str, status: int) -> None:
        """`status` is the answer if the search gets as far as the member that shows it."""
        self.write("case.stab", text)
        process = self.start("check", "case.stab", "-g", graph, "--case-timeout", "2")
        output = process.communicate()
        self.assertIn(process.returncode, (status, INCOMPLETE), output)


class OrderOfSets(Case):
    def test_first_takes_a_member_where_it_first_belongs(self) -> None:
        ones = "{k in {1}: q.x}"
        for members in (f"{ones} union {{2, 1}}",
                        "(if q.x then {1, 2} else {2, 1}) minus {3}",
                        f"({ones} union {{2, 1}}) intersect (1 .. 2)",
                        f"{{m in {ones} union {{2, 1}}: m > 0}}",
                        f"{{m in {ones} union {{2, 1}}: m > 0}} union {{3}}",
                        f"{{m : m in {ones} union {{2, 1}}}}",
                        f"({ones} union {{2, 1}}) or none"):
            with self.subTest(members):
                claim = f"(first v in ({members}): v != none) == (if q.x then 1 else 2)"
                if "none" not in members:
                    claim = claim.replace("v != none", "true")
                self.check(HOLDS, IDLE.format(claim), "path:2")

    def test_tuples_follow_the_order_of_their_parts(self) -> None:
        claim = ("(first v in ({k in {1}: q.x} union {2, 1}, 0 .. 1): true)"
                 " == (if q.x then 1 else 2, 0)")
        self.check(HOLDS, IDLE.format(claim), "path:2")

    def test_a_preferred_neighbour_comes_first_for_both_engines_and_prover(self) -> None:
        claim = ("(some j in q.neighbours: j.x) implies"
                 " (first j in ({k in q.neighbours: k.x} union q.neighbours): true).x")
        for graph in ("ring:5", "star:4", "ring:3.."):
            self.check(HOLDS, IDLE.format(claim), graph)

    def test_a_repeated_member_counts_once(self) -> None:
        members = "{k in {1}: q.x} union {2, 1}"
        self.check(HOLDS, IDLE.format(f"size({members}) == 2 and (sum v in {members}: v) == 3"),
                   "path:2")

    def test_for_takes_each_member_once_and_in_order(self) -> None:
        for members, body, if_flagged, otherwise in (
                ("flagged(1) union {2, 1}", "skip", 12, 21),
                ("flagged(1) union {2, 1}", "flag := false", 12, 21),
                ("flagged(1) union {2, 1}", "flag := true", 12, 21),
                ("{k in flagged(1) union {2, 1}: k > 0}", "flag := not flag", 12, 21),
                ("flagged(1) union {2} union flagged(3) union {4, 3, 1}", "flag := not flag",
                 1234, 2341),
                ("(if flag then {1, 2} else {2, 1})", "flag := false", 12, 21)):
            with self.subTest(members=members, body=body):
                self.check(HOLDS, LOGGED.format(members, body, if_flagged, otherwise), "path:1")

    def test_a_loop_remembers_the_members_taken_from_step_to_step(self) -> None:
        text = """\
process {
  register R: 0 .. 2
  var flag: bool
  loop {
    write(R, 0)
    flag := any bool
    for v in {k in {1}: flag} union {2, 1} { flag := not flag; turn: write(R, v) }
  }
}
observer pairs {
  var total: 0 .. 9
  on node(0) writes R {
    if value == 0 { assert total in {0, 3}; total := 0 } else { total := total + value }
  }
}
property claim: always pairs
"""
        self.check(HOLDS, text, "path:2")


class Owners(Case):
    def test_following_none_is_an_error_whatever_the_name_means(self) -> None:
        for test in ("ptr.top == 1", "ptr.me != self", "ptr.self != self", "ptr.plus(0) == 1",
                     "ptr.lazy", "0 in ptr.both"):
            with self.subTest(test):
                self.assert_unproved(once(f"n > 8 and {test}"), "ring", "is none")

    def test_a_pointer_that_was_tested_may_be_followed(self) -> None:
        test = "ptr != none and ptr.top == 1 and ptr.me != self and 0 in ptr.both and next.top == 1"
        self.check(HOLDS, once(test), "ring:3..")

    def test_the_ends_of_a_path_have_no_node_beyond(self) -> None:
        self.assert_unproved(once("n > 8 and previous.root == root", head="input root: node"),
                             "path", "is none")

    def test_a_node_must_exist(self) -> None:
        self.assert_unproved(once("n == 9 and node(20).top == 1"), "ring", "no node 20")

    def test_one_link_sees_the_owner(self) -> None:
        self.assert_unproved(LOOP.format("", "node(9 * (n / 9)).zero"),
                             "ring", "no node 9")
        self.check(HOLDS, LOOP.format("", "j.zero + node(0).zero"), "connected:2..")

    def test_a_when_sees_no_members(self) -> None:
        text = """\
def rank = id
process leader when self.rank == 0 { def rank = 7; register x: bool; rule x -> x := false }
process other { def rank = 8; register x: bool; rule x -> x := false }
property claim: always node(0).rank == 7 and all q in nodes: q.next.rank == 8 or q.id == n - 1
"""
        for graph in ("ring:4", "ring:3.."):
            self.check(HOLDS, text, graph)


class Probabilities(Case):
    def test_one_that_is_not_used_must_still_be_from_0_to_1(self) -> None:
        for value in ("n / 8", "(8 - n) / 8"):
            head = f"param p: probability = {value}"
            self.assert_unproved(once(head=head), "ring", "a probability is from 0 to 1")
            self.assert_unproved(LOOP.format(head, 0), "ring", "a probability is from 0 to 1")

    def test_it_matters_only_on_members_that_are_admitted(self) -> None:
        self.check(HOLDS, once(head="param p: probability = 4 / n\nrequire n >= 4"), "ring:3..")


class Grounding(Case):
    def test_text_that_members_refuse_is_an_error(self) -> None:
        loop = "for v in {y} { a[v] := true }"
        for text, graph in ((once(body=loop), "ring:20.."),
                            (once(body=loop), "connected:12.."),
                            (once(body=loop, head="require n >= 10"), "ring:3.."),
                            (once(body=f"if n > 4 {{ {loop} }}"), "ring:3..")):
            with self.subTest(text=text, graph=graph):
                self.assertIn("cannot list a variable", self.check(ERROR, text, graph))

    def test_a_requirement_that_admits_nothing_is_pointed_out(self) -> None:
        self.assertIn("admits none of the members tried, of 3 to 14 nodes",
                      self.check(HOLDS, once(head="require n < 3"), "ring:3.."))

    def test_members_too_large_to_ground_can_still_be_proved(self) -> None:
        text = "process { register x: 0 .. 100000; rule x > 0 -> x := 0 }\nproperty quiet: silent\n"
        self.assertIn("no member was laid out", self.check(HOLDS, text, "ring:4.."))


class Translation(Case):
    def test_a_field_that_only_one_role_names_is_not_mistaken(self) -> None:
        text = """\
process early when id < 8 { register pair: (bool, bool); rule false -> skip }
process late {
  register pair: (left: bool, right: bool)
  rule pair == (false, false) -> pair.right := true
}
property claim: always all q in nodes: q.pair != (false, true)
"""
        self.check(FAILS, text, "ring:9")
        self.assert_never_holds(text, "ring:3..", FAILS)

    def test_each_turn_of_a_for_may_overflow(self) -> None:
        body = "for i in (0 .. 7) union (30 .. 40) { if i * 2^58 > 0 { skip } }"
        self.assert_unproved(once("n > 8", body), "ring", "does not fit in 64 bits")

    def test_text_that_only_large_members_refuse(self) -> None:
        for body, cause in (("for v in {y} { a[v] := true }", "cannot list a variable"),
                            ("(y, y) := (0, 1)", "may be the same variable")):
            with self.subTest(body):
                self.assert_unproved(once(body=f"if n > 8 {{ {body} }}"), "ring", cause)

    def test_a_rule_that_never_fires_may_not_read_afar(self) -> None:
        text = ("process { register x, y: bool; rule x and n > 4 -> y := node(0).y }\n"
                "property quiet from initial: silent\n")
        self.assert_unproved(text, "ring", "neighbour", 5)

    def test_a_premise_names_a_rule_that_each_role_has(self) -> None:
        text = """\
process early when id < 8 { register x: bool; rule clear: x -> x := false }
process late { register x: bool; rule reset: x -> x := false }
property claim: all q in nodes: q fires clear leads to not q.x
"""
        self.assert_unproved(text, "ring", "clear")

    def test_a_for_over_nothing_does_nothing(self) -> None:
        self.check(HOLDS, once(body="for v in {k : k in 1 .. 0} { y := 0 }"), "ring:3..")

    def test_a_for_may_test_an_input(self) -> None:
        text = """\
input wanted: bool per node
process {
  register mark[neighbours], done: bool
  rule not done -> { for j in neighbours { if wanted { mark[j] := true } }; done := true }
}
property quiet: silent
"""
        self.check(HOLDS, text, "connected:2..")

    def test_a_range_of_2_to_the_63_values_is_not_listed(self) -> None:
        self.check(HOLDS, once("0 in (-(2^61) * 2 .. 2^61 * 2)"), "ring:4")
        self.assertNotIn("stopped", self.answer(once("0 in (-(2^61) * 2 .. 2^61 * 2)")))

    def test_the_first_of_no_booleans_is_no_internal_error(self) -> None:
        text = once("(n > 0 or first b in {c in bool: false} minus {true}: b)")
        self.assertNotIn("stands for a formula", self.answer(text))

    def answer(self, text: str) -> str:
        """What is said of a text that holds on each ring, whether or not it is proved."""
        self.write("case.stab", text)
        process = self.start("check", "case.stab", "-g", "ring:3..")
        output = "".join(process.communicate())
        self.assertIn(process.returncode, (HOLDS, INCOMPLETE), output)
        return output


class Bounds(Case):
    def test_a_bound_on_moves_leaves_out_no_earlier_phase(self) -> None:
        text = """\
process {
  register timer: 0 .. 5
  register ready: bool
  rule timer > 0 -> timer := timer - 1, ready := false
  rule timer == 0 and not ready -> ready := true
}
property quiet: silent
lemma expired: stabilizes to all q in nodes: q.timer == 0
"""
        self.assertNotIn("at most n moves", self.check(HOLDS, text, "ring:3.."))

    def test_runs_that_end_only_if_fair_are_not_said_to_end(self) -> None:
        text = """\
fairness weak
process {
  register up, done: bool
  rule not up -> up := true
  rule up and not previous.up -> skip
  rule up and not done -> done := true
}
property quiet: silent
lemma risen: all q in nodes: stabilizes to q.up within 1 rounds
"""
        output = self.check(HOLDS, text, "ring:3..")
        self.assertNotIn("Every run ends", output)
        self.assertNotIn("at most n moves", output)

    def test_a_variable_called_n_is_not_the_number_of_nodes(self) -> None:
        text = """\
process {
  register n, x: 0 .. 1
  def top = 1
  rule degree > 4 and x != node(n - 1).top -> x := 1
}
property quiet: silent
"""
        self.assertIn("no such node", self.check(ERROR, text, "star:3.."))

    def test_a_bound_keeps_its_brackets(self) -> None:
        text = """\
fairness weak
require n mod 2 == 1
process { register timer: 0 .. 2; rule timer > 0 -> timer := timer - 1 }
property expired: stabilizes to all q in nodes: q.timer == 0
lemma falls: all k in 0 .. 2 * (n mod 2), q in nodes: stabilizes to q.timer <= 2 - k within k rounds
"""
        self.assertIn("at most 2 * (n mod 2) rounds", self.check(HOLDS, text, "ring:3.."))


if __name__ == "__main__":
    unittest.main()
