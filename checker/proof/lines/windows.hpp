// A protocol with few states on a ring or a path, as a table of what a node does between its two
// neighbours. The table is taken from short lines, and only guessed to fit the long ones.
#pragma once

#include "proof/search/search.hpp"

namespace stabcheck::proof {

/// The nodes that a legal set counts, such as those with a token.
struct Marks {
  /// About `p`: it is marked; a node before it is; a node after it is.
  logic::Term here, earlier, later;
  /// Whether a legal configuration has one mark, and not none.
  bool allows_one = false;
  /// Whether every illegal configuration has one.
  bool has_some = false;
};
/// There are none if the network is no line, or the set is of another kind. Only samples show that
/// it counts the enabled nodes, so they may mislead.
std::optional<Marks> marks_of(Search& search, logic::Term set, bool may_count_enabled = true);

/// At most one node differs from the next, not counting the last. That is how a token looks where a
/// count of the enabled nodes is not closed.
logic::Term one_boundary(Search& search);

/// What each draw should give: at a node with no mark before it, and at the others.
using Policy = std::array<logic::Terms, 2>;

struct Windows {
  /// One small number in the state of `p`, from 0.
  struct Digit {
    logic::Term term;
    Number values;
    /// Whether the rules look only at its differences, modulo `values`.
    bool is_relative = false;
  };
  /// A node's state: a constant, or any term, for each digit.
  using Letter = logic::Terms;
  struct Window {
    /// How many nodes lie before it and after it, counted up to 2.
    int behind, ahead;
    /// The left, its own and the right. The neighbour that a path's end lacks is all 0.
    std::array<Letter, 3> letters;
    bool is_marked, is_enabled;
    /// What a move may leave, under each half of a policy.
    std::array<std::vector<Letter>, 2> moves;
  };

  std::vector<Digit> digits;
  std::vector<Window> all;

  /// The digits of `letters` in turn. Those that are relative are taken from the first letter's.
  [[nodiscard]] logic::Terms view(const std::vector<Letter>& letters, bool uses_differences) const;
};

/// There are none if a node has too many states.
std::optional<Windows> windows_of(Search& search, const Marks& marks, const Policy& policy = {});

/// The letter of `node`, which may be `none`.
Windows::Letter letter_at(const logic::System& system, const Windows& windows, logic::Term node);

/// A result for each list of constants.
using Cases = std::vector<std::pair<logic::Terms, logic::Term>>;
/// A short tree of tests on `view` that agrees with `cases`.
logic::Term decision_tree(const logic::Terms& view, const Cases& cases);

}  // namespace stabcheck::proof
