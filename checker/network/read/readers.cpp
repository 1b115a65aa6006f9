// The formats of network files, and how to tell them apart.
#include "network/read/readers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "network/links.hpp"
#include "network/numbers.hpp"
#include "network/read/scanner.hpp"
#include "support/suggest.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace {

using GraphReader = ParsedGraph (*)(const GraphFile&);

/// Stands for `read_graph6`, which gives a list of networks instead of one graph.
constexpr GraphReader graph6_reader = nullptr;

struct GraphFormat {
  /// As `--graph-format` takes it.
  std::string_view name;
  GraphReader read;
  /// Only those that settle the format. A ".net" or a ".txt" may hold anything.
  std::array<std::string_view, 2> extensions;
};

constexpr std::array<GraphFormat, 21> formats{{
    {"edge-list", read_edge_list},
    {"headed-edge-list", read_headed_edge_list},
    {"indexed-edge-list", read_indexed_edge_list},
    {"adjacency-list", read_adjacency_list, {".adjlist"}},
    {"matrix", read_matrix},
    {"labelled-matrix", read_labelled_matrix},
    {"dot", read_dot, {".dot", ".gv"}},
    {"graphml", read_xml, {".graphml"}},
    {"gexf", read_xml, {".gexf"}},
    {"gml", read_gml, {".gml"}},
    {"json", read_brackets, {".json", ".cyjs"}},
    {"brackets", read_brackets},
    {"graph6", graph6_reader, {".g6", ".graph6"}},
    {"sparse6", graph6_reader, {".s6", ".sparse6"}},
    {"digraph6", graph6_reader, {".d6", ".digraph6"}},
    {"dimacs", read_dimacs},
    {"pajek", read_pajek},
    {"matrix-market", read_matrix_market},
    {"sif", read_sif, {".sif"}},
    {"tgf", read_tgf, {".tgf"}},
    {"lgl", read_lgl, {".lgl"}},
}};

/// An edge list may have a title of one word, but not two such lines. TGF may, but has a "#".
bool looks_like_graph6(const GraphFile& file) {
  Scanner scanner(file);
  for (int count = 0; count < 2; ++count) {
    scanner.skip_blanks();
    std::string_view line = trimmed(scanner.take_until_any("\n"));
    if (line.starts_with(">>")) return true;
    if (line.find_first_of(":;&") == 0) line.remove_prefix(1);
    if (!std::ranges::all_of(line, [](char code) { return code >= '?' && code <= '~'; })) {
      return false;
    }
  }
  return file->text.find("\n#") == std::string::npos;
}

/// Whether the first line that is no comment is like "p edge 3 3".
bool looks_like_dimacs(Scanner scanner) {
  while (scanner.at("c ") || scanner.at("c\t") || scanner.at("c\n")) {
    scanner.take_until_any("\n");
    scanner.skip_blanks();
  }
  const std::string line = on_one_line(scanner.take_until_any("\n"));
  const std::vector<std::string_view> words = split(line, ' ');
  if (words.size() != 4 || words[0] != "p" || !parse_natural(words[2])) return false;
  // In an edge list with two numeric columns, "p" could be a node.
  constexpr std::array problems{"edge", "edges", "col", "sp", "max",
                                "min",  "tw",    "td",  "ds", "cep"};
  return std::ranges::count(problems, words[1]) != 0;
}

/// Whether the text opens with nested brackets, perhaps after "edges = ", "array(" or "Out[1]:".
/// One pair of brackets may be a name in a table.
bool looks_like_brackets(Scanner scanner) {
  const auto at_any = [&](std::string_view marks) {
    return scanner.rest().find_first_of(marks) == 0;
  };
  if (scanner.at("Out[") || scanner.at("<|")) return true;
  if (scanner.at("<"))
    return scanner.take_until_any("\n").find(" sparse ") != std::string_view::npos &&
           scanner.rest().find("stored elements") != std::string_view::npos;
  const std::string_view name = scanner.take_until_any(" \t\n,;=([{\"");
  if (Scanner value = scanner;
      trimmed(value.take_until_any("=\n")).empty() && value.take(1) == "=") {
    return value.take_until_any("\n").find_first_of("([{") != std::string_view::npos;
  }
  const std::string_view opening = scanner.take(1);
  scanner.skip_blanks();
  if (opening == "{") return name.empty() && at_any("\"'{(");
  return (opening == "[" || (opening == "(" && !name.empty())) && at_any("([{");
}

/// "a|b" is made of graph6's characters, but seldom has the length that its first one demands.
bool is_table_with_bars(const GraphFile& file) {
  const std::string_view line = trimmed(file->text).substr(0, trimmed(file->text).find('\n'));
  const auto nodes = static_cast<std::size_t>(line[0] - '?');
  return line.find('|') != std::string_view::npos && line[0] >= '?' && line[0] != '~' &&
         line.size() != 1 + (nodes * (nodes - 1) / 2 + 5) / 6 && !line.starts_with(">>");
}

GraphReader reader_for_text(const GraphFile& file) {
  if (lower_case(file->text.substr(0, 14)) == "%%matrixmarket") return read_matrix_market;
  if (looks_like_graph6(file) && !is_table_with_bars(file)) return graph6_reader;
  Scanner scanner(file);
  scanner.skip_comments();
  if (looks_like_brackets(scanner)) return read_brackets;
  if (scanner.at("<")) return read_xml;
  if (looks_like_dimacs(scanner)) return read_dimacs;
  const std::string_view start = scanner.rest();
  const std::string word = lower_case(scanner.take_until_any(" \t\n{[\""));
  if (word == "*vertices" || word == "*network") return read_pajek;
  const std::string_view bracket = start.substr(std::min(start.find_first_of("{["), start.size()));
  const bool dictionary = bracket.starts_with("{'") || bracket.starts_with("{}\n");
  if (bracket.starts_with('{') && !dictionary &&
      (word == "graph" || word == "digraph" || word == "strict")) {
    return read_dot;
  }
  if (bracket.starts_with('[') &&
      ((word == "graph" && !scanner.at(" with ")) || word == "creator" || word == "version")) {
    return read_gml;
  }
  return read_unmarked;
}

GraphReader reader_named(const std::string& name) {
  for (const GraphFormat& format : formats) {
    if (format.name == name) return format.read;
  }
  const std::vector<std::string> names = graph_formats();
  throw InputError(
      fmt::format("there is no graph format '{}'", name),
      did_you_mean(name, names, fmt::format("give one of {}", fmt::join(names, ", "))));
}

bool opens_with_brackets(const GraphFile& file) {
  Scanner scanner(file);
  scanner.skip_comments();
  return looks_like_brackets(scanner);
}

GraphReader reader_for_file(const GraphFile& file) {
  const std::string path = lower_case(file->path);
  if (path.ends_with(".csv") || path.ends_with(".tsv"))
    return opens_with_brackets(file) ? read_brackets : read_unmarked;
  for (const GraphFormat& format : formats) {
    for (const std::string_view extension : format.extensions) {
      if (!extension.empty() && path.ends_with(extension)) return format.read;
    }
  }
  return reader_for_text(file);
}

/// Leaves out what is pasted along with a value: Markdown's fence round it, and a first line that
/// asks for it, such as ">>> G.edges". A line with a digit or a comma in it may give a link
/// instead.
GraphFile without_wrapping(const GraphFile& file) {
  std::vector<std::string_view> wrapping;
  Scanner scanner(file);
  scanner.skip_blanks();
  if (const std::string_view text = trimmed(scanner.rest());
      text.starts_with("```") && text.ends_with("\n```")) {
    wrapping = {scanner.take_until_any("\n"), text.substr(text.size() - 3)};
    scanner.skip_blanks();
  }
  const std::string_view line = scanner.take_until_any("\n");
  if ((line.starts_with(">>> ") || line.starts_with("In [")) &&
      line.find_first_of("0123456789,", line.find_first_of(">]")) == std::string_view::npos) {
    wrapping.push_back(line);
  }
  return without(file, wrapping);
}

Network marked_as_read(Network network) {
  network.from_file = true;
  return network;
}

}  // namespace

std::vector<std::string> graph_formats() {
  std::vector<std::string> names;
  for (const GraphFormat& format : formats) names.emplace_back(format.name);
  return names;
}

NetworkList read_networks(const GraphFile& source, const NetworkOptions& options) {
  const GraphFile file = without_wrapping(source);
  if (trimmed(file->text).empty()) {
    throw InputError(fmt::format("'{}' is empty: it holds no network", file->path));
  }
  const GraphReader read =
      options.format.empty() ? reader_for_file(file) : reader_named(options.format);
  if (read == graph6_reader) {
    NetworkList list = read_graph6(file, options.undirected);
    list.at = [at = std::move(list.at)](std::size_t index) { return marked_as_read(at(index)); };
    return list;
  }
  // The limit is on characters, since decoding may have turned one byte into several.
  if (count_characters(file->text) > default_file_limit + 1) {
    throw InputError(fmt::format("'{}' is too large: the limit is {} MB", file->path,
                                 default_file_limit >> 20U));
  }
  const bool nested = is_one_of(options.format, {"edge-list", "adjacency-list", "matrix"}) &&
                      opens_with_brackets(file);
  return list_of_one(marked_as_read(network_from_parsed(
      nested ? read_brackets_as(file, options.format) : read(file), options.undirected)));
}

}  // namespace stabcheck
