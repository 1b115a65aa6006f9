// Himsolt's Graph Modelling Language: nested lists of keys and values, of which the graph's
// nodes, edges and direction matter here.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "network/read/readers.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

class GmlReader {
 public:
  explicit GmlReader(const GraphFile& file)
      : scanner_(file), parsed_{.name = file->path, .file = file} {}

  ParsedGraph read() && {
    read_entries({}, 0, [&](std::string_view key) {
      if (key == "Creator" && scanner_.at("\"yFiles\"")) from_yed_ = true;
      if (key != "graph") return false;
      if (seen_graph_) scanner_.refuse(key, "a second graph", "give each graph a file of its own");
      seen_graph_ = true;
      read_list(1, [&](std::string_view member) { return read_graph_member(member); });
      return true;
    });
    if (!seen_graph_) throw InputError(fmt::format("'{}' has no 'graph [ ... ]'", parsed_.name));
    // Edges may come before their nodes, and `directed` after both.
    for (const Record& edge : edges_) add_edge(edge);
    return std::move(parsed_);
  }

 private:
  /// A node or an edge.
  struct Record {
    std::string_view where;
    /// Those of "id", "source" and "target" that it has.
    std::map<std::string_view, std::string_view> ids;
    Attributes attributes;
    /// Whether it is drawn with arrowheads at its source and at its target.
    bool source_arrow = false;
    bool target_arrow = false;
  };

  static std::string text_of(std::string_view value) {
    if (value.starts_with('"')) value = value.substr(1, value.size() - 2);
    return on_one_line(without_entities(value));
  }

  void skip_space() {
    for (scanner_.skip_blanks(); scanner_.at("#"); scanner_.skip_blanks()) {
      scanner_.take_until_any("\n");
    }
  }

  std::string_view take_word() { return scanner_.take_until_any(" \t\n[]\""); }

  std::string_view take_scalar(std::string_view key) {
    const std::string_view value =
        scanner_.at("\"") ? scanner_.take_enclosed("\"", "\"") : take_word();
    if (value.empty()) scanner_.refuse(key, fmt::format("'{}' needs a number or a string", key));
    return value;
  }

  /// Offers each key to `read_value`, and skips the value if that returns false. The entries end
  /// at the bracket that closes `opening`, or with the file if there is none.
  template <class ReadValue>
  void read_entries(std::string_view opening, std::size_t depth, const ReadValue& read_value) {
    for (skip_space(); !scanner_.rest().empty(); skip_space()) {
      if (scanner_.at("]") && !opening.empty()) {
        scanner_.take(1);
        return;
      }
      const std::string_view key = take_word();
      if (key.empty() || key.find_first_of("+-.0123456789") == 0) {
        scanner_.refuse(key.empty() ? scanner_.take(1) : key, "expected a key, such as 'node'");
      }
      skip_space();
      if (!read_value(key)) skip_value(key, depth);
    }
    if (!opening.empty()) scanner_.refuse(opening, "this [ is never closed");
  }

  template <class ReadValue>
  void read_list(std::size_t depth, const ReadValue& read_value) {
    const std::string_view opening = scanner_.take(1);
    if (opening != "[") scanner_.refuse(opening, "expected [");
    scanner_.limit_nesting(depth, opening);
    read_entries(opening, depth, read_value);
  }

  void skip_value(std::string_view key, std::size_t depth) {
    if (scanner_.at("[")) {
      read_list(depth + 1, [](std::string_view) { return false; });
    } else {
      take_scalar(key);
    }
  }

  void read_graphics(Record& record) {
    read_list(3, [&](std::string_view key) {
      if (key != "sourceArrow" && key != "targetArrow") return false;
      (key == "sourceArrow" ? record.source_arrow : record.target_arrow) =
          text_of(take_scalar(key)) != "none";
      return true;
    });
  }

  Record read_record(std::string_view kind, std::initializer_list<std::string_view> required) {
    Record record{.where = kind};
    read_list(2, [&](std::string_view key) {
      if (scanner_.at("[")) {
        if (key == "graphics") read_graphics(record);
        return key == "graphics";
      }
      const std::string_view value = take_scalar(key);
      if (key != "id" && std::ranges::count(required, key) == 0) {
        // A key that comes again makes a list.
        std::string& text = record.attributes[std::string(key)];
        text += (text.empty() ? "" : ", ") + text_of(value);
      } else if (!record.ids.emplace(key, value).second) {
        scanner_.refuse(key, fmt::format("this {} has a second '{}'", kind, key));
      }
      return true;
    });
    for (const std::string_view key : required) {
      if (record.ids.contains(key)) continue;
      scanner_.refuse(kind, fmt::format("this {} has no '{}'", kind, key));
    }
    return record;
  }

  bool read_graph_member(std::string_view key) {
    if (key == "directed") {
      directed_ = text_of(take_scalar(key)) != "0";
    } else if (key == "node") {
      Record node = read_record(key, {"id"});
      std::string label = node.attributes["label"];
      parsed_.add_node(
          {text_of(node.ids["id"]), std::move(label), key, std::move(node.attributes)});
    } else if (key == "edge") {
      edges_.push_back(read_record(key, {"source", "target"}));
    } else {
      return false;
    }
    return true;
  }

  void add_edge(const Record& record) {
    const auto end = [&](std::string_view key) {
      return parsed_.declared(text_of(record.ids.at(key)), record.ids.at(key));
    };
    ParsedGraph::Edge edge{end("source"), end("target"), directed_, record.where,
                           record.attributes};
    if (from_yed_) follow_arrowheads(edge, record.source_arrow, record.target_arrow);
    parsed_.add_edge(std::move(edge));
  }

  Scanner scanner_;
  ParsedGraph parsed_;
  std::vector<Record> edges_;
  bool from_yed_ = false;
  bool directed_ = false;
  bool seen_graph_ = false;
};

}  // namespace

ParsedGraph read_gml(const GraphFile& file) { return GmlReader(file).read(); }

}  // namespace stabcheck
