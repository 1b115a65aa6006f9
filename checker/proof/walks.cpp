#include "proof/walks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/falsification/falsification.hpp"
#include "platform/stop.hpp"
#include "proof/members.hpp"
#include "runs/work.hpp"

namespace stabcheck::proof {
namespace {

/// Families that have one network of each size, which is a member of `family`.
std::vector<std::string> subfamilies_of(const OpenFamily& family) {
  if (family.name == "connected") return {"path", "ring", "star", "random", "complete"};
  if (family.name != "tree") return {family.name};
  // A random tree has a numbering of its own.
  if (family.variation.numberings) return {"path", "star", "random-tree"};
  return {"path", "star"};
}

/// Walks on the members of one subfamily. Its calls throw Incomplete when the budget ends.
struct MemberWalks {
  const Protocol& protocol;
  const std::string& subfamily;
  GroundOptions grounding;
  CheckOptions checking;
  /// The latest that was found.
  std::optional<FamilyResult> failure;

  bool fails_on(std::uint32_t nodes, std::uint64_t work_per_node) {
    const std::string graph = fmt::format("{}:{}", subfamily, nodes);
    checking.budget.progress("walking on " + graph);
    grounding.budget = &checking.budget;
    std::optional<Program> program;
    try {
      program = ground(protocol, list_networks(graph).at(0), grounding);
    } catch (const InputError&) {
      return false;  // A `require` leaves it out, or it is past a limit of grounding.
    }
    try {
      auto result =
          refute_by_walks(*program, program->properties.front(), checking, nodes * work_per_node);
      if (!result) return false;
      failure = {std::move(*result), std::move(program)};
      return true;
    } catch (const InputError& error) {
      throw naming_network(error, program->network);
    }
  }

  /// Most failures persist as the network grows, at least on the odd or the even sizes. So this
  /// tries the largest of each, and then bisects for a smaller member.
  void try_largest(std::uint32_t first, std::uint32_t last) {
    constexpr std::uint64_t work_per_node = runs::millisecond / 2;
    if (!fails_on(last, work_per_node) && !fails_on(--last, work_per_node)) return;
    while (first < last) {
      const std::uint32_t middle = (first + last - 1) / 2;
      if (fails_on(middle, work_per_node)) {
        last = middle;
      } else if (middle + 1 < last && fails_on(middle + 1, work_per_node)) {
        last = middle + 1;
      } else {
        first = middle + 2;
      }
    }
  }

  /// For a failure that shows at a few sizes only.
  void try_each(std::uint32_t first, std::uint32_t last) {
    while (first <= last && !fails_on(first, runs::millisecond / 8)) ++first;
  }
};

}  // namespace

std::optional<FamilyResult> walk_large_members(const Protocol& protocol, const OpenFamily& family,
                                               const GroundOptions& grounding,
                                               const CheckOptions& checking, double seconds) {
  const Stopwatch clock;
  const std::vector<std::string> names = subfamilies_of(family);
  const std::uint32_t first = std::max(family.least, 5U);
  const std::uint32_t last = std::max(first + 7, 64U);
  for (const auto search : {&MemberWalks::try_largest, &MemberWalks::try_each}) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      MemberWalks walks{protocol, names[i], grounding, checking};
      walks.checking.budget = within(
          checking.budget, (seconds - clock.seconds()) / static_cast<double>(names.size() - i));
      try {
        (walks.*search)(first, last);
      } catch (const Incomplete&) {
        // Its share of the time, or the memory, is used up. What it has found stands.
      }
      if (walks.failure) return std::move(walks.failure);
    }
  }
  return std::nullopt;
}

}  // namespace stabcheck::proof
