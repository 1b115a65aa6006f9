// The graph that nested brackets describe: a list of links, the neighbours of each node, a matrix,
// or the node-link layouts of NetworkX, D3 and Cytoscape. Every value must have a place in the
// graph.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/bracket_rows.hpp"
#include "network/read/readings.hpp"

namespace stabcheck {
namespace {

constexpr const char* brackets_help =
    "write links as [(0, 1), (1, 2)], neighbours as {0: [1], 1: [0, 2], 2: [1]}, a matrix, or what "
    "NetworkX's node_link_data gives";

/// Whether it has a key and a value as its items: `0: [1, 2]`, `(0, [1, 2])` or `0 -> {1, 2}`.
bool is_keyed(const Literal& item) {
  return item.kind == Literal::Kind::Entry ||
         (item.items.size() == 2 && item.text.empty() && !item.is_dictionary() &&
          are_key_and_value(item.items[0], item.items[1]));
}

bool is_row(const Literal& item) {
  return item.is_list() && !item.is_dictionary() && item.text.empty();
}

/// The member "edges" may be spelt "Edges", or be the "E" beside a "V", and "vertices" likewise.
const Literal* part_named(const Literal& graph, std::string key) {
  if (const Literal* const part = graph.member(key)) return part;
  const bool by_initial = graph.items.size() == 2 && graph.member("V") != nullptr &&
                          graph.member("E") != nullptr &&
                          std::ranges::none_of(graph.member("E")->items, &Literal::is_scalar);
  key[0] -= 'a' - 'A';
  return graph.member(by_initial && key != "Elements" ? key.substr(0, 1) : key);
}

/// Cytoscape keeps the members of a node or link one level down.
const Literal& members_of(const Literal& item) {
  const Literal* const data = item.member("data");
  const bool wrapped = data != nullptr && data->is_dictionary() && item.member("id") == nullptr &&
                       item.member("source") == nullptr;
  return wrapped ? *data : item;
}

class BracketReader {
 public:
  BracketReader(const GraphFile& file, std::string_view format)
      : parsed_{.name = file->path, .file = file}, format_(format) {}

  ParsedGraph read() && {
    Scanner scanner(parsed_.file);
    const std::optional<std::uint64_t> size = skip_preamble(scanner);
    if (size) parsed_.add_numbered_nodes(*size, 0, parsed_.file->text);
    const Literal all = take_all_literals(scanner);
    const Literal& first = all.items.size() == 1 ? all.items[0] : all;
    if (first.mark == '(' && first.items.size() == 2 && first.items[0].is_scalar()) {
      add_link(first);
    } else {
      read_graph(first.mark == '=' ? first.items[1] : first.is_list() ? first : all);
    }
    if (!declared_) require_plausible_names(parsed_);
    return std::move(parsed_);
  }

 private:
  [[noreturn]] void refuse(const Literal& at, std::string cause,
                           std::string help = brackets_help) const {
    parsed_.refuse(at.where, std::move(cause), std::move(help));
  }

  /// Skips a notebook's "Out[3]:", "Edges:", and the heading of a SciPy matrix, whose size it
  /// returns.
  static std::optional<std::uint64_t> skip_preamble(Scanner& scanner) {
    scanner.skip_blanks();
    if (scanner.at("Out[") || lower_case(scanner.rest().substr(0, 6)) == "edges:") {
      scanner.take_until_any(":=");
      scanner.take(1);
    }
    if (!scanner.at("<") || scanner.at("<|")) return std::nullopt;
    if (scanner.rest().find("Values") == std::string_view::npos) {
      scanner.refuse(scanner.take(1), "this describes an object, but leaves out its contents",
                     "print a sparse matrix with print(), or its toarray()");
    }
    const std::string_view heading = scanner.take_enclosed("<", "Values");
    const std::string_view shape = heading.substr(heading.rfind('(') + 1);
    return parse_natural(shape.substr(0, shape.find(',')));
  }

  void read_graph(const Literal& graph) {
    const std::vector<Literal>& items = graph.items;
    if (graph.kind == Literal::Kind::Chain) return add_link(graph);
    require_list(graph);
    directed_ = directed_ || graph.directed;
    if (graph.is_dictionary() && read_named_parts(graph)) return;
    if (const auto records = records_of_frame(parsed_, graph)) {
      for (const Literal& record : *records) add_link(record);
      return;
    }
    const auto is_link = [](const Literal& item) {
      return !item.is_scalar() && !item.is_dictionary();
    };
    if (items.size() == 2 && is_row(items[0]) && is_row(items[1]) && !items[1].items.empty() &&
        std::ranges::all_of(items[0].items, &Literal::is_scalar) &&
        std::ranges::all_of(items[1].items, is_link)) {
      add_nodes(items[0]);
      for (const Literal& link : items[1].items) add_link(link);
    } else if (std::ranges::all_of(items, is_keyed)) {
      read_keyed(graph);
    } else if (!std::ranges::all_of(items, is_row) || !read_rows(graph)) {
      // Cytoscape may list nodes among the links.
      const auto is_node = [](const Literal& item) {
        const Literal& members = members_of(item);
        return &members != &item && members.member("id") != nullptr &&
               members.member("source") == nullptr;
      };
      for (const Literal& item : items) {
        if (is_node(item)) add_node(item);
      }
      for (const Literal& item : items) {
        if (!is_node(item)) add_link(item);
      }
    }
  }

  void require_list(const Literal& list) const {
    if (!list.is_list()) refuse(list, "expected a list");
    if (!list.text.empty())
      refuse(list, fmt::format("'{}' is not a known way to write a graph", list.text));
  }

  /// Reads a dictionary with keys such as "nodes" and "edges", if it is one.
  bool read_named_parts(const Literal& graph) {
    const Literal* links = nullptr;
    const Literal* nodes = part_named(graph, "nodes");
    if (nodes == nullptr) nodes = part_named(graph, "vertices");
    if (nodes != nullptr && !nodes->is_list()) nodes = nullptr;
    for (const char* key : {"links", "edges", "adjacency", "matrix", "elements", "graph"}) {
      const Literal* const part = part_named(graph, key);
      if (part == nullptr || !part->is_list()) continue;
      const bool lists_links = is_one_of(key, {"links", "edges", "adjacency"});
      if (links != nullptr && lists_links) refuse(*part, "a second list of links");
      if (links == nullptr && (lists_links || nodes == nullptr)) links = part;
    }
    if (links == nullptr && nodes == nullptr) return false;
    if (links == nullptr) refuse(graph, "there is no list \"links\", \"edges\" or \"adjacency\"");
    if (const Literal* const directed = graph.member("directed")) {
      directed_ = lower_case(directed->text) == "true";
      if (!directed_ && lower_case(directed->text) != "false")
        refuse(*directed, "expected true or false", "");
    }
    if (nodes == nullptr) {
      read_graph(*links);
      if (!declared_) require_nothing_else(graph, *links);
      return true;
    }
    add_nodes(*nodes);
    require_list(*links);
    if (links->is_dictionary()) {
      read_graph(*links);
    } else if (links == graph.member("adjacency")) {
      add_adjacency(*links);
    } else {
      for (const Literal& link : links->items) add_link(link);
    }
    return true;
  }

  /// Where no nodes are listed, another member might hold the rest of the graph, or count more
  /// nodes.
  void require_nothing_else(const Literal& graph, const Literal& links) const {
    for (const Literal& entry : graph.items) {
      const Literal& value = entry.items[1];
      const auto count = value.is_number() ? parse_natural(value.text) : std::nullopt;
      if ((count && count != parsed_.nodes.size() && count != parsed_.edges.size()) ||
          (&value != &links && is_row(value) && !value.items.empty())) {
        refuse(entry, "this is neither the list of links nor a count of their nodes");
      }
    }
  }

  void add_nodes(const Literal& nodes) {
    require_list(nodes);
    for (const Literal& node : nodes.items) add_node(node);
  }

  /// A node may be only its id, or `(id, attributes)`. One without an id has its index.
  void add_node(const Literal& item) {
    const bool keyed = is_keyed(item) && item.items[1].is_dictionary();
    const Literal& members = keyed ? item.items[1] : members_of(item);
    ParsedGraph::Node node{.id = std::to_string(listed_.size()), .where = item.where};
    if (members.is_dictionary()) node.attributes = members.attributes();
    if (keyed || !members.is_dictionary()) node.id = (keyed ? item.items[0] : item).spelling();
    if (!keyed && members.member("id") != nullptr) node.id = take_attribute(node.attributes, "id");
    for (const char* name : {"label", "name"}) {
      if (!node.label.empty() || !node.attributes.contains(name)) continue;
      node.label = node.attributes[name] = on_one_line(node.attributes[name]);
    }
    listed_.push_back(parsed_.add_node(std::move(node)));
    declared_ = true;
  }

  NodeId node_named(const Literal& name) {
    const std::string id = name.spelling();
    if (declared_) return parsed_.declared(id, name.where);
    if (id.empty()) refuse(name, "a missing value stands where a node should", "");
    const bool is_value =
        name.kind == Literal::Kind::Word && is_one_of(lower_case(id), {"true", "false"});
    if (is_value || (name.is_number() && id.find('.') != std::string::npos) ||
        (name.is_list() && (name.mark == '{' || !name.text.empty())) ||
        name.kind == Literal::Kind::Entry) {
      refuse(name, "this does not look like the name of a node");
    }
    return parsed_.mention(id, name.where);
  }

  /// What follows the ends of a link: its weight, or a dictionary.
  [[nodiscard]] Attributes attributes_in(const Literal& value) const {
    if (value.is_dictionary()) return value.attributes();
    if (value.mark == '=') return {{value.items[0].spelling(), value.items[1].spelling()}};
    if (!value.spelling().empty() && plain_decimal(value.spelling()).empty()) {
      refuse(value, "expected a weight, or a dictionary of attributes");
    }
    return {{"weight", value.spelling()}};
  }

  void add_link(const Literal& link, Attributes attributes = {}) {
    const std::vector<Literal>& items = link.items;
    std::vector<const Literal*> ends;
    if (link.is_dictionary()) {
      const Literal& members = members_of(link);
      const auto keys = end_keys(members);
      if (!keys) refuse(link, "this link needs a \"source\" and a \"target\"");
      ends = {members.member(keys->first), members.member(keys->second)};
      attributes = members.attributes();
      attributes.erase(keys->first);
      attributes.erase(keys->second);
    } else if (link.kind == Literal::Kind::Chain) {
      for (const Literal& item : items) ends.push_back(&item);
    } else {
      if (!link.is_list() || items.size() < 2) refuse(link, "a link needs two nodes");
      require_list(link);
      ends = {items.data(), &items[1]};
      for (std::size_t at = 2; at < items.size(); ++at) {
        if (at > 2 && items[at].mark != '=')
          refuse(items[at], "a link has two nodes and at most a weight");
        attributes.merge(attributes_in(items[at]));
      }
    }
    for (std::size_t at = 1; at < ends.size(); ++at) {
      parsed_.add_edge({node_named(*ends[at - 1]), node_named(*ends[at]),
                        directed_ || link.directed, link.where, attributes});
    }
  }

  /// NetworkX's adjacency_data: for each node, a list of `{"id": neighbour}`.
  void add_adjacency(const Literal& lists) {
    if (lists.items.size() != listed_.size())
      refuse(lists, "\"adjacency\" needs a list for each node");
    for (std::size_t row = 0; row < listed_.size(); ++row) {
      require_list(lists.items[row]);
      for (const Literal& item : lists.items[row].items) {
        if (item.member("id") == nullptr) refuse(item, "this neighbour has no \"id\"");
        Attributes attributes = item.attributes();
        attributes.erase("id");
        parsed_.add_edge({listed_[row], node_named(*item.member("id")), true, item.where,
                          std::move(attributes)});
      }
    }
    if (!directed_) pair_opposite_edges(parsed_);
  }

  /// Each key is a node with its neighbours, or else each is a link with its weight.
  void read_keyed(const Literal& graph) {
    const auto has_link_key = [](const Literal& entry) {
      const Literal& value = entry.items[1];
      const auto has_name = [](const Literal& member) { return member.items[0].is_scalar(); };
      return !entry.items[0].is_scalar() &&
             (value.is_scalar() ||
              (value.is_dictionary() && std::ranges::all_of(value.items, has_name)));
    };
    if (std::ranges::all_of(graph.items, has_link_key)) {
      for (const Literal& entry : graph.items)
        add_link(entry.items[0], attributes_in(entry.items[1]));
    } else {
      // Nodes are numbered in the order of their keys.
      for (const Literal& entry : graph.items) node_named(entry.items[0]);
      const std::size_t keys = parsed_.nodes.size();
      for (const Literal& entry : graph.items) add_neighbours(entry.items[0], entry.items[1], keys);
      if (format_.empty()) require_neighbour_lists(parsed_);
    }
    // A zero is a weight, unless these are the entries of a matrix: one that has a diagonal, or
    // that is printed a cell a line as SciPy does.
    const auto is_loop = [](const ParsedGraph::Edge& edge) { return edge.from == edge.to; };
    const bool matrix =
        std::ranges::any_of(parsed_.edges, is_loop) ||
        (graph.mark == 0 && !graph.items.empty() && graph.items[0].items[0].is_list());
    const std::size_t zeros = std::erase_if(parsed_.edges, [&](const ParsedGraph::Edge& edge) {
      return matrix && edge.attributes == Attributes{{"weight", "0"}} &&
             edge.where.find("weight") == std::string_view::npos;
    });
    if (zeros > 0) parsed_.notes.emplace_back("an entry of zero is read as no link");
    const auto is_arrow = [](const ParsedGraph::Edge& edge) { return edge.directed; };
    if (!directed_ && std::ranges::none_of(parsed_.edges, is_arrow))
      pair_listed_neighbours(parsed_);
  }

  /// The nodes that are keys have numbers below `keys`.
  void add_neighbours(const Literal& key, const Literal& neighbours, std::size_t keys) {
    if (!neighbours.is_list()) refuse(neighbours, "expected a list of neighbours");
    require_list(neighbours);
    const NodeId node = node_named(key);
    std::set<NodeId> seen;
    for (const Literal& item : neighbours.items) {
      const bool valued =
          item.kind == Literal::Kind::Entry ||
          (item.is_list() && item.items.size() == 2 && item.items[0].is_list() == key.is_list() &&
           !parsed_.find(item.spelling()));
      const Literal& name = valued ? item.items[0] : item;
      const NodeId other = node_named(name);
      if (!seen.insert(other).second) refuse(item, "this neighbour is listed twice");
      if (other >= keys && (plain_decimal(key.text).empty() != plain_decimal(name.text).empty() ||
                            key.is_list() != name.is_list())) {
        refuse(name, "this neighbour has no list of its own, and is unlike the nodes that have");
      }
      parsed_.add_edge({node, other, directed_, item.where,
                        valued ? attributes_in(item.items[1]) : Attributes{}});
    }
  }

  bool read_rows(const Literal& graph) {
    std::optional<ParsedGraph> rows =
        declared_ ? std::nullopt : graph_of_rows(parsed_.file, graph, format_);
    if (rows) parsed_ = std::move(*rows);
    return rows.has_value();
  }

  ParsedGraph parsed_;
  std::string_view format_;
  bool directed_ = false;
  /// Whether the file lists its nodes, so that a link cannot add one.
  bool declared_ = false;
  std::vector<NodeId> listed_;
};

}  // namespace

ParsedGraph read_brackets_as(const GraphFile& file, std::string_view format) {
  return BracketReader(file, format).read();
}

ParsedGraph read_brackets(const GraphFile& file) { return read_brackets_as(file, ""); }

}  // namespace stabcheck
