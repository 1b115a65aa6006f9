// Checks members of a family with the engines: those that a proof leaves over, and small ones when
// there is no proof.
#pragma once

#include "proof/family.hpp"

namespace stabcheck::proof {

Budget within(Budget budget, double seconds);

/// `error`, with a message that says on which member it arose.
InputError naming_network(const InputError& error, const Network& network);

class Members {
 public:
  Members(const Protocol& protocol, const OpenFamily& family, GroundOptions grounding,
          CheckOptions checking);

  /// Checks every member of this size, for at most `seconds` if those are given. Returns whether
  /// the property holds on them all.
  bool check_size(std::uint32_t nodes, std::optional<double> seconds = {});
  /// Grounds the first few members that `require` admits, since only grounding refuses some text.
  /// Throws InputError if it does. Returns a warning if none could be grounded.
  [[nodiscard]] std::optional<Diagnostic> ground_first(double seconds) const;
  /// Looks for a member on which it fails, smallest first.
  void search(double seconds);

  /// "it holds on every member with up to 5 nodes".
  [[nodiscard]] std::string coverage() const;

  std::optional<FamilyResult> failure;
  /// What stopped the last check.
  std::string reason;
  /// Of the first member on which it holds.
  std::optional<std::vector<Diagnostic>> warnings;

 private:
  bool check_all(const std::string& graph, Variation variation, const Budget& budget);
  bool check_one(const Network& network, const Budget& budget);
  /// Returns the last size on which it holds, or else the one before the first.
  std::uint32_t climb(const std::string& name, std::uint32_t first, std::uint32_t last,
                      Variation variation, double seconds);

  const Protocol& protocol_;
  const OpenFamily& family_;
  GroundOptions grounding_;
  CheckOptions checking_;
  /// Of `climb` for the whole family, in every arrangement and as it is numbered.
  std::uint32_t covered_;
  std::uint32_t sampled_ = 0;
  bool has_checked_ = false;
};

}  // namespace stabcheck::proof
