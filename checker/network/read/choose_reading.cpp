// Decides what a table of bare rows is. "0 1 2" may be a link with a weight, a node with two
// neighbours, a numbered link or a row of a matrix, and a wrong choice would check another network.
// So every reading gives its evidence. A certain one is taken. Rivals must all give the same graph,
// or the user is asked to choose. Otherwise the table is an edge list, and a note names each other
// reading that it happens to suit.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace {

struct Reading {
  Evidence evidence = Evidence::None;
  /// As `--graph-format` takes it.
  std::string_view format;
  std::string description;
  std::function<ParsedGraph()> read;
};

/// The shape of the graph, or nothing if the table cannot be read in this way.
std::optional<GraphShape> try_shape(const std::function<ParsedGraph()>& read) {
  try {
    return shape_of(read());
  } catch (const InputError&) {
    return std::nullopt;
  }
}

class ReadingChooser {
 public:
  explicit ReadingChooser(const GraphFile& file) : table_(read_text_table(file)) {}

  ParsedGraph read() && {
    add_matrices();
    if (!has(Evidence::Certain)) add_lists();
    if (!has(Evidence::Certain)) add_other_edge_lists();
    if (has(Evidence::Certain)) return settle(Evidence::Certain);
    if (!has(Evidence::Rival)) return finished_edge_list();
    readings_.insert(readings_.begin(), {Evidence::Rival, "edge-list", "an edge list",
                                         [this] { return checked_edge_list(); }});
    return settle(Evidence::Rival);
  }

 private:
  [[nodiscard]] bool has(Evidence evidence) const {
    return std::ranges::count(readings_, evidence, &Reading::evidence) != 0;
  }

  [[noreturn]] void refuse(std::string_view where, std::string cause, std::string help) const {
    table_.empty_graph().refuse(where, std::move(cause), std::move(help));
  }

  void add_matrices() {
    for (const MatrixLayout& layout : find_matrix_layouts(table_)) {
      readings_.push_back(
          {layout.evidence, layout.is_labelled() ? "labelled-matrix" : "matrix",
           layout.is_labelled() ? "a labelled adjacency matrix" : "an adjacency matrix",
           [this, layout] { return matrix_graph(table_, layout); }});
    }
  }

  void add_lists() {
    const auto add_adjacency_list = [this](TableRows rows) {
      readings_.push_back({adjacency_list_evidence(table_, rows), "adjacency-list",
                           "an adjacency list",
                           [this, rows] { return adjacency_list_graph(table_, rows); }});
    };
    add_adjacency_list(table_.rows);
    if (has(Evidence::Certain)) return;
    layout_ = find_edge_list_layout(table_);
    if (layout_.header != nullptr) readings_.pop_back();
    if (layout_.titled || layout_.indexed) return;
    if (layout_.header != nullptr) {
      add_adjacency_list(layout_.body);
      return;
    }
    const GraphFile& file = table_.file;
    readings_.push_back({tgf_evidence(file), "tgf", "TGF", [file] { return read_tgf(file); }});
    if (table_.separator == ' ') {
      readings_.push_back({lgl_evidence(file), "lgl", "LGL", [file] { return read_lgl(file); }});
    }
    readings_.push_back({sif_evidence(table_), "sif", "SIF", [this] { return sif_graph(table_); }});
  }

  /// Under titles that say nothing, self-loops suggest that the first column is not one of nodes.
  [[nodiscard]] bool may_start_with_weights() const {
    if (layout_.header == nullptr || titled_ends(*layout_.header)) return false;
    const auto plain = try_shape([this] { return edge_list_graph(table_, layout_); });
    const auto shifted =
        try_shape([this] { return edge_list_graph(table_, layout_.with_index()); });
    return plain && plain->has_self_loops && shifted && shifted->connected &&
           !shifted->has_self_loops && !shifted->has_parallel_edges;
  }

  /// Whether the first column is an index that no title gives away.
  [[nodiscard]] Evidence index_evidence() const {
    const std::vector<std::string> first = ids_in_column(layout_.body, 0);
    const bool short_header = layout_.has_short_header();
    const std::vector<TableField>& fields = layout_.body[0].fields;
    if (layout_.indexed || (layout_.titled && !short_header) || fields.size() < 3 ||
        (!layout_.titled && (layout_.from != 0 || layout_.to != 1))) {
      return Evidence::None;
    }
    if (!(short_header ? are_distinct(first) : counts_up(first))) {
      return may_start_with_weights() ? Evidence::Rival : Evidence::None;
    }
    // The two ends of a link are written alike, which an end and a weight need not be.
    const bool alike = std::ranges::all_of(layout_.body, [](const TableRow& row) {
      if (row.fields.size() < 3) return false;
      const auto is_natural = [&](std::size_t at) {
        return parse_natural(row.fields[at].id()).has_value();
      };
      const auto has_point = [&](std::size_t at) {
        return row.fields[at].text.find('.') != std::string::npos;
      };
      return is_natural(1) == is_natural(2) &&
             (!row.fields[1].is_numeral() || has_point(1) == has_point(2));
    });
    const auto indexed =
        try_shape([this] { return edge_list_graph(table_, layout_.with_index()); });
    if (!alike || !indexed || !indexed->connected || indexed->has_self_loops) return Evidence::None;
    if (fields[0].is_quoted() && !fields[1].is_quoted()) return Evidence::Certain;

    const auto plain = try_shape([this] { return edge_list_graph(table_, layout_); });
    const bool sound = plain && plain->connected && !plain->has_self_loops;
    if (short_header && !sound) return Evidence::Certain;
    // Weights that all have one value make a star of the other reading.
    const bool constant = are_all_equal(ids_in_column(layout_.body, 2));
    const bool marked = short_header || !fields[1].is_numeral();
    return sound && (constant || (!marked && !plain->has_parallel_edges)) ? Evidence::Weak
                                                                          : Evidence::Rival;
  }

  /// pandas titles its columns "0,1".
  [[nodiscard]] bool may_have_numeric_header() const {
    const TableRows rows = table_.rows;
    if (layout_.header != nullptr || rows.size() < 2 || rows[0].fields.size() < 2) return false;
    if (rows[0].dictionary || !rows[0].arrow.empty()) return false;
    const std::vector<TableField>& first = rows[0].fields;
    const bool opens_file = rows[0].where.data() == table_.file->text.data();
    return (table_.separator == ' ' ? rows[0].indent > 0 : opens_file) && first[0].text == "0" &&
           has_numbered_titles(rows[0], 0);
  }

  /// A comment such as "#2,db", which names a node of the table in the place of a link's end.
  void weigh_comments() {
    std::set<std::string> names;
    for (const std::size_t column : {layout_.from, layout_.to}) {
      for (std::string& name : ids_in_column(layout_.body, column)) names.insert(std::move(name));
    }
    for (const TableRow& row : table_.ambiguous_comments) {
      const std::vector<TableField>& fields = row.fields;
      const std::size_t last = std::max(layout_.from, layout_.to);
      if (fields.size() <= last || !names.contains(fields[last].id())) continue;
      const std::string unmarked = fields[0].text.substr(fields[0].text.find_first_not_of("#%/"));
      const bool switched_off =
          names.contains(unmarked) || (parse_natural(unmarked) && fields[last].is_numeral());
      if (layout_.header != nullptr && table_.separator != ' ' && !switched_off &&
          row.where.data() > layout_.header->where.data()) {
        refuse(row.where, "this line can be read as a comment or as a link",
               "give --graph-format edge-list for a comment, or --graph-format headed-edge-list "
               "for a link");
      }
      if (!comment_notes_.empty()) continue;
      comment_notes_.push_back(
          fmt::format("line {}, and any like it, is read as a comment; if it is a link, quote '{}'",
                      place_of(table_.file, row.where).line, fields[0].text));
    }
    if (table_.ambiguous_remark.empty()) return;
    comment_notes_.push_back(
        fmt::format("on line {}, '#' starts a comment; if it is part of a name, quote the name",
                    place_of(table_.file, table_.ambiguous_remark).line));
  }

  void add_other_edge_lists() {
    weigh_comments();
    readings_.push_back({index_evidence(), "indexed-edge-list", "an edge list with numbered rows",
                         [this] { return checked_edge_list_graph(table_, layout_.with_index()); }});
    if (!may_have_numeric_header()) return;
    readings_.push_back(
        {Evidence::Weak, "headed-edge-list",
         fmt::format("an edge list whose first row, '{}', is a header", table_.rows[0].where),
         [this] { return read_headed_edge_list(table_.file); }});
  }

  [[nodiscard]] ParsedGraph checked_edge_list() const {
    ParsedGraph parsed = checked_edge_list_graph(table_, layout_);
    parsed.notes.insert(parsed.notes.end(), comment_notes_.begin(), comment_notes_.end());
    if (!layout_.titled) {
      parsed.help_if_disconnected =
          "the file is read as an edge list. If its first row is a header, give --graph-format "
          "headed-edge-list; if it is something else, name that with --graph-format";
    }
    return parsed;
  }

  /// With a note for each reading with weak evidence that would give another network.
  [[nodiscard]] ParsedGraph finished_edge_list() const {
    ParsedGraph parsed = checked_edge_list();
    require_plausible_names(parsed);
    const GraphShape chosen = shape_of(parsed);
    for (const Reading& reading : readings_) {
      if (reading.evidence != Evidence::Weak) continue;
      const std::optional<GraphShape> shape = try_shape(reading.read);
      if (!shape || !shape->connected || same_graph(*shape, chosen)) continue;
      parsed.notes.push_back(fmt::format(
          "each row is read as a link ({}), but this may be {} ({}); if so, give --graph-format {}",
          size_in_words(chosen), reading.description, size_in_words(*shape), reading.format));
    }
    return parsed;
  }

  /// Takes the first reading with this evidence, if the others give the same graph.
  [[nodiscard]] ParsedGraph settle(Evidence evidence) const {
    std::vector<std::pair<const Reading*, GraphShape>> readable;
    for (const Reading& reading : readings_) {
      if (reading.evidence != evidence) continue;
      if (auto shape = try_shape(reading.read)) readable.emplace_back(&reading, std::move(*shape));
    }
    // Reading it again gives the error.
    if (readable.empty()) return std::ranges::find(readings_, evidence, &Reading::evidence)->read();
    std::vector<std::string> meanings;
    std::vector<std::string> flags;
    bool agree = true;
    for (const auto& [reading, shape] : readable) {
      agree = agree && same_graph(shape, readable[0].second);
      meanings.push_back(fmt::format("{} ({})", reading->description, size_in_words(shape)));
      flags.push_back(fmt::format("--graph-format {}", reading->format));
    }
    if (!agree) {
      refuse(table_.rows[0].where,
             fmt::format("this file can be read as {}", fmt::join(meanings, " or as ")),
             fmt::format("say which: {}", fmt::join(flags, " or ")));
    }
    const Reading& chosen = *readable[0].first;
    if (chosen.format == "edge-list") return finished_edge_list();
    if (chosen.format == "sif" && !is_clearly_sif(table_)) {
      refuse_prose(table_, table_.rows);
      refuse(table_.rows[0].where, "these rows are not links, and only might be Cytoscape's SIF",
             "write one link a row, such as 'a b', or give --graph-format sif");
    }
    ParsedGraph parsed = chosen.read();
    if (chosen.format.ends_with("matrix")) {
      require_plausible_entries(parsed);
    } else if (chosen.format != "tgf") {
      require_plausible_names(parsed);
    }
    parsed.notes.insert(parsed.notes.begin(),
                        fmt::format("the file is read as {}", chosen.description));
    parsed.help_if_disconnected = fmt::format(
        "the file is read as {}; if it is something else, name that with --graph-format",
        chosen.description);
    return parsed;
  }

  TextTable table_;
  EdgeListLayout layout_;
  std::vector<Reading> readings_;
  std::vector<std::string> comment_notes_;
};

}  // namespace

ParsedGraph read_any_table(const GraphFile& file) { return ReadingChooser(file).read(); }

}  // namespace stabcheck
