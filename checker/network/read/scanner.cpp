// A cursor over a network file, and the handling of text that its readers share.
#include "network/read/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "support/text.hpp"

namespace stabcheck {
namespace {

std::optional<char32_t> entity_named(std::string_view name) {
  if (name == "amp") return U'&';
  if (name == "lt") return U'<';
  if (name == "gt") return U'>';
  if (name == "quot") return U'"';
  if (name == "apos") return U'\'';
  if (!name.starts_with('#')) return std::nullopt;
  const bool hexadecimal = name.starts_with("#x");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t code = 0;
  const char* const end = name.data() + name.size();
  const bool whole = std::from_chars(name.data(), end, code, hexadecimal ? 16 : 10).ptr == end;
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (!whole || code == 0 || code > 0x10FFFF || surrogate) return std::nullopt;
  return static_cast<char32_t>(code);
}

}  // namespace

std::string_view Scanner::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string_view Scanner::take_until_any(std::string_view characters) {
  return take(rest_.find_first_of(characters));
}

std::string_view Scanner::take_enclosed(std::string_view opening, std::string_view closing) {
  const std::size_t end = rest_.find(closing, opening.size());
  if (end == std::string_view::npos) {
    refuse(rest_.substr(0, opening.size()), fmt::format("this {} is never closed", opening));
  }
  return take(end + closing.size());
}

void Scanner::skip_blanks() { take(rest_.find_first_not_of(blank_characters)); }

void Scanner::skip_comments() {
  for (skip_blanks(); at("#") || at("%") || at("//") || at("/*"); skip_blanks()) {
    at("/*") ? take_enclosed("/*", "*/") : take_until_any("\n");
  }
}

std::string_view Scanner::since(std::string_view start) const {
  return start.substr(0, start.size() - rest_.size());
}

void Scanner::refuse(std::string_view where, std::string cause, std::string help) const {
  throw InputError(place_of(file_, where), std::move(cause), std::move(help));
}

void Scanner::limit_nesting(std::size_t depth, std::string_view where) const {
  if (depth <= max_graph_file_nesting) return;
  refuse(where, fmt::format("nested too deeply: the limit is {} levels", max_graph_file_nesting));
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blank_characters), text.size()));
  return text.substr(0, text.find_last_not_of(blank_characters) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& character : lower) {
    if (character >= 'A' && character <= 'Z') character += 'a' - 'A';
  }
  return lower;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_plain_word(std::string_view word) {
  return word.size() > 1 &&
         word.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
}

std::string on_one_line(std::string_view text) {
  std::string line;
  for (const char character : trimmed(text)) {
    const bool blank = blank_characters.find(character) != std::string_view::npos;
    if (!blank || !line.ends_with(' ')) line += blank ? ' ' : character;
  }
  return line;
}

GraphFile without(const GraphFile& file, const std::vector<std::string_view>& parts) {
  if (parts.empty()) return file;
  SourceFile copy = *file;
  for (const std::string_view part : parts) {
    const auto first = copy.text.begin() + (part.data() - file->text.data());
    std::replace_if(
        first, first + std::ssize(part), [](char byte) { return byte != '\n'; }, ' ');
  }
  return std::make_shared<const SourceFile>(std::move(copy));
}

std::string take_attribute(Attributes& attributes, const std::string& name) {
  const auto entry = attributes.extract(name);
  return entry ? entry.mapped() : "";
}

void follow_arrowheads(ParsedGraph::Edge& edge, bool at_source, bool at_target) {
  if (at_source == at_target) edge.directed = false;
  if (at_source && edge.directed) std::swap(edge.from, edge.to);
}

void pair_opposite_edges(ParsedGraph& parsed) {
  std::vector<ParsedGraph::Edge> edges;
  std::map<std::pair<NodeId, NodeId>, std::size_t> unpaired;
  for (ParsedGraph::Edge& edge : parsed.edges) {
    const auto reverse = unpaired.extract({edge.to, edge.from});
    if (reverse && edges[reverse.mapped()].attributes == edge.attributes) {
      edges[reverse.mapped()].directed = false;
      continue;
    }
    unpaired[{edge.from, edge.to}] = edges.size();
    edges.push_back(std::move(edge));
  }
  parsed.edges = std::move(edges);
}

void pair_listed_neighbours(ParsedGraph& parsed) {
  const std::size_t listed = parsed.edges.size();
  for (ParsedGraph::Edge& edge : parsed.edges) edge.directed = edge.from != edge.to;
  pair_opposite_edges(parsed);
  if (parsed.edges.size() < listed) return;
  for (ParsedGraph::Edge& edge : parsed.edges) edge.directed = false;
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t longest_entity = 10;
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, longest_entity).find(';') : 0;
    const bool candidate = end != 0 && end != std::string_view::npos;
    if (const auto character = candidate ? entity_named(text.substr(1, end - 1)) : std::nullopt) {
      append_utf8(plain, *character);
      text.remove_prefix(end + 1);
    } else {
      plain += text[0];
      text.remove_prefix(1);
    }
  }
  return plain;
}

}  // namespace stabcheck
