"""A bundled protocol's first property is proved, and a second solver accepts the certificate.

Usage: certified.py PROTOCOL FAMILY
"""

import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

from harness import PATIENCE, SKIPPED, Scratch

PROTOCOLS = Path(__file__).resolve().parents[2] / "protocols"
CVC5 = ["cvc5", "--lang", "smt2", "--incremental"]
# The protocols whose proofs must come with a bound.
ROUNDS = {"leader_election": "n"}


class Certified(Scratch):
    def answers(self, certificate: str) -> list[str]:
        solver = subprocess.run(CVC5, input=certificate, capture_output=True, text=True,
                                check=False, timeout=10 * PATIENCE)
        self.assertEqual(solver.returncode, 0, solver.stdout + solver.stderr)
        return solver.stdout.split()

    def test_the_proof_and_its_certificate(self) -> None:
        protocol, family = sys.argv[1:]
        source = (PROTOCOLS / f"{protocol}.stab").read_text()
        name = re.findall(r"^property (\w+)", source, re.MULTILINE)[0]
        self.assertNotRegex(source, r"(?m)^lemma")
        document = self.document(0, "check", protocol, "-g", family, "-p", name,
                                 "--save-proofs", "proofs")
        found = document["results"][0]["properties"][0]
        self.assertEqual((found["verdict"], found["engine"]), ("holds", "proof"))
        if protocol in ROUNDS:
            self.assertRegex(" ".join(found["proof"]["text"]),
                             rf"at most [^.]*\b{ROUNDS[protocol]}\b[^.]* rounds")

        certificate = self.read(f"proofs/{name}.smt2")
        head, *queries = certificate.split("(push 1)\n")
        self.assertEqual(self.answers(certificate), ["unsat"] * len(queries))

        # A query's first assertion denies its goal. Some goals need no more than that to be proved.
        damaged = [re.sub(r"(?s)(\(assert [^\n]*\n).*(?=\(check-sat\))", r"\1", query)
                   for query in queries]
        self.assertIn("sat", self.answers("(push 1)\n".join([head, *damaged])))


if __name__ == "__main__":
    if shutil.which("cvc5") is None:
        print("cvc5 is not installed")
        sys.exit(SKIPPED)
    unittest.main(argv=sys.argv[:1])
