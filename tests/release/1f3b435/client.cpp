// A program written against what release 1f3b435 added to the four public headers. It prints what
// it finds in the files beside it.
#include <algorithm>
#include <iostream>

#include "analysis/check.hpp"
#include "language/protocol.hpp"
#include "model/ground.hpp"
#include "network/network.hpp"

using namespace stabcheck;

namespace {

void show_links(const Network& network) {
  std::cout << network.name << ' ' << is_tree(network) << ' ' << network.rooted << ':';
  for (const auto& [low, high] : links_of(network)) std::cout << ' ' << low << '-' << high;
  std::cout << '\n';
}

void show_families() {
  for (const char* name : {"random-tree:12:seed=7", "random:12:degree=3:seed=7", "tree:4",
                           "torus:2x3", "hypercube:2"}) {
    const NetworkList list = list_networks(name);
    for (std::size_t index = 0; index < list.size; ++index) show_links(list.at(index));
  }
  std::cout << list_variants(networks_named("ring:4").front(), {true, true}).size << " variants\n";
}

void show_files() {
  const std::vector<std::string> formats = graph_formats();
  for (const char* name : {"dot",
                           "graphml",
                           "gexf",
                           "gml",
                           "json",
                           "graph6",
                           "sparse6",
                           "digraph6",
                           "dimacs",
                           "pajek",
                           "matrix-market",
                           "tgf",
                           "sif",
                           "lgl",
                           "edge-list",
                           "headed-edge-list",
                           "indexed-edge-list",
                           "adjacency-list",
                           "matrix",
                           "labelled-matrix"}) {
    std::cout << name << ' ' << std::count(formats.begin(), formats.end(), name) << '\n';
  }
  Network office = networks_named("office.graphml", {"graphml", true}).front();
  std::cout << office.node_attributes.at("uid").at(2) << ' '
            << office.link_attributes.at("cost").at(Link{0, 1}) << ' ';
  keep_attributes(office, {"uid"});
  std::cout << office.link_attributes.size() << '\n';
}

void show_expectation() {
  const GroundOptions settings{{{"bias", "1/2"}}, {}, {}, {}, nullptr, false};
  const Program program =
      ground(load_protocol("coins.stab"), networks_named("ring:5").front(), settings);
  CheckOptions options{EngineChoice::Auto, {Measure::ExpectedSteps, Measure::Distribution}, 1};
  const PropertyResult result = check_property(program, program.properties.front(), options);
  const Estimate estimate = result.worst_cases.at(0).estimate.value();
  std::cout.precision(4);
  std::cout << estimate.value() << ' ' << (estimate.lower <= estimate.upper) << ' '
            << result.worst_cases.at(1).estimate.value().finished_within.at(2) << ' '
            << result.proof.has_value() << '\n';
  options.quick = true;
  const PropertyResult failure = check_property(program, program.properties.back(), options);
  std::cout << failure.name << ' ' << failure.counterexample.has_value() << '\n';
}

}  // namespace

int main() {
  show_families();
  show_files();
  show_expectation();
}
