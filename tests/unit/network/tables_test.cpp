// Files of bare rows: what they are read as, and when the user must say.
#include <doctest/doctest.h>

#include "fixtures.hpp"
#include "network/numbers.hpp"

namespace stabcheck::testing {
namespace {

TEST_CASE("numbers are rewritten exactly") {
  CHECK(plain_decimal("1.500000e+00") == "1.5");
  CHECK(plain_decimal("-25E-3") == "-0.025");
  CHECK(plain_decimal("0100") == "100");
  CHECK(plain_decimal("-0.0") == "0");
  CHECK(plain_decimal("1e-320") != "0");
  for (const char* text : {"", ".", "e5", "1e", "1.2.3", "1e999", "0x1"})
    CHECK(plain_decimal(text).empty());
  CHECK(without_float_notation("9007199254740993.0") == "9007199254740993");
  for (const char* text : {"007", "1e5", "1,000", "1.10"})
    CHECK(without_float_notation(text) == text);
}

TEST_CASE("edge lists are read however they are separated and headed") {
  for (const char* text : {"0 1\n1 2",
                           "0,1\n1,2",
                           "0;1\n1;2",
                           "0\t1\n1  2",
                           " 0 , 1 \n\n 1 , 2 ,,\n,,",
                           "0 -- 1;\n1 -- 2;",
                           "# note\n0 1 # first\n% more\n1 2",
                           "source,target\n0,1\n1,2",
                           "sep=;\nFrom;To\n0;1\n1;2",
                           "\"0\",\"1\"\n\"1\",\"2\"",
                           "Von;Nach;Länge\n0;1;2,5\n1;2;0,5",
                           "0 1 0.5\n1 2 1e3",
                           "0 1 2,5\n1 2 0,5",
                           "0 1 {'a': 1, 'b': 2}\n1 2 {}",
                           "My lab network\nsource,target\n0,1\n1,2",
                           "id,Target,Source\n7,1,0\n8,2,1",
                           "1 2\n0 1",
                           "1.0,2.0\n0.000e+00,1",
                           ",,0,1\n,,1,2",
                           ",0,1\n0,0,1\n1,1,2",
                           "V1 V2\n1 0 1\n2 1 2",
                           "\"from\" \"to\"\n\"7\" 0 1\n\"9\" 1 2",
                           "\"1\" 0 1\n\"2\" 1 2",
                           "X,V1,V2\n1,0,1\n2,1,2",
                           "source target\n0 1 5\n1 2 7",
                           "# source,target\n0,1\n1,2",
                           "Lab,,\n,0,1\n0,0,1\n1,1,2",
                           "from,to\n0,1,5\n1,2",
                           "source target note\n0 1 by the sea\n1 2 inland",
                           "source,target,note\n0,1,\"one\n# two\n\n3,4\"\n1,2,x"}) {
    CAPTURE(std::string(text));
    CHECK(links_in("links.txt", text) == path_links);
    CHECK(network_in("links.txt", text).node_names == Names{"0", "1", "2"});
  }
  CHECK(network_in("a.csv", "from,to\nNew York,\"Paris, \"\"TX\"\"\"").node_names ==
        Names{"New York", "Paris, \"TX\""});
  CHECK(network_in("a.txt", "(0, 0) (0, 1) {}").node_names == Names{"(0, 0)", "(0, 1)"});
  CHECK(network_in("a.txt", "0,0 0,1\n0,1 1,1").node_names == Names{"0,0", "0,1", "1,1"});
  CHECK(network_in("a.txt", "u v\nv w").node_names == Names{"u", "v", "w"});
  CHECK(network_in("a.txt", "a b\nb 1\n1 2").size() == 4);
}

TEST_CASE("further columns are attributes") {
  CHECK(values_of(network_in("a.txt", "2 1 7.0\n1 0 0.5"), "weight") == "0-1=0.5 1-2=7");
  CHECK(values_of(network_in("a.csv", ",cost,from,to\n0,3,a,b\n1,,b,c"), "cost") == "0-1=3");
  CHECK(values_of(network_in("a.csv", "a,b,fibre\nb,c,air"), "column 3") == "0-1=fibre 1-2=air");
  CHECK(values_of(network_in("a.txt", "a b {'x': 'p, q}', 'weight': np.float64(2.0)}"), "weight") ==
        "0-1=2");
  CHECK(values_of(network_in("a.txt", "0 4 0\n4 0 2.5\n0 2.5 0"), "weight") == "0-1=4 1-2=2.5");
  CHECK(network_in("a.txt", "0 1\n1 0").link_attributes.empty());
}

TEST_CASE("weighted edge lists are not taken for matrices or lists") {
  check_all_give(triangle_links, {"0 1 1\n1 2 1\n0 2 1", "1 2 3\n2 3 1\n3 1 2",
                                  "0 1 2\n1 2 0\n2 0 1", "source,target,w\n0,1,1\n1,2,1\n2,0,0"});
  check_all_give(path_links, {"0 1 5\n1 0 5\n1 2 7", "0 1 1\n1 2 1"});
  check_all_give(path_links, {"0 0 1 9\n" + repeated("0 1 2 9\n1 2 3 9\n", 5)});
  check_all_give("edges:0-1,1-2,2-3", {"0 1 2\n1 2 3\n2 3 4"});
  check_all_give("edges:0-1,0-2,1-3", {"h1,s1,fibre\nh1,s2,fibre\nh2,s1,fibre"});
}

TEST_CASE("matrices are read with and without labels") {
  check_all_give(
      triangle_links,
      {"0 1 1\n1 0 1\n1 1 0", "0.0,1.0,1.0\n1.0,0.0,1.0\n1.0,1.0,0.0", "3\n0 1 1\n1 0 1\n1 1 0",
       "0e+00 2e-01 3e+00\n2e-01 0e+00 1e+00\n3e+00 1e+00 0e+00", "1 1 1\n1 1 1\n1 1 1",
       ",1,1\n1,,1\n1,1,", "0,1,2\n0,1,1\n1,0,1\n1,1,0", ",0,1,2\n0,0,1,1\n1,1,0,1\n2,1,1,0",
       "u,v,w\n0,1,1\n1,0,1\n1,1,0", "a 0 1 1\nb 1 0 1\nc 1 1 0",
       "FALSE,TRUE,TRUE\nTRUE,FALSE,TRUE\nTRUE,TRUE,FALSE",
       "  [,1] [,2] [,3]\n[1,] 0 1 1\n[2,] 1 0 1\n[3,] 1 1 0"});
  check_all_give(path_links,
                 {"lab\nnode,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1", "0 1 inf\n1 0 1\ninf 1 0",
                  "a.x b c\n\"a x\" 0 1 0\nb 1 0 1\nc 0 1 0"});
  CHECK(refusal("a.txt", "0 1 1\n0 0 1\n0 0 0").ends_with("from '0' to '1' has none back"));
  CHECK(links_in("a.txt", "0 1 1\n0 0 1\n0 0 0", {.undirected = true}) == triangle_links);
  CHECK(refusal("a.txt", "0 1 0\n1 0 0\n0 0 0").ends_with("node '2' is isolated"));
}

TEST_CASE("lists of neighbours are read") {
  check_all_give(triangle_links,
                 {"0 1 2\n1 2\n2", "a b c\nb a c\nc a b", "0: 1 2\n1: 2", "0:1,2\n1:0,2\n2:0,1",
                  "a: [b, c]\nb: ['c']", "0 2\n1 {}\n2 {}\n1 1\n2 {}\n2 0", "a link b c\nb link c",
                  "1 north\n2 east\n3 west\n#\n1 2\n2 3\n3 1", "# a\nb\nc\n# b\nc"});
  check_all_give("edges:0-1,0-2,0-3", {"0,1,2,3\n1\n2\n3", "0 1 2 3\n1 0\n2 0\n3 0"});
  CHECK(links_in("a.txt", "0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2") == "edges:0-1,0-2,0-3,1-2,1-3,2-3");
  CHECK(links_in("a.sif", "a\tpp\tb\nb\tpp\tc\nc\tpp\ta") == triangle_links);
  CHECK(refusal("a.txt", "0: 1 2\n1: 0 2\n2: 0").ends_with("from '1' to '2' has none back"));
}

TEST_CASE("rows that support two graphs are refused until the format is named") {
  struct Ambiguity {
    std::string text;
    std::string format;
    std::string links;
    std::string other_format;
    std::string other_links;
  };
  for (const Ambiguity& rows : std::initializer_list<Ambiguity>{
           {"0 1 2\n1 0 2\n2 0 1", "adjacency-list", triangle_links, "edge-list", "edges:0-1,0-2"},
           {"0,0,1\n1,0,2\n2,1,2", "indexed-edge-list", triangle_links, "edge-list", path_links},
           {"0 1 5\n1 0 5\n1 2 0", "matrix", triangle_links, "edge-list", path_links},
           {"0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0", "labelled-matrix", path_links, "matrix",
            "edges:0-1,0-2,0-3,1-2,2-3"},
           {"1 2\n2 3\n3 4\n#\n1 2\n1 3", "tgf", "edges:0-1,0-2", "edge-list",
            "edges:0-1,0-2,1-2,2-3"},
           {"from,to\na,b\n#c,b", "headed-edge-list", path_links, "edge-list", "edges:0-1"}}) {
    CAPTURE(rows.text);
    const std::string advice = advice_on(rows.text);
    CHECK(advice.starts_with("refused"));
    CHECK(advice.find("--graph-format " + rows.format) != std::string::npos);
    CHECK(advice.find("--graph-format " + rows.other_format) != std::string::npos);
    CHECK(links_in("rows.txt", rows.text, {rows.format}) == rows.links);
    CHECK(links_in("rows.txt", rows.text, {rows.other_format}) == rows.other_links);
  }
}

TEST_CASE("an edge list that happens to suit another reading gets a note") {
  for (const char* text : {"0,1\n1,2\n1,3\n2,3", "3 2\n2 1\n1 0", "5 3\n0 1\n1 2\n2 3"}) {
    CHECK(advice_on(text).find("give --graph-format headed-edge-list") != std::string::npos);
  }
  CHECK(links_in("a.csv", "0,1\n1,2\n1,3\n2,3", {"headed-edge-list"}) == triangle_links);
  CHECK(network_in("a.csv", "0,1\n1,2\n1,3\n2,3", {"edge-list"}).notes.empty());
  CHECK(advice_on("0 1 2\n1 2 3").find("--graph-format adjacency-list") != std::string::npos);
  for (const char* text : {"0 1\n1 2", "# lab\n0,1\n1,2", "0 1 1\n1 2 1\n2 0 1"})
    CHECK(advice_on(text).empty());
}

TEST_CASE("a name may start with a comment's mark") {
  check_all_give(triangle_links, {"source,target\nsw,#2\n#2,db\nsw,db", "#3 a\n#2 #3\na #2"});
  CHECK(links_in("a.csv", "from,to\na,b\n#a,c\nb,c") == path_links);
  CHECK(advice_on("from,to\na,b\n#a,c\nb,c")
            .starts_with("line 3, and any like it, is read as a comment"));
  CHECK(advice_on("a,Room # 2").starts_with("on line 1, '#' starts a comment"));
}

TEST_CASE("what only resembles an edge list is refused or noted") {
  CHECK(refusal("a.txt", "0 1 2\n1 3").starts_with("1: some rows have more fields"));
  CHECK(refusal("a.txt", "New York Boston").starts_with("1: a third name"));
  CHECK(refusal("a.txt", "source target\nNew York Boston").starts_with("2: a third name"));
  for (const char* text :
       {"1 1 0\n0 1 1\n1 0 1\n1 1 0", "0 1 2 3 4\n1 2 3 4 0", ",V1,V2\n1,0,1\n2,1,0\n3,1,1",
        "0,1,1,x\n1,0,1,y\n1,1,0,z", "0 2 3\n2 0 4\n3 4 0\n5 2 3",
        "0,2,3,4\n2,0,x,1\n3,1,0,1\n4,1,1,0", ",x,y,z\na,0,1,1\nb,1,0,1\nc,1,1,0"}) {
    CHECK(refusal("a.txt", text).ends_with("are neither links nor an adjacency matrix"));
  }
  CHECK(refusal("a.csv", "a,b\nb,\nb,c") == "2: a link needs two nodes");
  CHECK(refusal("a.csv", "a,\"b\nb,c\nc,\"d") == "1: this quote is never closed");
  CHECK(refusal("a.csv", "0,1\n#N/A,1") == "2: a spreadsheet's error stands where a node should");
  CHECK(advice_on("0,1\n1,l").find("node 'l' is not a number") != std::string::npos);
  CHECK(advice_on("a -> b").find("--undirected") != std::string::npos);
  CHECK(advice_on("Source,Target,Type\na,b,Directed").find("--undirected") != std::string::npos);
  CHECK(refusal("a.txt", "a b\nc d").starts_with("2: 'a.txt' is not connected"));
  CHECK(refusal("a.csv", "source,target") == "1: there are no links below this header");
}

}  // namespace
}  // namespace stabcheck::testing
