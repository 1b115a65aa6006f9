// Parses nested brackets by recursive descent.
#include "network/read/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "network/numbers.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace {

constexpr std::size_t max_literals = std::size_t{1} << 22U;

struct Arrow {
  std::string_view text;
  bool directed = false;
};

/// The arrow at the start of `text`, if any. U+F3D4 and U+F3D5 are Mathematica's own characters.
Arrow arrow_at(std::string_view text) {
  if (text.empty() || std::string_view("<-\\\xE2\xEF").find(text[0]) == std::string_view::npos)
    return {};
  for (const std::string_view arrow : {"->", "-->", "→", "\\[DirectedEdge]", "\uF3D5"}) {
    if (text.starts_with(arrow)) return {arrow, true};
  }
  for (const std::string_view arrow :
       {"<->", "<-->", "<=>", "---", "--", "-", "–", "—", "↔", "\\[UndirectedEdge]", "\uF3D4"}) {
    if (text.starts_with(arrow)) return {arrow, false};
  }
  return {};
}

/// Whether a function of this name gives its one argument back in another container or type.
bool is_conversion(std::string name) {
  name.erase(name.find_last_not_of("0123456789_") + 1);
  return is_one_of(name, {"dict", "defaultdict", "ordereddict"}) ||
         name.ends_with("edgedataview") ||
         is_one_of(name, {"array", "matrix", "tensor", "list", "tuple", "set", "frozenset",
                          "dict_items", "dict_keys", "int", "uint", "float", "str", "graph",
                          "digraph", "add_edges_from", "add_weighted_edges_from"}) ||
         is_one_of(name, {"edgeview", "outedgeview", "adjacencyview", "atlasview"});
}

Literal evaluated_call(std::string_view function, Literal call) {
  const std::string name = lower_case(function.substr(function.rfind('.') + 1));
  std::erase_if(call.items, [](const Literal& argument) {
    return argument.where.starts_with("<class") ||
           (!argument.is_list() && !argument.is_scalar() &&
            is_one_of(argument.items[0].text, {"dtype", "shape", "VertexLabels", "VertexSize",
                                               "GraphLayout", "ImageSize"}));
  });
  call.mark = '(';
  if (is_conversion(name) && call.items.size() == 1) {
    Literal argument = std::move(call.items[0]);
    call = std::move(argument);
  } else if (!(name == "graph" && std::ranges::all_of(call.items, &Literal::is_list)) &&
             !(is_conversion(name) && call.items.empty()) &&
             !is_one_of(name, {"edge", "add_edge", "undirectededge", "directededge"})) {
    call.text = function;
  }
  call.directed = call.directed || name.starts_with("out") || name.starts_with("inedge") ||
                  name == "digraph" || name == "directededge";
  return call;
}

class LiteralParser {
 public:
  explicit LiteralParser(Scanner& scanner) : scanner_(scanner) {}

  Literal take_item(std::size_t depth) {
    const std::string_view start = scanner_.rest();
    Literal key = take_chain(depth);
    skip_space(depth > 0);
    if (!scanner_.at(":") && !scanner_.at("=")) return key;
    Literal entry{Literal::Kind::Entry, scanner_.take(1)[0]};
    skip_space(true);
    entry.items.reserve(2);
    entry.items.push_back(std::move(key));
    entry.items.push_back(take_chain(depth));
    entry.where = trimmed(scanner_.since(start));
    return entry;
  }

  /// Outside all brackets, a line end separates items as a comma does.
  Literal take_all() {
    Literal all{.kind = Literal::Kind::List, .where = scanner_.rest()};
    for (skip_space(true); !scanner_.rest().empty(); skip_space(true)) {
      std::vector<Literal> run;
      for (; !scanner_.rest().empty() && !at_any(",;\n"); skip_space(false))
        run.push_back(take_item(0));
      if (run.size() == 2 && are_key_and_value(run[0], run[1])) {
        all.items.push_back({Literal::Kind::Entry, ':', false, "", run[0].where, std::move(run)});
      } else {
        std::ranges::move(run, std::back_inserter(all.items));
      }
      scanner_.take(1);
    }
    return all;
  }

  Literal take_primary(std::size_t depth) {
    const std::string_view start = scanner_.rest();
    if (++count_ > max_literals) {
      scanner_.refuse(start, fmt::format("too many values: the limit is {}", max_literals));
    }
    if (at_any("([{") || scanner_.at("<|")) return take_list(depth + 1);
    if (scanner_.at("u'") || scanner_.at("b'")) scanner_.take(1);
    if (at_any("'\"")) return take_string();
    // Python prints an object that has no literal as <class 'list'>.
    const std::string_view word = scanner_.at("<") ? scanner_.take_enclosed("<", ">") : take_word();
    if (word.empty()) scanner_.refuse(start.substr(0, 1), "expected a value here");
    if (word == "..." || word == "…") {
      scanner_.refuse(word, "the program that printed this left out a part",
                      "print or save all of it");
    }
    if (!at_any("([")) return {.text = std::string(word), .where = word};
    Literal call = take_list(depth + 1);
    call.where = scanner_.since(start);
    return evaluated_call(word, std::move(call));
  }

 private:
  [[nodiscard]] bool at_any(std::string_view marks) const {
    return !scanner_.rest().empty() && marks.find(scanner_.rest()[0]) != std::string_view::npos;
  }

  void skip_space(bool lines_too) {
    while (true) {
      scanner_.take(scanner_.rest().find_first_not_of(lines_too ? blank_characters : " \t"));
      if (!at_any("#%") && !scanner_.at("//")) return;
      scanner_.take_until_any("\n");
    }
  }

  /// A dash ends a word, unless it is the sign of a number or of its exponent.
  std::string_view take_word() {
    const std::string_view start = scanner_.rest();
    if (scanner_.at("-")) scanner_.take(1);
    while (!scanner_.rest().empty() && !at_any(" \t\n,;:=()[]{}|")) {
      const std::string_view word = scanner_.since(start);
      const bool exponent = scanner_.at("-") && (word.ends_with('e') || word.ends_with('E')) &&
                            !plain_decimal(word.substr(0, word.size() - 1)).empty();
      if (!exponent && !arrow_at(scanner_.rest()).text.empty()) break;
      scanner_.take(1);
    }
    return scanner_.since(start);
  }

  char32_t take_code(std::size_t digits) {
    const std::string_view text = scanner_.take(digits);
    std::uint32_t code = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), code, 16).ptr !=
        text.data() + digits) {
      scanner_.refuse(text, fmt::format("this escape needs {} hexadecimal digits", digits));
    }
    return code;
  }

  void take_escape(std::string& text) {
    constexpr std::string_view letters = "bfnrt";
    const std::string_view escape = scanner_.take(2);
    const char letter = escape.back();
    if (letter != 'x' && letter != 'u' && letter != 'U') {
      const std::size_t control = letters.find(letter);
      text += control == std::string_view::npos ? letter : "\b\f\n\r\t"[control];
      return;
    }
    char32_t code = take_code(letter == 'x' ? 2 : letter == 'u' ? 4 : 8);
    const auto is_surrogate = [](char32_t unit, char32_t first) { return unit - first < 0x400; };
    if (is_surrogate(code, 0xD800) && scanner_.at("\\u")) {
      scanner_.take(2);
      const char32_t low = take_code(4);
      if (is_surrogate(low, 0xDC00)) code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    if (is_surrogate(code, 0xD800) || is_surrogate(code, 0xDC00) || code > 0x10FFFF) {
      scanner_.refuse(escape, "this escape is no Unicode character");
    }
    append_utf8(text, code);
  }

  Literal take_string() {
    const std::string_view start = scanner_.rest();
    const std::string_view quote = scanner_.take(1);
    Literal string{Literal::Kind::String};
    while (true) {
      string.text += scanner_.take_until_any(quote == "'" ? "'\\\n" : "\"\\\n");
      if (!scanner_.at("\\")) break;
      take_escape(string.text);
    }
    if (scanner_.take(1) != quote) scanner_.refuse(quote, "this quote is never closed");
    string.where = scanner_.since(start);
    return string;
  }

  Literal take_chain(std::size_t depth) {
    const std::string_view start = scanner_.rest();
    Literal last = take_primary(depth);
    Literal chain{Literal::Kind::Chain};
    for (std::string_view earlier;;) {
      const bool spaced = at_any(" \t");
      skip_space(false);
      const Arrow arrow = arrow_at(scanner_.rest());
      // The dash in "0 -1" is a sign.
      if (arrow.text.empty() || (spaced && arrow.text == "-" && !scanner_.at("- "))) break;
      const std::string_view where = scanner_.take(arrow.text.size());
      if (!earlier.empty() && earlier != arrow.text) {
        scanner_.refuse(where, "this chain of links mixes two kinds of arrow",
                        "quote a name that has a hyphen");
      }
      earlier = arrow.text;
      chain.directed = arrow.directed;
      skip_space(depth > 0);
      chain.items.push_back(std::exchange(last, take_primary(depth)));
      chain.where = scanner_.since(start);
    }
    if (chain.items.empty()) return last;
    chain.items.push_back(std::move(last));
    return chain;
  }

  /// NumPy separates items by spaces alone, and MATLAB ends each row with a semicolon or a line
  /// end.
  Literal take_list(std::size_t depth) {
    const std::string_view start = scanner_.rest();
    const std::string_view opening = scanner_.take(scanner_.at("<|") ? 2 : 1);
    const std::string_view closing = opening == "("   ? ")"
                                     : opening == "[" ? "]"
                                     : opening == "{" ? "}"
                                                      : "|>";
    scanner_.limit_nesting(depth, opening);
    Literal list{Literal::Kind::List, opening[0]};
    Literal rows = list;
    std::string_view lacks_comma;
    bool has_commas = false;
    bool separated = true;
    const bool row_a_line = depth == 1 && opening == "[" && scanner_.at("\n");
    for (skip_space(true); !scanner_.at(closing); skip_space(true)) {
      if (scanner_.rest().empty() || at_any(")]}")) {
        scanner_.refuse(opening, fmt::format("this {} is never closed", opening));
      }
      list.items.push_back(take_item(depth));
      if (!separated && lacks_comma.empty()) lacks_comma = list.items.back().where;
      // An item takes the blanks after it.
      const std::string_view taken = scanner_.since(start);
      const bool ends_line =
          taken.find('\n', taken.find_last_not_of(blank_characters)) != std::string_view::npos;
      skip_space(true);
      has_commas = has_commas || scanner_.at(",");
      separated = at_any(",;");
      if (scanner_.at(";") ||
          (row_a_line && ends_line && !has_commas && list.items.size() > 1 &&
           list.items[0].is_number()) ||
          (!rows.items.empty() && scanner_.at(closing))) {
        const std::string_view first = list.items[0].where;
        rows.items.push_back(
            {Literal::Kind::List, '[', false, "", first, std::exchange(list.items, {})});
      }
      if (separated) scanner_.take(1);
    }
    if (has_commas && !lacks_comma.empty()) {
      scanner_.refuse(lacks_comma, "expected a comma before this", "quote a name that has spaces");
    }
    scanner_.take(closing.size());
    if (!rows.items.empty()) {
      std::ranges::move(list.items, std::back_inserter(rows.items));
      list = std::move(rows);
    }
    list.where = scanner_.since(start);
    return list;
  }

  Scanner& scanner_;
  std::size_t count_ = 0;
};

}  // namespace

bool Literal::is_number() const { return kind == Kind::Word && !plain_decimal(text).empty(); }

bool Literal::is_dictionary() const {
  const auto is_entry = [](const Literal& item) { return item.kind == Kind::Entry; };
  return is_list() && (items.empty() ? mark == '{' : std::ranges::all_of(items, is_entry));
}

const Literal* Literal::member(std::string_view key) const {
  const Literal* value = nullptr;
  for (const Literal& item : items) {
    if (item.kind == Kind::Entry && item.items[0].text == key) value = &item.items[1];
  }
  return value;
}

std::string Literal::spelling() const {
  if (is_number()) return plain_decimal(text);
  if (kind == Kind::Word && is_one_of(text, {"null", "None", "Null"})) return "";
  if (is_scalar()) return text;
  if (!is_list() || mark == '{' || !text.empty()) return on_one_line(where);
  std::string tuple;
  for (const Literal& item : items) tuple += (tuple.empty() ? "" : ", ") + item.spelling();
  return "(" + tuple + ")";
}

Attributes Literal::attributes() const {
  Attributes all;
  for (const Literal& item : items) {
    if (item.kind == Kind::Entry) all[item.items[0].spelling()] = item.items[1].spelling();
  }
  return all;
}

bool are_key_and_value(const Literal& first, const Literal& second) {
  if (first.is_scalar()) return second.is_list();
  if (first.kind == Literal::Kind::Entry) return false;
  return second.is_number() || (second.is_list() && first.mark != second.mark);
}

Literal take_literal(Scanner& scanner) { return LiteralParser(scanner).take_primary(0); }

Literal take_all_literals(Scanner& scanner) { return LiteralParser(scanner).take_all(); }

}  // namespace stabcheck
