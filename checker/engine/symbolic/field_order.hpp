// Chooses the levels of the MDDs, and their order, from the network's structure.
//
// A diagram is small when what is related lies close together. So each node and each link of the
// network is a site, the sites are laid out along the network, and a site's variables stay
// together. A program counter would tie all the links of its process to one another. It is
// therefore split into one field for each link that the process serves: the field of the link being
// served holds the counter, and the others are idle. Nearly every step then touches a single site.
// Some variables may be taken out into further bands: see order_search.hpp.
#pragma once

#include "compile/system.hpp"
#include "engine/symbolic/forest.hpp"

namespace stabcheck {

using FieldId = std::uint32_t;

// A field has three levels. Sets test only the middle one, except in the course of a step.

/// The value from before a simultaneous step, kept for the processes that have yet to read it.
constexpr Level copy_level(FieldId field) { return 3 * field; }
constexpr Level now_level(FieldId field) { return 3 * field + 1; }
/// The value after a step, in the MDD from which a Relation is built.
constexpr Level next_level(FieldId field) { return 3 * field + 2; }
constexpr FieldId field_at(Level level) { return level / 3; }

/// A digit or a part of one, a monitor's memory, or what a process does in a simultaneous step.
struct Field {
  /// In `values`: a split digit is held by another of its fields.
  static constexpr std::uint32_t idle = ~std::uint32_t{0};

  std::optional<DigitId> digit;
  Digits values;           ///< What each code stands for.
  std::uint32_t site = 0;  ///< Ascends with the fields of a band.
};

struct FieldOrder {
  struct Code {
    FieldId field;
    std::uint32_t code;
  };
  /// Code 0 of `field` means that the process stays. Code i + 1 means that it makes a move that
  /// monitors see as `shown[i]`.
  struct Choice {
    FieldId field = 0;
    std::vector<Effect> shown;
  };

  std::vector<Field> fields;
  std::vector<std::vector<FieldId>> fields_of_digit;
  std::vector<std::vector<Code>> codes;  ///< By digit, then by value.
  std::vector<FieldId> memories;         ///< By monitor.
  std::vector<Choice> choices;           ///< By process. Empty under the central daemon.

  [[nodiscard]] std::vector<std::uint32_t> radices_of_levels() const;
};

FieldOrder order_fields(const System& system, const Bands& bands);

/// That of its first variable, without indices. Empty if it has none.
std::string name_in_bands(const System& system, const Digit& digit);

}  // namespace stabcheck
