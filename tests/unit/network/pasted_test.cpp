// What people paste: values as programs print them, and tables as they are typed.
#include <doctest/doctest.h>

#include "fixtures.hpp"
#include "network/names.hpp"

namespace stabcheck::testing {
namespace {

/// A triangle with a tail, which no wrong reading gives by symmetry.
constexpr const char* paw_links = "edges:0-1,0-2,1-2,2-3";

TEST_CASE("links are read in any brackets") {
  check_all_give(
      paw_links,
      {"[(0, 1), (0, 2), (1, 2), (2, 3)]",
       "[[0,1],\n [0,2],\n [1,2],\n [2,3],\n]",
       "{(0, 1), (0, 2), (1, 2), (2, 3)}",
       "{{1, 2}, {1, 3}, {2, 3}, {3, 4}}",
       "((0, 1), (0, 2), (1, 2), (2, 3))",
       "(0,1), (0,2), (1,2), (2,3)",
       "(0,1) (0,2)\n(1,2) (2,3)",
       "(0, 1)\n(0, 2)\n(1, 2)\n(2, 3)",
       "[0, 1],\n[0, 2],\n[1, 2],\n[2, 3]",
       "edges = [('a', 'b'), ('a', 'c'),  # the base\n ('b', 'c'), ('c', 'd')]",
       "graph = {'a': ['b', 'c'], 'b': ['c'], 'c': ['d']}",
       "Out[7]: EdgeView([(0, 1), (0, 2), (1, 2), (2, 3)])",
       "EdgeDataView([(0, 1, {}), (0, 2, {'w': 2}), (1, 2, {}), (2, 3, {})])",
       "[(np.int64(0), np.int64(1)), (0, 2), (1, 2), (2, 3)]",
       "{frozenset({0, 1}), frozenset({0, 2}), frozenset({1, 2}), frozenset({2, 3})}",
       "array([[0, 1],\n       [0, 2],\n       [1, 2],\n       [2, 3]], dtype=int32)",
       "[['a' 'b']\n ['a' 'c']\n ['b' 'c']\n ['c' 'd']]",
       "G.add_edge(0, 1)\nG.add_edge(0, 2, weight=3)\nG.add_edge(1, 2)\nG.add_edge(2, 3)",
       "{1 <-> 2, 1 <-> 3, 2 <-> 3, 3 <-> 4}",
       "Graph[{1, 2, 3, 4}, {UndirectedEdge[1, 2], 1 \\[UndirectedEdge] 3, 2 <-> 3, 3 <-> 4}]",
       "({0, 1, 2, 3}, {(0, 1), (0, 2), (1, 2), (2, 3)})",
       "nodes = [0, 1, 2, 3]\nedges = [(0, 1), (0, 2), (1, 2), (2, 3)]",
       R"({"n": 4, "edges": [[0, 1], [0, 2], [1, 2], [2, 3]]})",
       R"([["from", "to"], [0, 1], [0, 2], [1, 2], [2, 3]])",
       R"([{"to": 1, "from": 0}, {"u": 0, "v": 2}, {"w": 9, "a": 1, "b": 2}, {"source": 2, "target": 3}])",
       "{'source': [0, 0, 1, 2], 'target': [1, 2, 2, 3]}",
       R"({"source":{"0":0,"1":0,"2":1,"3":2},"target":{"0":1,"1":2,"2":2,"3":3}})",
       "[((0, 0), (0, 1)), ((0, 0), (1, 0)), ((0, 1), (1, 0)), ((1, 0), (1, 1))]"});
  check_all_give("edges:0-1", {"(0, 1)", "[(0, 1)]", "[[0, 1]]", "0-1", "{0: [1]}"});
}

TEST_CASE("neighbours and matrices are read in any brackets") {
  check_all_give(
      paw_links,
      {"{0: [1, 2], 1: [0, 2], 2: [0, 1, 3], 3: [2]}", "{0: {1, 2}, 1: {2}, 2: {3}, 3: set()}",
       R"({"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b", "d"], "d": ["c"]})",
       "defaultdict(<class 'list'>, {0: [1, 2], 1: [2], 2: [3]})",
       ("AdjacencyView({0: {1: {}, 2: {}}, 1: {0: {}, 2: {}}, 2: {0: {}, 1: {}, 3: {}}, 3: {2: "
        "{}}})"),
       "[(0, [1, 2]), (1, [2]), (2, [3])]", "<|1 -> {2, 3}, 2 -> {3}, 3 -> {4}|>",
       "0 [1, 2]\n1 [0, 2]\n2 [0, 1, 3]\n3 [2]",
       "0 -> [1, 2]\n1 -> [0, 2]\n2 -> [0, 1, 3]\n3 -> [2]", "[[1, 2], [0, 2], [0, 1, 3], [2]]",
       "{{2, 3}, {1, 3}, {1, 2, 4}, {3}}",
       "[[0. 1. 1. 0.]\n [1. 0. 1. 0.]\n [1. 1. 0. 1.]\n [0. 0. 1. 0.]]",
       ("[[False  True  True False]\n [True False True False]\n [True True False True]\n [False "
        "False True False]]"),
       "{{0, 1, 1, 0}, {1, 0, 1, 0}, {1, 1, 0, 1}, {0, 0, 1, 0}}",
       "A = [0 1 1 0; 1 0 1 0; 1 1 0 1; 0 0 1 0];",
       "[0, 1, 1, 0]\n[1, 0, 1, 0]\n[1, 1, 0, 1]\n[0, 0, 1, 0]",
       "{0: {0: 0, 1: 1, 2: 1, 3: 0}, 1: {0: 1, 2: 1}, 2: {0: 1, 1: 1, 3: 1}, 3: {0: 0, 2: 1}}",
       "  (0, 1)\t1\n  (0, 2)\t1\n  (1, 2)\t1\n  (2, 3)\t1",
       ("<Compressed Sparse Row sparse array of dtype 'int64'\n\twith 4 stored elements and shape "
        "(4, 4)>\n"
        "  Coords\tValues\n  (0, 1)\t1\n  (0, 2)\t1\n  (1, 2)\t1\n  (2, 3)\t1")});
  // As links, these pairs would make the other ring on five nodes.
  check_all_give("edges:0-1,0-4,1-2,2-3,3-4", {"[[1, 4], [0, 2], [1, 3], [2, 4], [0, 3]]"});
}

TEST_CASE("weights in brackets are kept") {
  for (const char* text :
       {"[(0, 1, 5), (1, 2, 2.50)]", "{(0, 1): 5, (1, 2): 2.5}", "{0: {1: 5}, 1: {2: 25e-1}}",
        "{0: [(1, 5)], 1: [(0, 5), (2, 2.5)], 2: [(1, 2.5)]}", "0-1 5\n1-2 2.5", "0-1: 5, 1-2: 2.5",
        "[[0 5 0]\n [5 0 2.5]\n [0 2.5 0]]", "{0: {1: {'weight': 5}}, 1: {2: {'weight': 2.5}}}"}) {
    CAPTURE(std::string(text));
    CHECK(values_of(network_in("a.txt", text), "weight") == "0-1=5 1-2=2.5");
  }
  for (const char* text : {"{0: {1: {'weight': 0}}}", "{(0, 1): {'weight': 0}}", "0-1 0"}) {
    CAPTURE(std::string(text));
    CHECK(values_of(network_in("a.txt", text), "weight") == "0-1=0");
  }
}

TEST_CASE("brackets that are no graph, or might be two, are refused") {
  check_all_refused("left out a part", {"[[0 1 ... 0]\n [1 0 ... 1]]", "[(0, 1), (1, 2), ...]"});
  check_all_refused("is never closed", {"[(0, 1), (1, 2)", "[(0, 1), (1, 2]", "[('a, 1)]"});
  check_all_refused("has none back", {"{1 -> 2, 2 -> 3}", "OutEdgeView([(0, 1)])",
                                      "{0: [1, 2], 1: [0]}", "0->1, 1->2"});
  check_all_refused("a missing value", {"[(0, 1), (1, None)]", "[[0, 1], [1, NaN]]"});
  check_all_refused("neither links nor",
                    {"[[0, 1, 2], [1, 2, 3]]", "[[0, 1, 1], [1, 0, 1], [1, 1, 0], [0, 0, 1]]"});
  check_all_refused("expected a list of neighbours", {"{0: 2, 1: 2, 2: 2}"});
  check_all_refused("expected a comma", {"[(New York, Boston)]"});
  check_all_refused("expected a weight", {"[('a', 'knows', 'b')]"});
  check_all_refused("is not a known way", {"[grid_graph(3, 4)]"});
  check_all_refused("does not look like the name", {"{0: (0.5, 1.5), 1: (2.5, 0.5)}"});
  check_all_refused("listed twice", {"{0: [0, 1, 1], 1: [1, 0, 1], 2: [1, 1, 0]}"});
  check_all_refused("is unlike the nodes", {"{'these': [0, 1], 'those': [1, 2]}"});
  check_all_refused("nor a count", {R"({"n": 9, "edges": [[0, 1]]})"});
  check_all_refused("is isolated", {"{0: [1], 1: [0], 2: []}"});
  check_all_refused("a link needs two nodes", {"[0, 1, 2]", "[(0, 1), 2]"});
  const std::string square = "[[0, 1, 5], [1, 0, 5], [1, 2, 0]]";
  check_all_refused("as links or as an adjacency matrix", {square});
  CHECK(links_in("a.txt", square, {"edge-list"}) == path_links);
  CHECK(links_in("a.txt", square, {"matrix", true}) == triangle_links);
}

TEST_CASE("a dash is a link, unless it is part of a name") {
  check_all_give(
      paw_links,
      {"0-1, 0-2, 1-2, 2-3", "0-1\n0-2\n1-2\n2-3", "0-1 0-2\n1-2 2-3", "0–1; 0–2; 1–2; 2–3",
       "a-b-c-a, c-d", "a - b, a - c, b - c, c - d", "0--1,0--2,1--2,2--3",
       "a -- b -- c -- a\nc -- d", "Cork-Sligo\nCork-Bray\nSligo-Bray\nBray-Naas",
       "sw-1 sw-2\nsw-1 sw-3\nsw-2 sw-3\nsw-3 sw-4", "0-0 0-1\n0-0 1-0\n0-1 1-0\n1-0 1-1"});
  check_all_give(path_links, {"0-1, 1-2", "(0,1) (1,2)", "host-a 1\nhost-b 1"});
  check_all_give("edges:0-1", {"sw-1,sw-2"});
  check_all_refused("as a name with a hyphen",
                    {"eu-west\neu-east\neu-north", "r1-r2, r1-r3", "sw-1\nsw-2"});
  CHECK(links_in("a.txt", "r1-r2, r1-r3", {"brackets"}) == "edges:0-1,0-2");
}

TEST_CASE("a first line may count the nodes and links") {
  const std::string links = "\n0 1\n0 2\n1 2\n2 3";
  check_all_give(paw_links, {"4" + links, "4 4" + links, "4\n4" + links, "# paw\n4 4 4" + links,
                             "4\n0-1\n0-2\n1-2\n2-3", "4 4\na b 7\na c 7\nb c 7\nc d 7",
                             "4\n0: 1 2\n1: 2\n2: 3"});
  check_all_give("edges:0-1,0-2,0-3", {"4 3\n0 1\n0 2\n0 3", "4 3\n1 2\n1 3\n1 4"});
  check_all_refused("if this is a count, it is wrong",
                    {"5" + links, "6 4" + links, "4\n9" + links});
  const std::string shuffled = "4 3\n2 1\n3 0\n1 0";
  check_all_refused("as a link, or as the counts", {shuffled});
  CHECK(network_in("a.txt", shuffled, {"edge-list"}).size() == 5);
  CHECK(network_in("a.txt", shuffled, {"headed-edge-list"}).size() == 4);
}

TEST_CASE("the cells of a matrix may be blank or marked") {
  check_all_give(paw_links,
                 {",a,b,c,d\na,-,1,1,0\nb,1,-,1,0\nc,1,1,-,1\nd,0,0,1,-",
                  "  a b c d\na X 1 1 0\nb 1 X 1 0\nc 1 1 X 1\nd 0 0 1 X",
                  "- 1 1 0\n1 - 1 0\n1 1 - 1\n0 0 1 -",
                  "\ta\tb\tc\td\na\t\t1\t1\t\nb\t1\t\t1\t\nc\t1\t1\t\t1\nd\t\t\t1\t",
                  ";a;b;c;d\na;;x;x\nb;x;;x\nc;x;x;;x\nd;;;x",
                  ",a,b,c,d\na,no,yes,yes,no\nb,yes,no,yes,no\nc,yes,yes,no,yes\nd,no,no,yes,no",
                  ",a,b,c,d\na,-,4,2,-\nb,4,-,7,-\nc,2,7,-,1\nd,-,-,1,-",
                  ",a,b,c,d\na\nb,1\nc,1,1\nd,0,0,1", ",1,2,3,4\n1,,1,1,0\n2,,,1,0\n3,,,,1\n4,,,,",
                  ("|   | a | b | c | d |\n|---|---|---|---|---|\n| a | 0 | 1 | 1 | 0 |\n"
                   "| b | 1 | 0 | 1 | 0 |\n| c | 1 | 1 | 0 | 1 |\n| d | 0 | 0 | 1 | 0 |")});
  check_all_refused("is not an entry of it",
                    {",a,b,c\na,0,1,?\nb,1,0,1\nc,?,1,0", ",a,b,c\na,0,5,x\nb,5,0,1\nc,x,1,0"});
}

TEST_CASE("columns stand in any order under a header") {
  for (const char* header :
       {"weight,a,b", "Cost (ms),x,y", "id,n1,n2", "gewicht,i,j", "size,Start,End", "w,to,from"}) {
    check_all_give(paw_links, {std::string(header) + "\n1,0,1\n2,0,2\n3,1,2\n4,2,3"});
  }
  check_all_give(
      paw_links,
      {"Start,End\na,b\na,c\nb,c\nc,d", "Router A;Router B\na;b\na;c\nb;c\nc;d",
       "km,Town,Next\n9,a,b\n8,a,c\n9,b,c\n7,c,d", "p,weight,q\n0,9,1\n0,9,2\n1,8,2\n2,8,3",
       "a,b,start,end\n0,1,5,6\n0,2,5,6\n1,2,6,7\n2,3,6,7", "a|b\na|c\nb|c\nc|d",
       "| from | to |\n|------|----|\n| a | b |\n| a | c |\n| b | c |\n| c | d |",
       "gi|1 gi|2\ngi|1 gi|3\ngi|2 gi|3\ngi|3 gi|4"});
  CHECK(values_of(network_in("a.csv", "weight,a,b\n7,0,1\n9,1,2"), "weight") == "0-1=7 1-2=9");
  check_all_refused("can be read as", {"foo,bar,baz\n1,0,1\n2,0,2\n1,1,2\n2,2,3"});
  check_all_refused("a fraction stands", {"0.5 0 1\n0.5 1 2"});
  check_all_refused("is not connected", {"Router A,Router B\nRouter C,Router D"});
}

TEST_CASE("words are a network only if the names look like names") {
  check_all_refused("looks like prose",
                    {"Here is the network we discussed", "Dear Ann, the file is attached.",
                     "A is linked to B\nB is linked to C"});
  check_all_refused("only might be Cytoscape's SIF", {"A, B, C, D"});
  check_all_refused("looks like a missing value", {"a,b\nb,NA", "0 1\n1 nan", "from,to\na,null"});
  check_all_refused("looks like punctuation",
                    {"a,b\nb,?", "a b\nb -", "a b\nb c)", "0 -> 1, 2\n1 -> 0, 2"});
  check_all_refused("looks like a list of nodes", {"a\tb,c\nb\ta"});
  check_all_refused("a third name", {"0 1 1 2", "a,b,c\na,c,b"});
  check_all_give(path_links, {"a,b\nb,\"NA\"", "a pp b\nb pd c", "a to b\nb to c"});
  CHECK(links_in("a.csv", "a,b\nb,NA", {"edge-list"}) == path_links);
  CHECK(network_in("a.sif", "Here is the network").size() == 3);
}

TEST_CASE("labels and prompts round a value are left out") {
  const std::string links = "[(0, 1), (0, 2), (1, 2), (2, 3)]";
  check_all_give(
      paw_links,
      {"Edges: " + links, "Nodes: [0, 1, 2, 3]\nEdges: " + links, "Edges: a-b, a-c, b-c, c-d",
       "V = [0, 1, 2, 3]\nE = " + links, "```python\n" + links + "\n```",
       ">>> G.edges\nEdgeView(" + links + ")", "In [3]: G.edges\nOut[3]: " + links,
       "Node 0: [1, 2]\nNode 1: [0, 2]\nNode 2: [0, 1, 3]\nNode 3: [2]",
       R"(Graph[{1 <-> 2, 1 <-> 3, 2 <-> 3, 3 <-> 4}, VertexLabels -> "Name"])",
       "A = [\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n];"});
  check_all_give(path_links, {"{'V': ['E'], 'E': ['W']}"});
  CHECK(refusal("a.txt", ">>> G.add_edge(0, 1)\n[(1, 2)]") != "accepted");
  check_all_refused("leaves out its contents",
                    {"<4x4 sparse array of type '<class 'int'>'\n\twith 8 stored elements>"});
}

TEST_CASE("one line may hold several pairs") {
  check_all_give(paw_links, {"0,1; 0,2; 1,2; 2,3", "r1 r2, r1 r3, r2 r3, r3 r4", "0,1 0,2 1,2 2,3",
                             "a:b, a:c, b:c, c:d"});
  check_all_give(path_links, {"0,1; 1,2", "a b, b c"});
  check_all_give("edges:0-1", {"New York,New Haven", "0,0 0,1"});
}

TEST_CASE("a frame is read as pandas prints it") {
  const std::string printed = "   source  target  weight\n0  1  4  6\n1  2  4  7\n2  3  4  2";
  CHECK(values_of(network_in("a.txt", printed), "weight") == "0-3=6 1-3=7 2-3=2");
  check_all_give(path_links,
                 {"{0: {'source': 'a', 'target': 'b'}, 1: {'source': 'b', 'target': 'c'}}",
                  "{'sw1': [('sw2', 5)], 'sw2': [('sw1', 5), ('sw3', 7)], 'sw3': [('sw2', 7)]}",
                  "{(0, 0): [((0, 1), 5)], (0, 1): [((1, 1), 7)]}"});
  check_all_refused(
      "links or an adjacency matrix",
      {"[{'a': 0, 'b': 1, 'c': 1}, {'a': 1, 'b': 0, 'c': 1}, {'a': 1, 'b': 1, 'c': 0}]",
       "{'sw1': [0, 1, 1], 'sw2': [1, 0, 1], 'sw3': [1, 1, 0]}",
       "{'columns': ['a', 'b'], 'data': [[0, 1], [1, 0]]}"});
  check_all_refused("neither links nor", {",0,1,2,3\nsource,a,a,b,c\ntarget,b,c,c,d"});
  check_all_refused("a third name", {"  here there km\n0 Port A Port B 1\n1 Port A Port C 2"});
}

TEST_CASE("what labels a link is not taken for a node") {
  check_all_refused(
      "only the label of a link",
      {"1: a b\n2: b c", "Edge: a b\nEdge: b c", "e1 = (a, b)\ne2 = (b, c)",
       R"({"0": [0, 1], "1": [0, 2], "2": [2, 3]})",
       "{0: {0: 0, 1: 0, 2: 1}, 1: {0: 1, 1: 2, 2: 2}}",
       "{'a': {'x': 0, 'y': 2}, 'b': {'x': 1, 'y': 2}}", "{0: [0], 1: [0, 1], 2: [0, 1, 2]}",
       "- from: 0\n  to: 1\n- from: 1\n  to: 2"});
  CHECK(network_in("a.txt", "s: a b\nt: b c", {"adjacency-list"}).size() == 5);
  CHECK(network_in("a.txt", "{'s': ['a', 'b'], 't': ['b', 'c']}", {"adjacency-list"}).size() == 5);
  check_all_give(paw_links, {"0: 1 2\n1: 2\n2: 3", "0: 1\n0: 2\n1: 2\n2: 3",
                             "a | b c\nb | a c\nc | a b d\nd | c", "a 5 b\na 6 c\nb 7 c\nc 8 d",
                             "0 --- 1\n0 --- 2\n1 --- 2\n2 --- 3"});
  check_all_refused("starts every row", {"e 1 2\ne 1 3", "link 0 1\nlink 1 2"});
  check_all_refused("only might be Cytoscape's SIF", {"link r1 r2\nlink r1 r3"});
  check_all_refused("looks like a heading", {"neighbours: [a, b]"});
  check_all_refused("looks like punctuation",
                    {"* a, b\n* a, c", "a-b, b-c, c-a.", "1. 0 4\n2. 0 5"});
  check_all_refused("mixes two kinds of arrow", {"Graph[{sw-1 <-> sw-2}]"});
  check_all_refused("as a link, or as the counts", {"5 4\n1 2\n1 3\n2 3\n2 4\n3 4"});
  check_all_refused("is not connected", {"a b\nb c\n-1 -1"});
}

TEST_CASE("a likely reading is taken, with a note if it is in doubt") {
  const auto check_noted = [](const std::string& links, const std::string& note,
                              std::initializer_list<std::string> texts) {
    check_all_give(links, texts);
    for (const std::string& text : texts) {
      CAPTURE(text);
      CHECK(advice_on(text).find(note) != std::string::npos);
    }
  };
  check_noted("edges:0-1,0-2", "carries both ways",
              {"a → b\na → c", "a --> b\na --> c", "a → b c\nb"});
  check_noted(path_links, "carries both ways", {"a → b\nb → c"});
  check_noted("edges:0-1", "the one row is read as a link",
              {"frank,grace,fibre", "frank\tgrace\tmain link", "frank,grace,10,fibre", "r1,r2,eth0",
               "0,1,eth0", "a b 5 7", "0,1,5,7"});
  check_noted("edges:0-2,0-3,1-2,1-3", "is read as a node with its neighbours",
              {"a: c, d\nb: c, d", "0: 2 3\n1: 2 3", "a: 1, 2\nb: 1, 2",
               "{'a': ['c', 'd'], 'b': ['c', 'd']}"});
  check_noted(path_links, "'NA' is read as a node", {"NA,EU\nEU,AS"});
  check_all_give(path_links, {"a knows b\nb likes c", "a,b,b\nb,c,c"});
  check_all_give("edges:0-1,0-2", {"e a 5\ne b 7"});
  check_all_refused("a third name", {"a,b,c", "r1,r2,r3", "0 1 2 3", "0 3 8 5 1"});
  check_all_refused("only the label of a link", {"e1: a b\ne2: b c", "source: 0 1\ntarget: 1 2"});
  CHECK(refusal("a.txt", "a → b 5\nb → c 7") != "accepted");
}

TEST_CASE("names may have spaces and marks in them") {
  check_all_give("edges:0-1", {"sw0:eth0,sw1:eth0", "R1 (main),R2 (main)", "cold site\tdata centre",
                               "cold site,data centre", "0,1,air"});
  CHECK(network_in("a.txt", "n[0]: n[1], n[2]\nn[1]: n[2]").node_names ==
        Names{"n[0]", "n[1]", "n[2]"});
  CHECK(advice_on(" 0  1\n 1  2\n 2  3").find("headed-edge-list") != std::string::npos);
}

TEST_CASE("a matrix in which -1 may mean no link is refused") {
  check_all_refused("this -1 may be a weight",
                    {"0 4 -1\n4 0 2\n-1 2 0", "[[-1 1 -1]\n [1 -1 1]\n [-1 1 -1]]"});
  CHECK(links_in("a.txt", "0 4 -1\n4 0 2\n-1 2 0", {"matrix"}) == triangle_links);
  check_all_give(path_links, {"0 -1 0\n-1 0 1\n0 1 0"});
}

TEST_CASE("names that look the same are one node") {
  check_all_give(
      triangle_links,
      {"\u00C5s,b\nb,c\nc,A\u030As", "a,b\nb,c\nc,\u200Ba\u200E", "0 1\n1\u2060 2\n2 \uFF10",
       "fire,b\nb,c\nc,\uFB01\u00ADre", R"([["\u00e9", "b"], ["b", "c"], ["c", "e\u0301"]])",
       "graph { \u00E9 -- b -- c -- e\u0301 }", ",e\u0301,b,c\n\u00E9,0,1,1\nb,1,0,1\nc,1,1,0",
       ("<graphml><graph><node id='&#233;'/><node id='b'/><node id='c'/><node id='e&#769;'/>"
        "<edge source='&#233;' target='b'/><edge source='b' target='c'/>"
        "<edge source='c' target='e&#769;'/></graph></graphml>")});
  CHECK(advice_on("\u00E9 b\nb c\nc e\u0301") ==
        "merged the Unicode spellings of 1 name: \u00E9\n");
  check_all_give(path_links, {"x\u00B2 x2\nx2 x\u2082"});
  CHECK(network_in("a.json", R"([["\ud83d\ude00", "a\"b"]])").node_names ==
        Names{"\U0001F600", "a\"b"});
}

TEST_CASE("names that differ only in case get a warning") {
  const auto warning = [](const std::string& text) {
    const std::vector<Diagnostic> warnings = similar_name_warnings(network_in("a.txt", text));
    return warnings.empty() ? "" : warnings[0].message;
  };
  CHECK(warning("\u00C9a b\nb \u00E9A") ==
        "the names '\u00C9a' and '\u00E9A' differ only in case, and are read as two nodes");
  CHECK(warning("1 2\n2 01").find("leading zeros") != std::string::npos);
  CHECK(warning("a b\nb c").empty());
}

}  // namespace
}  // namespace stabcheck::testing
