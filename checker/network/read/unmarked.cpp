// Text that nothing marks as one format. It may open with a line of counts, and what follows may be
// a table or links written as "(0, 1)" or "0-1". A table can have such names too, so both are
// tried.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readers.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

/// A graph, or the reason why the text cannot be read in this way.
struct Attempt {
  std::optional<ParsedGraph> graph;
  GraphShape shape;
  Diagnostic error;

  Attempt(ParsedGraph (*read)(const GraphFile&), const GraphFile& file) {
    try {
      shape = shape_of(graph.emplace(read(file)));
    } catch (const InputError& refusal) {
      error = refusal.diagnostic();
    }
  }

  ParsedGraph take() {
    if (!graph) throw InputError(error);
    return std::move(*graph);
  }
};

/// Whether a name in a table could be a link or a list instead, which "R1 (main)" is not.
bool is_compound(const ParsedGraph::Node& node) {
  const auto has = [&](std::string_view mark) {
    return node.id.find(mark, 1) != std::string::npos;
  };
  return !node.where.starts_with('"') &&
         ((node.id.ends_with(')') && (!has(" (") || has(","))) || node.id.ends_with(']') ||
          node.id.ends_with('}') || has("-") || has("–") || has("—") || has("→") || has("↔"));
}

/// How the links that hyphens join might be hyphenated names instead.
struct Hyphens {
  /// As in "Cork-Galway" or "eu-west", unlike "0-1" and "a-b".
  bool join_words = false;
  /// As in "sw-1", or "eu-west" beside "eu-east".
  bool like_names = false;
};

Hyphens hyphens_in(const ParsedGraph& graph) {
  Hyphens hyphens;
  std::set<NodeId> sources;
  std::set<NodeId> targets;
  for (const ParsedGraph::Edge& edge : graph.edges) {
    const std::string& from = graph.nodes[edge.from].id;
    const std::string& to = graph.nodes[edge.to].id;
    if (edge.where.find(from + "-" + to) == std::string_view::npos) continue;
    const bool numbers = parse_natural(from) && parse_natural(to);
    hyphens.join_words = hyphens.join_words || (!numbers && from.size() + to.size() > 2);
    hyphens.like_names =
        hyphens.like_names || (!numbers && (parse_natural(from) || parse_natural(to)));
    sources.insert(edge.from);
    targets.insert(edge.to);
  }
  hyphens.like_names = hyphens.like_names || (hyphens.join_words && graph.edges.size() > 1 &&
                                              std::min(sources.size(), targets.size()) == 1);
  return hyphens;
}

/// A name comes again from row to row of a table, but a link is rarely written twice.
bool repeats_an_edge(const ParsedGraph& graph) {
  std::set<Link> seen;
  return !std::ranges::all_of(graph.edges, [&](const ParsedGraph::Edge& edge) {
    return seen.emplace(edge.from, edge.to).second;
  });
}

ParsedGraph read_table_or_brackets(const GraphFile& file) {
  Attempt table(read_any_table, file);
  if (table.graph && std::ranges::none_of(table.graph->nodes, is_compound)) return table.take();
  Attempt links(read_brackets, file);
  if (!links.graph) {
    Scanner scanner(file);
    scanner.skip_comments();
    const std::string_view word = scanner.take_until_any(" \t\n,;");
    const bool got_further = std::pair(links.error.where.line, links.error.where.column) >
                             std::pair(table.error.where.line, table.error.where.column);
    const bool like_link = word.find_first_of("([{") == 0 ||
                           file->text.find("), (") != std::string::npos ||
                           (word.find('-') != std::string_view::npos &&
                            (parse_natural(word.substr(0, word.find('-'))) || got_further));
    return (table.graph || !like_link ? table : links).take();
  }
  const Hyphens hyphens = hyphens_in(*links.graph);
  const auto refuse = [&] {
    links.graph->refuse(
        links.graph->edges[0].where, "this can be read as a link, or as a name with a hyphen",
        "say which: --graph-format brackets for links, or --graph-format edge-list for names");
  };
  if (!table.graph) {
    if (hyphens.like_names) refuse();
    const bool one_a_line = std::ranges::count(file->text, '\n') >= std::ssize(links.graph->edges);
    return (repeats_an_edge(*links.graph) && !one_a_line ? table : links).take();
  }
  const bool several_rows = table.graph->edges.size() > 1;
  if ((several_rows && hyphens.join_words && table.shape.connected) ||
      (hyphens.like_names &&
       (several_rows || std::ranges::any_of(links.graph->nodes, [](const ParsedGraph::Node& node) {
          return parse_natural(node.id).has_value();
        })))) {
    return table.take();
  }
  // Beside a plain name, as in "(0, 1) 5", a pair is a link.
  if (!std::ranges::all_of(table.graph->nodes, is_compound)) return links.take();
  if ((several_rows && table.shape.connected) || !links.shape.connected ||
      links.shape.has_self_loops || repeats_an_edge(*links.graph)) {
    return table.take();
  }
  if (hyphens.like_names) refuse();
  links.graph->notes.push_back(
      fmt::format("'{}' is read as a link; if it is a node, give --graph-format edge-list",
                  links.graph->edges[0].where));
  return links.take();
}

/// The numbers at the start of a file that may count its nodes and links.
struct Counts {
  std::uint64_t nodes = 0;
  std::optional<std::uint64_t> links;
  std::string_view where;
  /// Whether they stand on one line, where they may be a link instead.
  bool like_link = false;
};

/// "n", "n m", "n" above "m", or the "n n m" of a sparse matrix.
std::optional<Counts> leading_counts(const GraphFile& file) {
  Scanner scanner(file);
  scanner.skip_comments();
  const std::string_view start = scanner.rest();
  const auto numbers_in_line = [&] {
    std::vector<std::uint64_t> numbers;
    for (std::string_view line = scanner.take_until_any("\n");
         !line.empty() && !line.starts_with('#');) {
      const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
      if (!word.empty() && !parse_natural(word)) return std::vector<std::uint64_t>();
      if (!word.empty()) numbers.push_back(*parse_natural(word));
      line.remove_prefix(std::min(word.size() + 1, line.size()));
    }
    return numbers;
  };
  const std::vector<std::uint64_t> first = numbers_in_line();
  if (first.empty() || first[0] == 0 || first.size() > 3 ||
      (first.size() == 3 && first[0] != first[1]))
    return std::nullopt;
  if (first.size() > 1) return Counts{first[0], first.back(), scanner.since(start), true};
  const Counts alone{first[0], std::nullopt, scanner.since(start)};
  scanner.skip_comments();
  const std::vector<std::uint64_t> second = numbers_in_line();
  return second.size() == 1 ? Counts{first[0], second[0], scanner.since(start)} : alone;
}

/// For one line in which two separators take turns, as in "0,1; 1,2" and "a b, b c": a copy with a
/// dash in each pair. Two pairs of words are more likely two names, as in "New York,New Haven".
GraphFile with_dashes_in_pairs(const GraphFile& file) {
  SourceFile copy = *file;
  Scanner scanner(trimmed(file->text));
  if (scanner.rest().find_first_of("\n\t\"'([{<>-#|=") != std::string_view::npos) return nullptr;
  std::vector<std::string_view> gaps;
  bool has_words = false;
  while (true) {
    const std::string_view name = scanner.take_until_any(" ,;:");
    has_words = has_words || (name.size() > 1 && !parse_natural(name));
    if (scanner.rest().empty()) break;
    const std::string_view gap = scanner.take(scanner.rest().find_first_not_of(" ,;:"));
    if (gaps.size() > 1 && gap != gaps[gaps.size() % 2]) return nullptr;
    if (gaps.size() % 2 == 0)
      copy.text[static_cast<std::size_t>(gap.data() - file->text.data())] = '-';
    gaps.push_back(gap);
  }
  if (gaps.size() < 3 || gaps[0] == gaps[1] || gaps[0] == ": " ||
      (gaps.size() == 3 && has_words && gaps[0] != ","))
    return nullptr;
  return std::make_shared<const SourceFile>(std::move(copy));
}

/// The first end of each link, after that of the line which may be counts.
std::vector<std::uint64_t> first_ends(const Counts& counts, const ParsedGraph& rest) {
  std::vector<std::uint64_t> ends{counts.nodes};
  for (const ParsedGraph::Edge& edge : rest.edges)
    ends.push_back(parse_natural(rest.nodes[edge.from].id).value_or(0));
  return ends;
}

/// Whether the links below keep an order, ascending by row or within each, that the first line
/// breaks.
bool breaks_order(const Counts& counts, const ParsedGraph& rest) {
  const std::vector<std::uint64_t> ends = first_ends(counts, rest);
  const auto ascends = [&](const ParsedGraph::Edge& edge) {
    return parse_natural(rest.nodes[edge.from].id) < parse_natural(rest.nodes[edge.to].id);
  };
  return ends.size() > 2 &&
         ((std::is_sorted(ends.begin() + 1, ends.end()) && ends[0] > ends[1]) ||
          (counts.nodes > counts.links && std::ranges::all_of(rest.edges, ascends)));
}

}  // namespace

ParsedGraph read_unmarked(const GraphFile& file) {
  if (const GraphFile dashed = with_dashes_in_pairs(file)) {
    Attempt pairs(read_brackets, dashed);
    if (pairs.graph && pairs.shape.connected && !pairs.shape.has_self_loops) {
      pairs.graph->notes.emplace_back(
          "the line is read as several links; if it is one, give --graph-format edge-list");
      return pairs.take();
    }
  }
  const std::optional<Counts> counts = leading_counts(file);
  if (!counts) return read_table_or_brackets(file);
  Attempt whole(read_table_or_brackets, file);
  Attempt rest(read_table_or_brackets, without(file, {counts->where}));
  if (!rest.graph)
    return (whole.graph || counts->like_link || rest.error.where.line == 0 ? whole : rest).take();
  const auto counts_links = [&](std::uint64_t count) {
    return count == rest.shape.links.size() || count == rest.graph->edges.size();
  };
  const bool links_agree = counts_links(counts->links.value_or(counts->nodes));
  const bool nodes_agree = counts->nodes == rest.shape.nodes;
  const std::string line = on_one_line(counts->where);
  const auto as_link = [&] {
    whole.graph->notes.push_back(
        fmt::format("the first line, '{}', is read as a link; if it counts the nodes and links, "
                    "give --graph-format headed-edge-list",
                    line));
    return whole.take();
  };
  const auto refuse_either = [&] {
    throw InputError(place_of(file, counts->where),
                     "this line can be read as a link, or as the counts of nodes and links",
                     "say which: --graph-format edge-list for a link, or --graph-format "
                     "headed-edge-list for counts");
  };
  const bool is_link = whole.graph && whole.shape.connected && counts->like_link;
  const bool out_of_order = breaks_order(*counts, *rest.graph);
  const bool swapped = counts->links == rest.shape.nodes && counts_links(counts->nodes);
  if (counts->links ? !nodes_agree || !links_agree : !nodes_agree && !links_agree) {
    if (is_link && swapped && counts->nodes > counts->links && out_of_order) refuse_either();
    if (is_link && (swapped || links_agree) && out_of_order) return as_link();
    if ((whole.graph && whole.shape.connected) || (counts->like_link && !links_agree))
      return whole.take();
    throw InputError(place_of(file, counts->where),
                     fmt::format("if this is a count, it is wrong: what follows has {}",
                                 size_in_words(rest.shape)),
                     "correct the count, or link the nodes that are missing");
  }
  if (whole.graph && whole.shape.connected && !counts->like_link) return whole.take();
  if (is_link && !same_graph(whole.shape, rest.shape) && !whole.shape.has_self_loops &&
      !out_of_order) {
    if (std::ranges::is_sorted(first_ends(*counts, *rest.graph), std::greater())) return as_link();
    refuse_either();
  }
  rest.graph->notes.push_back(fmt::format("'{}' at the start is read as the number of {}", line,
                                          counts->links ? "nodes and that of links"
                                          : nodes_agree ? "nodes"
                                                        : "links"));
  return rest.take();
}

}  // namespace stabcheck
