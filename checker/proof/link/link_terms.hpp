// Which terms one link settles. Such a term has the same value on a network of just that link as on
// the real one, so it goes into the one-link protocol unchanged.
#pragma once

#include "expand/expansion.hpp"

namespace stabcheck::proof {

/// The names that the text has for the two ends of the link. Either may be empty.
struct Ends {
  std::string near;
  std::string far;
};

/// What a process does, while it serves its other links, that the one-link protocol does not show.
struct Unseen {
  std::set<std::string> assigned;
  std::set<std::string> read;
  std::set<std::string> labels;
};

class LinkTerms {
 public:
  /// `unseen` is for the terms of a property, which must not look at it.
  LinkTerms(const Expansion& expansion, Ends ends, const Unseen* unseen = nullptr)
      : expansion_(expansion), ends_(std::move(ends)), unseen_(unseen) {}

  /// The first part of `term` that the link does not settle, or null.
  [[nodiscard]] const Term* unsettled(const Term& term) const;
  /// Throws Obstacle if there is one.
  void require(const Term& term) const;
  void require(const std::vector<Binder>& binders) const;
  /// Whether `term` has a value on every network, though the link may not settle it.
  [[nodiscard]] bool cannot_fail(const Term& term, bool in_arithmetic = false) const;

 private:
  [[nodiscard]] bool is_end(const Term& term) const;
  [[nodiscard]] bool is_settled_name(const Term& name) const;
  [[nodiscard]] const Term* unsettled_operand(const Term& term) const;
  [[nodiscard]] const Term* unsettled_place(const Term& place) const;
  [[nodiscard]] const Term* unsettled_event(const Term& event) const;

  const Expansion& expansion_;
  Ends ends_;
  const Unseen* unseen_;
};

/// Whether `set` is the `neighbours` of the node with this name.
bool is_neighbours_of(const Term& set, const std::string& node);

/// The variable that a place is, or is part of.
const Term& head_of(const Term& place);

/// Whether a set has members, and lists the lowest first.
bool is_plainly_ordered(const Term& set);

/// Whether a variable has a cell for each neighbour.
bool is_per_link(const syntax::Variable& variable);

}  // namespace stabcheck::proof
