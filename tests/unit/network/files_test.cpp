// The readers of the formats that announce themselves, and what all readers share.
#include <doctest/doctest.h>

#include <array>

#include "fixtures.hpp"

namespace stabcheck::testing {
namespace {

std::string graphml(const std::string& body, const std::string& direction = "undirected") {
  return "<?xml version='1.0'?><graphml>\n<graph edgedefault='" + direction + "'>\n" + body +
         "\n</graph></graphml>";
}

TEST_CASE("DOT keeps names, labels and the order of first mention") {
  const Network network = network_in("lab.dot", R"(/* lab */ strict Graph "the lab" {
    rankdir = LR; node [shape=box color=red]  // ignored
    Zürich:e -- "New \"York\"" -- b [label="link"; weight=2]
    b [label="core\n" + "\N"] c [label=<<b>x</b>>]
    b -- c
  })");
  CHECK(network.name == "lab.dot");
  CHECK(network.node_names == Names{"Zürich", "New \"York\"", "core b", "c"});
  CHECK(spelled_out(network) == "edges:0-1,1-2,2-3");
  CHECK(network.notes.empty());
}

TEST_CASE("DOT subgraphs stand for all their nodes") {
  CHECK(links_in("a.dot", "graph { 0 -- {1 2} }") == "edges:0-1,0-2");
  CHECK(links_in("a.dot", "graph { 0 -- {1 -- 2} }") == "edges:0-1,0-2,1-2");
  CHECK(links_in("a.dot", "graph { 0 -- {{1} -- {2}} }") == "edges:0-1,0-2,1-2");
  CHECK(links_in("a.dot", "graph { 0, 1 -- 2 -- 3, 4 }") == "edges:0-2,1-2,2-3,2-4");
  CHECK(links_in("a.dot", "graph { subgraph s {0} subgraph s {1} -- 2 }") == "edges:0-2,1-2");
  CHECK(links_in("a.dot", "graph { subgraph cluster { 10 -- 2 } 1 -- 10 }") == "edges:0-2,1-2");
  CHECK(links_in("a.dot", "graph { only }") == "path:1");
}

TEST_CASE("DOT errors give the line") {
  CHECK(refusal("a.dot", "graph {\n a -- b\n b -> c }") == "3: expected -- in a graph");
  CHECK(refusal("a.dot", "graph {\n a -- ;\n}") == "2: expected a node");
  CHECK(refusal("a.dot", "graph {\n a -- b") == "1: this { is never closed");
  CHECK(refusal("a.dot", "graph {\n 0-1 }") == "2: a single dash");
  CHECK(refusal("a.dot", "graph {\n \"a -- b }") == "2: this quote is never closed");
  CHECK(refusal("a.dot", "graph {a}\ngraph {b}") == "2: text after the end of the graph");
  CHECK(refusal("a.dot", "graph {}") == "0: 'a.dot' has no nodes");
}

TEST_CASE("GraphML keeps ids and labels") {
  const Network network = network_in("lab.graphml", R"(<graphml>
    <key id="k" attr.name="label" attr.type="string"/>
    <key id="w" for="edge" attr.name="weight" attr.type="int"/>
    <graph> <!-- <node id="no"/> -->
      <edge source="R&amp;D" target="n1"><data key="w">heavy</data></edge>
      <node id="R&amp;D"/>
      <node id="n1"><data key="k">Cork</data></node>
      <node id="n2"><data key="y"><y:ShapeNode><y:NodeLabel>Sligo</y:NodeLabel></y:ShapeNode></data></node>
      <edge source="n2" target="n1"/>
    </graph></graphml>)");
  CHECK(network.node_names == Names{"R&D", "Cork", "Sligo"});
  CHECK(spelled_out(network) == "edges:0-1,1-2");
}

TEST_CASE("GraphML that is no network is refused") {
  const std::string two = "<node id='a'/><node id='b'/>\n";
  CHECK(refusal("a.xml", graphml(two + "<edge source='a' target='c'/>")) ==
        "4: no node has the id 'c'");
  CHECK(refusal("a.xml", graphml(two + "<edge source='a'/>")) == "4: this <edge> has no target");
  CHECK(refusal("a.xml", graphml(two + "<node id='a'/>")) == "4: a second node has the id 'a'");
  CHECK(refusal("a.xml", graphml(two + "<hyperedge/>")) == "4: a hyperedge is not a link");
  CHECK(refusal("a.xml", graphml("<node id='a'><graph/></node>")).starts_with("3: a graph nested"));
  CHECK(refusal("a.xml", graphml("<node id='a'>")).starts_with("4: this is not well-formed XML"));
  CHECK(refusal("a.xml", "<svg/>") == "1: this is neither GraphML nor GEXF: it starts with <svg>");
}

TEST_CASE("GML numbers nodes by id and tells equal labels apart") {
  const Network network = network_in("lab.gml", R"(Creator "x" # a comment
    graph [ label "a ] b"
      edge [ source 2 target 0 id "e0" ]
      node [ id 2 label "None" graphics [ x -1.5 label "no" ] ]
      node [ id 0 label "Z&#252;rich" ]
      node [ id 1 label "None" ]
      edge [ source 1 target 2 ] ])");
  CHECK(network.node_names == Names{"Zürich", "None (1)", "None (2)"});
  CHECK(spelled_out(network) == "edges:0-2,1-2");
  CHECK(refusal("a.gml", "graph [ node [ id 0 ]\nedge [ source 0 target 7 ] ]") ==
        "2: no node has the id '7'");
  CHECK(refusal("a.gml", "graph [\nnode [ label \"a\" ] ]") == "2: this node has no 'id'");
  CHECK(refusal("a.gml", "graph [\nnode [ id 0 ]") == "1: this [ is never closed");
}

TEST_CASE("graph6 gives a network a line") {
  const std::vector<Network> networks = networks_in("some.g6", ">>graph6<<A_\n\nBW\nDQc\n@");
  REQUIRE(networks.size() == 4);
  CHECK(networks[0].name == "edges:0-1");
  CHECK(networks[1].name == "edges:0-2,1-2");
  CHECK(networks[2].name == "edges:0-2,0-4,1-3,3-4");
  CHECK(networks[3].name == "path:1");
  CHECK(link_count(network_in("big.g6", "~?@?" + repeated("~", 336))) == 64 * 63 / 2);
  CHECK(refusal("a.g6", "A_\nCF?") == "2: a graph of 4 nodes has 2 characters in graph6, not 3");
  CHECK(refusal("a.g6", "\nB_") == "2: 'a.g6' is not connected: node '2' is isolated");
  CHECK(refusal("a.s6", ":CwI\n;ov") == "2: this is incremental sparse6");
  CHECK(refusal("a.g6", "~~~~~~~~").ends_with("the limit is 4096 nodes"));
}

TEST_CASE("a stream skips disconnected graphs and says how many") {
  const NetworkList list = list_in("a.g6", "B?\nBW\nB_\n:Bd\n&B[_");
  CHECK(list.size == 3);
  CHECK(list.notes == Names{"skipped 2 disconnected graphs of the 5 in 'a.g6'"});
  CHECK(list.at(1).name == "edges:0-1,1-2");
  CHECK(list.at(2).name == "edges:0-1,0-2");
}

TEST_CASE("attributes follow their nodes and links, with defaults") {
  const Network dot = network_in("a.dot", R"(graph {
    2 [uid=20]; node [uid=7]; edge [weight=1]
    subgraph s { edge [weight="5.0"] } subgraph s { 2 -- 1 } 1 -- 0; 0 -- 2 [weight=3] })");
  CHECK(values_of(dot, "uid") == "0=7 1=7 2=20");
  CHECK(values_of(dot, "weight") == "0-1=1 0-2=3 1-2=5");
  const Network xml = network_in("a.graphml", R"(<graphml>
    <key id="k" for="node" attr.name="root"><default>false</default></key>
    <key id="k" for="edge" attr.name="weight"/>
    <graph><node id="1"><data key="k">true</data></node><node id="0"/>
    <edge source="0" target="1"><data key="k"> 2.5 </data></edge></graph></graphml>)");
  CHECK(values_of(xml, "root") == "0=false 1=true");
  CHECK(values_of(xml, "weight") == "0-1=2.5");
  const Network pajek =
      network_in("a.net", "*Vertices 2\n2 \"b c\" 0.1 0.2 box uid 9\n*Arcs\n1 2 4\n2 1 5 l x");
  CHECK(pajek.node_names == Names{"1", "b c"});
  CHECK(values_of(pajek, "uid") == "1=9");
  CHECK(values_of(pajek, "weight").empty());
  CHECK(pajek.notes.back() == "dropped 1 conflicting link attribute: 'weight' of 1 - b c");
}

TEST_CASE("a weight that GEXF or Pajek leaves out is 1") {
  const auto gexf = [](const std::string& declarations, const std::string& last_edge) {
    return network_in("a.gexf",
                      "<gexf><graph>" + declarations +
                          "<nodes><node id='0'/><node id='1'/><node id='2'/></nodes><edges>"
                          "<edge source='0' target='1'/><edge source='1' target='2'" +
                          last_edge + "</edges></graph></gexf>");
  };
  CHECK(values_of(gexf("", " weight='4.0'/>"), "weight") == "0-1=1 1-2=4");
  Network plain = gexf("", "/>");
  CHECK(values_of(plain, "weight") == "0-1=1 1-2=1");
  keep_attributes(plain, {});
  CHECK(plain.notes.empty());
  const Network titled = gexf(
      "<attributes class='edge'><attribute id='0' "
      "title='Weight'><default>7</default></attribute></attributes>",
      "/>");
  CHECK(values_of(titled, "weight").empty());
  CHECK(values_of(titled, "Weight") == "0-1=7 1-2=7");
  CHECK(values_of(network_in("a.net", "*Vertices 3\n*Edges\n1 2 5\n*Edgeslist\n2 3"), "weight") ==
        "0-1=5 1-2=1");
}

TEST_CASE("a later statement updates an edge of a strict graph") {
  const std::string edges = "graph { 0 -- 1 [weight=3, c=x]; edge [c=y]; 1 -- 0 [weight=1] }";
  const Network strict = network_in("a.dot", "strict " + edges);
  CHECK(values_of(strict, "weight") == "0-1=1");
  CHECK(values_of(strict, "c") == "0-1=x");
  CHECK(values_of(network_in("a.dot", edges), "weight").empty());
  CHECK(links_in("a.dot", "strict digraph { a -> b; a -> b [dir=both] }") == "edges:0-1");
}

TEST_CASE("what names the nodes is an attribute too, but never an unused one") {
  for (const auto& [path, attribute, text] : std::initializer_list<std::array<std::string, 3>>{
           {"a.dot", "label", "graph { a [label=7]; b [label=5]; a -- b }"},
           {"a.gml", "label",
            "graph [ node [ id 0 label \"7\" ] node [ id 1 label 5 ] edge [ source 0 target 1 ] ]"},
           {"a.net", "label", "*Vertices 2\n1 7\n2 \"5\"\n*Edges\n1 2"},
           {"a.tgf", "label", "a 7\nb 5\n#\na b"},
           {"a.gexf", "label",
            "<gexf><graph><nodes><node id='a' label='7'/><node id='b' label='5'/></nodes><edges>"
            "<edge source='a' target='b'/></edges></graph></gexf>"},
           {"a.graphml", "name",
            graphml("<node id='a'><data key='name'>7</data></node><node id='b'><data "
                    "key='name'>5</data>"
                    "</node><edge source='a' target='b'/>")},
           {"a.json", "name", R"({"nodes": [{"name": 7}, {"name": 5}], "links": [[0, 1]]})"}}) {
    const std::string file = path;
    CAPTURE(file);
    Network network = network_in(path, text);
    CHECK(values_of(network, attribute) == "0=7 1=5");
    const Names notes = network.notes;
    keep_attributes(network, {});
    CHECK(network.notes == notes);
  }
}

TEST_CASE("an edge drawn with two arrowheads or none is a link") {
  CHECK(links_in("a.dot", "digraph { edge [dir=both] a -> b; b -> c [dir=none] }") ==
        "edges:0-1,1-2");
  CHECK(links_in("a.dot", "digraph { a -> b; a -> b [dir=back] }") == "edges:0-1");
  CHECK(refusal("a.dot", "digraph { a -> b [dir=both arrowtail=none] }").ends_with("none back"));
  CHECK(links_in("a.dot", "digraph { a -> b -> c }", {.undirected = true}) == "edges:0-1,1-2");
  const auto yed = [](const std::string& head) {
    return graphml(
        "<node id='a'/><node id='b'/><edge source='a' target='b'><data key='d'><y:Arc>"
        "<y:Arrows source='none' target='" +
            head + "'/></y:Arc></data></edge>",
        "directed");
  };
  CHECK(links_in("a.graphml", yed("none")) == "edges:0-1");
  CHECK(refusal("a.graphml", yed("standard")).ends_with("none back"));
  const std::string gml =
      "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ";
  CHECK(links_in("a.gml", "Creator \"yFiles\" " + gml + "graphics [ fill \"#000\" ] ] ]") ==
        "edges:0-1");
  CHECK(refusal("a.gml", "Creator \"yFiles\" " + gml + "graphics [ targetArrow \"x\" ] ] ]")
            .ends_with("none back"));
  CHECK(links_in("a.xml",
                 "<g:graphml><g:graph edgedefault='directed'><g:node id='a'/><g:node id='b'/>"
                 "<g:edge source='a' target='b' directed='0'/></g:graph></g:graphml>") ==
        "edges:0-1");
}

TEST_CASE("formats that declare their nodes hold the edges to that") {
  CHECK(links_in("a", "*vertices 3\n*edgeslist\n1 2 3") == "edges:0-1,0-2");
  CHECK(links_in("a", "*Vertices 2\n*Matrix\n0 1\n1 0") == "edges:0-1");
  CHECK(refusal("a", "*Vertices 2\n*Edges\n1 3") == "3: no node has the id '3'");
  CHECK(refusal("a", "*Vertices 3\n*Edges\n1 2").ends_with("node '3' is isolated"));
  CHECK(refusal("a", "*Vertices 1\n*Partition x").starts_with("2: expected *Vertices"));
  CHECK(links_in("a", "p edge 2 1\ne 1 2\ne 2 1") == "edges:0-1");
  CHECK(refusal("a", "p edge 3 3\ne 1 2\ne 2 3") ==
        "1: this line counts 3 edges, but the file has 2");
  CHECK(refusal("a", "p sp 2 1\na 1 2 7").ends_with("none back"));
  CHECK(refusal("a", "p edge 1 0\np edge 1 0") == "2: a second graph");
  CHECK(values_of(
            network_in("a",
                       "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4e+00\n3 1 2"),
            "weight") == "0-1=4 0-2=2");
  CHECK(network_in("a.tgf", "1 New York\n2\n#\n1 2 by \"air").node_names == Names{"New York", "2"});
  CHECK(refusal("a.tgf", "1\n2\n#\n1 3") == "4: no node has the id '3'");
}

TEST_CASE("JSON errors name their place") {
  CHECK(refusal("a.json", "{\"nodes\": [],\n\"links\": [,]}") == "2: expected a value here");
  CHECK(refusal("a.json", "{\"nodes\": [0],\n\"edges\": [{\"source\": 0, \"target\": 1}]}") ==
        "2: no node has the id '1'");
  CHECK(network_in(
            "a.json",
            R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]})")
            .node_names == Names{"a", "b"});
}

TEST_CASE("the format is recognised without an extension") {
  CHECK(links_in("net", "// c\ngraph{a--b}") == "edges:0-1");
  CHECK(links_in("net", "graph [ node [ id 0 ] ]") == "path:1");
  CHECK(links_in("net", graphml("<node id='a'/>")) == "path:1");
  CHECK(networks_in("net", "CF\nCU").size() == 2);
  CHECK(links_in("net", "graph tree\ntree leaf") == "edges:0-1,1-2");
  CHECK(links_in("net", R"({"nodes": [0, 1], "links": [{"source": 0, "target": 1}]})") ==
        "edges:0-1");
  CHECK(links_in("net", "c two nodes\np edge 2 1\ne 1 2") == "edges:0-1");
  CHECK(links_in("net", "% two nodes\n*Vertices 2\n*Edges\n1 2") == "edges:0-1");
  CHECK(links_in("a.net", "p q 1 2\nq r 3 4") == "edges:0-1,1-2");
  // In graph6, 28 nodes start with '[' and 60 with '{'.
  CHECK(network_in("net", "[" + repeated("~", 63)).size() == 28);
  CHECK(network_in("net", "{" + repeated("~", 295)).size() == 60);
  CHECK(links_in("a.dot", "0 1", {.format = "edge-list"}) == "edges:0-1");
  CHECK(outcome_of([] { network_in("net", "0 1", {.format = "xls"}); }) ==
        "0: there is no graph format 'xls'");
  CHECK(refusal("net", " ") == "0: 'net' is empty: it holds no network");
}

TEST_CASE("each change to a graph leaves a note") {
  const Network network = network_in("a.dot", "graph { a -- b -- a; b -- b; b -- c }");
  CHECK(spelled_out(network) == "edges:0-1,1-2");
  CHECK(network.notes == Names{"merged 1 parallel edge: a - b", "dropped 1 self-loop: b"});
  CHECK(network_in("a.dot", "digraph { a -> b -> a }").notes ==
        Names{"the graph is directed: each pair of opposite edges is one link"});
  CHECK(network_in("a.txt", "1 2\n2 3").notes ==
        Names{"the nodes 1 to 3 have the numbers 0 to 2 in a protocol"});
}

TEST_CASE("isolated nodes, parts and one-way edges are refused at their line") {
  CHECK(refusal("a.dot", "graph { a -- b\n c }") ==
        "2: 'a.dot' is not connected: node 'c' is isolated");
  CHECK(refusal("a.txt", "0 1\n2 2") == "2: 'a.txt' is not connected: node '2' is isolated");
  CHECK(refusal("a.txt", "0 1\n\n2 3") ==
        "3: 'a.txt' is not connected: no path leads from node '0' to node '2'");
  const std::string one_way = "' is a directed graph: the edge from '1' to '0' has none back";
  CHECK(refusal("a.dot", "digraph {\n1 -> 0 }") == "2: 'a.dot" + one_way);
  CHECK(refusal("a.gml",
                "graph [ node [ id 0 ] node [ id 1 ]\nedge [ source 1 target 0 ] directed 1 ]") ==
        "2: 'a.gml" + one_way);
  CHECK(refusal("a.graphml", graphml("<node id='0'/><node id='1'/><edge source='1' target='0'/>",
                                     "directed")) == "3: 'a.graphml" + one_way);
}

TEST_CASE("deep and vast files are refused") {
  const std::string too_deep = "1: nested too deeply: the limit is 100 levels";
  CHECK(refusal("a.dot", "graph " + repeated("{", 100'000)) == too_deep);
  CHECK(refusal("a.gml", repeated("a [ ", 100'000)) == too_deep);
  CHECK(refusal("a.json", repeated("[", 100'000)) == too_deep);
  CHECK(links_in("a.graphml", graphml("<node id='a'><data>" + repeated("<a>", 100'000) +
                                      repeated("</a>", 100'000) + "</data></node>")) == "path:1");
  std::string nodes;
  std::string path;
  for (int node = 0; node < 4096; ++node) {
    nodes += std::to_string(node) + " ";
    path += std::to_string(node) + " " + std::to_string(node + 1) + "\n";
  }
  CHECK(refusal("a.dot", "graph { {" + nodes + "} -- {" + nodes + "} }").ends_with("65536 links"));
  CHECK(refusal("a.txt", path) == "4096: 'a.txt' is too large: the limit is 4096 nodes");
}

}  // namespace
}  // namespace stabcheck::testing
