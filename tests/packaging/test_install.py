"""`cmake --install`, and find_package(stabcheck) on what it installs."""

import json
import subprocess
import unittest
import urllib.request

from outside import BUILD, SOURCE, OutsideTest

GATE_ONLY = """cmake_minimum_required(VERSION 3.22)
project(gate LANGUAGES NONE)
find_package(stabcheck REQUIRED ${WANTED})
enable_testing()
stabcheck_add_test(NAME bundled PATHS "${stabcheck_DATA_DIR}/protocols/dijkstra_3_state.stab")
"""


class InstallTest(OutsideTest):
    def test_program_finds_its_protocols_from_any_folder(self) -> None:
        self.check_finds_own_protocols(self.install())

    def test_each_command_runs(self) -> None:
        program = self.install() / "bin/stabcheck"
        ring = ["dijkstra_k_state", "--graph", "ring:4"]
        self.call(program, "check", *ring, "-D", "K=2", "--trace", "run.json", status=1)
        self.assertIn("one_token", self.call(program, "replay", "dijkstra_k_state", "run.json",
                                             status=1).stdout)
        self.call(program, "test", self.home / "prefix/share/stabcheck/protocols/herman.stab")
        self.assertIn("not a proof", self.call(program, "simulate", *ring).stdout)
        self.assertIn("MODULE main", self.call(program, "export", *ring, "--to", "smv").stdout)

        messages = map(json.dumps, (
            {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}},
            {"jsonrpc": "2.0", "id": 2, "method": "shutdown"},
            {"jsonrpc": "2.0", "method": "exit"}))
        framed = "".join(f"Content-Length: {len(text)}\r\n\r\n{text}" for text in messages)
        self.assertIn("hoverProvider", self.call(program, "lsp", text=framed).stdout)

        # The server is a module, which the program must find in the moved tree.
        with subprocess.Popen([program, "explore", *ring], cwd=self.home, env=self.environment,
                              stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout is not None
                direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
                with direct.open(server.stdout.readline().strip()) as page:
                    self.assertIn(b"<script", page.read())
            finally:
                server.terminate()

    def test_another_project_gets_the_function_and_the_library(self) -> None:
        self.check_consumer(f"-DCMAKE_PREFIX_PATH={self.install()}")

    def test_building_only_the_program_is_enough_to_install(self) -> None:
        """That is all that ./run builds."""
        launcher = SOURCE / "tests/packaging/reuse_objects.sh"
        self.call("cmake", "-S", SOURCE, "-B", "build", "-DSTABCHECK_BUILD_TESTS=OFF",
                  f"-DCMAKE_CXX_COMPILER_LAUNCHER=bash;{launcher};{BUILD}")
        self.call("cmake", "--build", "build", "--parallel", "2", "--target", "stabcheck")
        self.call("cmake", "--install", "build", "--prefix", "prefix")
        self.check_finds_own_protocols(self.home / "prefix")

    def test_the_gate_needs_no_compiler(self) -> None:
        (self.home / "CMakeLists.txt").write_text(GATE_ONLY)
        self.call("cmake", "-B", "gate", f"-DCMAKE_PREFIX_PATH={self.install()}")
        self.call("ctest", "--test-dir", "gate", "--no-tests=error", "--output-on-failure")
        refusal = self.call("cmake", "-B", "gate", "-DWANTED=checker", status=1)
        self.assertIn("stabcheck::checker needs the language CXX", refusal.stderr)


if __name__ == "__main__":
    unittest.main()
