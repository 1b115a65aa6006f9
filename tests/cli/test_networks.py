"""Files that NetworkX, NumPy, pandas and nauty write, against what NetworkX reads back."""

import html
import json
import os
import shutil
import subprocess
import sys
import unittest
from importlib import import_module
from pathlib import Path
from typing import Any, Callable

from harness import SKIPPED, Scratch

SYSTEM_PYTHON = "/usr/bin/python3"
try:
    nx, numpy, pandas, _ = map(import_module, ("networkx", "numpy", "pandas", "pydot"))
except ImportError as missing:
    # A distribution installs its packages for its own Python, which may not be the first on PATH.
    if sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    print(f"skipped: {missing}")
    sys.exit(SKIPPED)

Graph = Any
Links = set[frozenset[str]]

# It fails at once, and so saves a schedule, which holds the network as it was read.
WRONG = "process { var x: 0 .. 0; rule false -> skip }\nproperty wrong: always false\n"
TWO_COLOURS = """process { register c: bool; rule true -> c := any bool }
property colourable: reachable all (a, b) in links: a.c != b.c
"""
INPUTS = """input uid: 1 .. 3 per node from "label"
input weight: 1 .. 3 per link
input load: 0 .. 1 per node
process { var x: 0 .. 0; rule false -> skip }
property given: always node(0).uid == 3 and (sum (a, b) in links: a.weight[b]) == 6
"""
# What Python prints of a graph, and of the values that describe one.
PRINTED: list[Callable[[Graph], object]] = [
    lambda g: g.edges, lambda g: repr(g.edges), lambda g: g.edges(data=True), lambda g: g.adj,
    lambda g: set(g.edges), lambda g: list(g.adjacency()), nx.to_dict_of_lists, nx.node_link_data,
    lambda g: numpy.array(g.edges), nx.to_pandas_adjacency, nx.to_pandas_edgelist,
    lambda g: nx.to_pandas_edgelist(g).to_json(), lambda g: nx.to_pandas_adjacency(g).to_json(),
    lambda g: nx.to_pandas_edgelist(g).to_json(orient="index"),
    lambda g: nx.to_pandas_edgelist(g).to_json(orient="records"),
]


def write_json(layout: Callable[[Graph], Any]) -> Callable[[Graph, str], Any]:
    return lambda graph, path: Path(path).write_text(json.dumps(layout(graph)))


def read_json(layout: Callable[[Any], Graph]) -> Callable[[str], Graph]:
    return lambda path: layout(json.loads(Path(path).read_text()))


def read_frame(path: str) -> Graph:
    frame = pandas.read_csv(path, index_col=0)
    return nx.relabel_nodes(nx.from_numpy_array(frame.to_numpy()), dict(enumerate(frame.index)))


# For each file: how to write a graph, and how to read it back.
ANY_NAMES: dict[str, tuple[Callable[[Graph, str], Any], Callable[[str], Graph]]] = {
    "a.graphml": (nx.write_graphml, nx.read_graphml),
    "a.gexf": (nx.write_gexf, nx.read_gexf),
    "a.gml": (lambda g, p: nx.write_gml(g, p, str), nx.read_gml),
    "a.net": (nx.write_pajek, nx.read_pajek),
    "a.json": (write_json(nx.node_link_data), read_json(nx.node_link_graph)),
    "adjacency.json": (write_json(nx.adjacency_data), read_json(nx.adjacency_graph)),
    "a.tsv": (lambda g, p: nx.write_edgelist(g, p, delimiter="\t"),
              lambda p: nx.read_edgelist(p, delimiter="\t")),
    "indexed.csv": (lambda g, p: nx.to_pandas_edgelist(g).to_csv(p),
                    lambda p: nx.from_pandas_edgelist(pandas.read_csv(p))),
    "plain.csv": (lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, index=False),
                  lambda p: nx.from_pandas_edgelist(pandas.read_csv(p))),
    "untitled.csv": (lambda g, p: pandas.DataFrame(list(g.edges)).to_csv(p),
                     lambda p: nx.from_pandas_edgelist(pandas.read_csv(p), "0", "1")),
    "frame.csv": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), read_frame),
}
NUMBERS: dict[str, tuple[Callable[[Graph, str], Any], Callable[[str], Graph]]] = {
    "a.dot": (nx.nx_pydot.write_dot, lambda p: nx.Graph(nx.nx_pydot.read_dot(p).edges())),
    "a.cyjs": (write_json(nx.cytoscape_data), read_json(nx.cytoscape_graph)),
    "data.txt": (nx.write_edgelist, nx.read_edgelist),
    "bare.txt": (lambda g, p: nx.write_edgelist(g, p, data=False), nx.read_edgelist),
    "weighted.txt": (nx.write_weighted_edgelist, nx.read_weighted_edgelist),
    "adjacency.txt": (nx.write_adjlist, nx.read_adjlist),
    "multiline.txt": (nx.write_multiline_adjlist, nx.read_multiline_adjlist),
    "graph6.txt": (nx.write_graph6, nx.read_graph6),
    "sparse6.txt": (nx.write_sparse6, nx.read_sparse6),
    "savetxt.txt": (lambda g, p: numpy.savetxt(p, nx.to_numpy_array(g)),
                    lambda p: nx.from_numpy_array(numpy.loadtxt(p))),
    "savetxt.csv": (lambda g, p: numpy.savetxt(p, nx.to_numpy_array(g), "%g", ","),
                    lambda p: nx.from_numpy_array(numpy.loadtxt(p, delimiter=","))),
}


def links_of(graph: Graph) -> Links:
    return {frozenset(map(str, link)) for link in graph.edges()}


def weighted(graph: Graph) -> Graph:
    for count, link in enumerate(graph.edges):
        graph.edges[link]["weight"] = 1 + count % 3 / 2
    return graph


class NetworksTest(Scratch):
    def setUp(self) -> None:
        super().setUp()
        self.write("wrong.stab", WRONG)
        self.write("two_colours.stab", TWO_COLOURS)

    def links_read(self, *arguments: str) -> Links:
        self.stabcheck(1, "check", "wrong.stab", "--trace", "saved.json", "--graph", *arguments)
        nodes = json.loads(self.read("saved.json"))["network"]["nodes"]
        return {frozenset((node["name"], other))
                for node in nodes for other in node["neighbours"]}

    def check_formats(self, graph: Graph, formats: dict[str, Any]) -> None:
        for name, (write, read) in formats.items():
            with self.subTest(file=name, graph=list(graph.edges)):
                path = str(self.folder / name)
                write(graph, path)
                self.assertEqual(links_of(read(path)), links_of(graph))
                self.assertEqual(self.links_read(name), links_of(graph))

    def test_numbered_graphs(self) -> None:
        for graph in (nx.path_graph(2), nx.complete_graph(3), weighted(nx.complete_graph(3)),
                      nx.star_graph(3), weighted(nx.cycle_graph(4)), nx.petersen_graph()):
            self.check_formats(graph, {**ANY_NAMES, **NUMBERS})

    def test_names_with_spaces_commas_and_accents(self) -> None:
        names = ["New York", "Cork, south", "Zürich", "R&D"]
        self.check_formats(weighted(nx.cycle_graph(names)), ANY_NAMES)

    def test_what_python_prints(self) -> None:
        for graph in (weighted(nx.star_graph([4, 1, 2, 3])), nx.cycle_graph(["r1", "r2", "r3"])):
            for printed in PRINTED:
                with self.subTest(text=str(printed(graph))):
                    self.write("pasted.txt", str(printed(graph)))
                    self.assertEqual(self.links_read("pasted.txt"), links_of(graph))

    def test_every_report_says_which_inputs_the_file_gave(self) -> None:
        self.write("inputs.stab", INPUTS)
        self.write("a.net", "*Vertices 3\n1 3\n2 1\n3 2\n*Edges\n1 2\n2 3 2\n")
        question = ("inputs.stab", "--graph", "a.net")
        reports = [
            self.stabcheck(0, "check", *question, "--html", "report.html"),
            html.unescape(self.read("report.html")),
            " ".join(self.document(0, "check", *question)["results"][0]["notes"]),
            self.stabcheck(0, "simulate", *question, "--runs", "1"),
            self.stabcheck(0, "export", *question, "--to", "promela")]
        for report in (" ".join(text.split()) for text in reports):
            self.assertIn("'uid' is given by the file, as the node attribute 'label'", report)
            self.assertIn("'weight'; it is the format's default, 1, on 1 of 2 links", report)
            self.assertIn("'load' is not given by the file, so it takes every value", report)
        self.assertNotIn("by the file", self.stabcheck(1, "check", "inputs.stab", "-g", "path:3"))

    def test_tuples_as_names(self) -> None:
        grid = nx.grid_2d_graph(2, 3)
        for name in ("data.txt", "bare.txt", "adjacency.txt", "a.json", "indexed.csv", "frame.csv"):
            with self.subTest(name):
                {**ANY_NAMES, **NUMBERS}[name][0](grid, str(self.folder / name))
                self.assertEqual(self.links_read(name), links_of(grid))

    def test_graph6_and_sparse6_of_every_awkward_size(self) -> None:
        # 28 and 60 nodes start with a bracket, 63 has a longer size, and powers of 2 pad sparse6.
        for size in (4, 8, 16, 28, 60, 63):
            graph = nx.path_graph(size - 1)
            graph.add_edge(0, size - 1)
            self.check_formats(graph, {name: NUMBERS[name] for name in NUMBERS if "6" in name})

    def test_a_directed_graph_needs_the_flag(self) -> None:
        ring = nx.cycle_graph(3, nx.DiGraph)
        for name in ("a.graphml", "a.gexf", "a.gml", "a.net", "a.json", "a.dot", "savetxt.txt"):
            with self.subTest(name):
                {**ANY_NAMES, **NUMBERS}[name][0](ring, str(self.folder / name))
                self.assertIn("--undirected", self.stabcheck(2, "check", "wrong.stab", "-g", name))
                self.assertEqual(self.links_read(name, "--undirected"), links_of(ring))

    def test_two_readings_never_pass(self) -> None:
        self.write("rows.txt", "0 1 2\n1 0 2\n2 0 1\n")
        check = ("check", "two_colours.stab", "--graph", "rows.txt")
        self.assertIn("--graph-format adjacency-list", self.stabcheck(2, *check))
        self.stabcheck(1, *check, "--graph-format", "adjacency-list")
        self.assertIn("does not use the link attribute 'weight'",
                      self.stabcheck(0, *check, "--graph-format", "edge-list"))

    def test_a_stream_from_nauty(self) -> None:
        geng = shutil.which("nauty-geng") or shutil.which("geng")
        if geng is None:
            self.skipTest("nauty is not installed")
        for flags, decode in (("-q", nx.from_graph6_bytes), ("-qs", nx.from_sparse6_bytes)):
            stream = subprocess.run([geng, flags, "5"], capture_output=True, check=True).stdout
            graphs = [graph for graph in map(decode, stream.split()) if nx.is_connected(graph)]
            process = self.start("check", "two_colours.stab", "--graph", "-", "--json")
            report = json.loads(self.finish(process, 1, stream.decode())[0])
            self.assertIn("skipped 13 disconnected graphs of the 34", " ".join(report["notes"]))
            self.assertEqual(
                [({frozenset(link.split("-")) for link in case["graph"][6:].split(",")},
                  case["properties"][0]["verdict"] == "holds") for case in report["results"]],
                [(links_of(graph), nx.is_bipartite(graph)) for graph in graphs])


if __name__ == "__main__":
    unittest.main()
