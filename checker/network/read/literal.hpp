// Nested brackets, as JSON, Python, NumPy, MATLAB and Mathematica print them. They differ only in
// their punctuation, so one parser serves for all. Unlike a JSON library, it keeps each value's
// place.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "network/read/scanner.hpp"

namespace stabcheck {

struct Literal {
  enum class Kind : std::uint8_t {
    Word,    ///< A number, or a name without quotes.
    String,  ///< In quotes.
    List,    ///< Any brackets: a list, a tuple, a set or a dictionary.
    Entry,   ///< `key: value` or `key = value`, as two items.
    Chain,   ///< `a - b - c`, `a -> b` or `a <-> b`, with the nodes as items.
  };
  Kind kind = Kind::Word;
  /// The opening bracket of a list, or the ':' or '=' of an entry.
  char mark = 0;
  /// Whether it was printed as directed: `a -> b`, `OutEdgeView(...)`.
  bool directed = false;
  /// Without quotes and escapes. A list has the name of its function, if that is an unknown one.
  std::string text;
  std::string_view where;
  std::vector<Literal> items;

  [[nodiscard]] bool is_list() const { return kind == Kind::List; }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::Word || kind == Kind::String; }
  [[nodiscard]] bool is_number() const;
  /// A list of entries only, or `{}`.
  [[nodiscard]] bool is_dictionary() const;
  /// The value of the last entry with this key, or null.
  [[nodiscard]] const Literal* member(std::string_view key) const;
  /// As a name or an attribute: "" for a null, and "(0, 1)" for both `(0,1)` and `[0, 1]`.
  [[nodiscard]] std::string spelling() const;
  /// Of its entries.
  [[nodiscard]] Attributes attributes() const;
};

/// Whether the two are a key and its value although no mark says so, as in `0 [1, 2]` and `(0, 1)
/// 5`. The ends of a link are written alike, and these are not.
bool are_key_and_value(const Literal& first, const Literal& second);

/// Takes one value. A call that only converts its argument, such as `array(x)`, gives that
/// argument.
Literal take_literal(Scanner& scanner);

/// Takes all the values that are left, as the items of one list.
Literal take_all_literals(Scanner& scanner);

}  // namespace stabcheck
