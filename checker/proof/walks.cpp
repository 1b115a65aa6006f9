#include "proof/walks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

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

std::optional<FamilyResult> walk_member(const Protocol& protocol, const std::string& graph,
                                        GroundOptions grounding, const CheckOptions& checking,
                                        std::uint64_t quota) {
  checking.budget.progress("walking on " + graph);
  grounding.budget = &checking.budget;
  std::optional<Program> program;
  try {
    program = ground(protocol, list_networks(graph).at(0), grounding);
  } catch (const InputError&) {
    return std::nullopt;  // A `require` leaves it out, or it is past a limit of grounding.
  }
  try {
    auto result = refute_by_walks(*program, program->properties.front(), checking, quota);
    if (!result) return std::nullopt;
    return FamilyResult{std::move(*result), std::move(program)};
  } catch (const InputError& error) {
    throw naming_network(error, program->network);
  }
}

}  // namespace

std::optional<FamilyResult> walk_large_members(const Protocol& protocol, const OpenFamily& family,
                                               const GroundOptions& grounding,
                                               const CheckOptions& checking, double seconds) {
  // Most failures persist as the network grows, so every seventh size comes first, with more work.
  // Those sizes are odd and even by turns. The second pass takes all, for a failure at one size
  // only, or for a smaller member than the first pass found.
  struct Pass {
    std::uint32_t stride;
    std::uint64_t work_per_node;
  };
  constexpr std::array passes{Pass{7, runs::millisecond}, Pass{1, runs::millisecond / 4}};

  const Stopwatch clock;
  std::vector<std::string> names = subfamilies_of(family);
  const std::uint32_t first = std::max(family.least, 5U);
  std::uint32_t last = std::max(first + 7, 64U);
  std::optional<FamilyResult> failure;
  for (const Pass& pass : passes) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      CheckOptions share = checking;
      share.budget = within(checking.budget,
                            (seconds - clock.seconds()) / static_cast<double>(names.size() - i));
      const std::uint64_t work_per_node = (failure ? passes.front() : pass).work_per_node;
      try {
        for (auto nodes = first + (last - first) % pass.stride; nodes <= last;
             nodes += pass.stride) {
          auto found = walk_member(protocol, fmt::format("{}:{}", names[i], nodes), grounding,
                                   share, nodes * work_per_node);
          if (!found) continue;
          failure = std::move(found);
          // From here on, only a smaller member of the same kind is sought.
          last = nodes - 1;
          names = {names[i]};
        }
      } catch (const Incomplete&) {
        continue;  // Its share of the time, or the memory, is used up.
      }
    }
  }
  return failure;
}

}  // namespace stabcheck::proof
