#include "proof/members.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "platform/stop.hpp"
#include "program/ground/limits.hpp"
#include "program/unsuitable_network.hpp"

namespace stabcheck::proof {
namespace {

/// The families with one member of each size that lie within `family`. A high degree and a long way
/// are the likeliest to show what small networks hide.
std::vector<std::string> thin_families(const OpenFamily& family) {
  if (family.name == "connected") return {"star", "path", "ring", "complete"};
  if (family.name == "tree") return {"star", "path"};
  return {family.name};
}

}  // namespace

Budget within(Budget budget, double seconds) {
  const auto end = std::chrono::steady_clock::now() +
                   std::chrono::duration_cast<std::chrono::steady_clock::duration>(
                       std::chrono::duration<double>(seconds));
  budget.deadline = std::min(end, budget.deadline.value_or(end));
  return budget;
}

InputError naming_network(const InputError& error, const Network& network) {
  Diagnostic diagnostic = error.diagnostic();
  if (dynamic_cast<const UnsuitableNetwork*>(&error) == nullptr) {
    diagnostic.message = "on " + network.name + ": " + diagnostic.message;
  }
  return InputError(diagnostic);
}

Members::Members(const Protocol& protocol, const OpenFamily& family, GroundOptions grounding,
                 CheckOptions checking)
    : protocol_(protocol),
      family_(family),
      grounding_(std::move(grounding)),
      checking_(std::move(checking)),
      covered_(family.least - 1) {}

bool Members::check_one(const Network& network, const Budget& budget) {
  CheckOptions checking = checking_;
  checking.budget = budget;
  GroundOptions grounding = grounding_;
  grounding.budget = &budget;
  try {
    budget.progress("searching " + network.name);
    Program program = ground(protocol_, network, grounding);
    PropertyResult result = check_property(program, program.properties.front(), checking);
    reason = result.reason;
    if (result.verdict == Verdict::Holds && !warnings) warnings = result.warnings;
    has_checked_ = has_checked_ || result.verdict == Verdict::Holds;
    if (result.verdict != Verdict::Fails) return result.verdict == Verdict::Holds;
    // The family's verdict is settled, whatever was left to learn of this member.
    result.reason.clear();
    failure = {std::move(result), std::move(program)};
    return false;
  } catch (const UnmetRequirement&) {
    return true;
  } catch (const Incomplete& limit) {
    reason = limit.what();
    return false;
  } catch (const InputError& error) {
    throw naming_network(error, network);
  }
}

bool Members::check_all(const std::string& graph, Variation variation, const Budget& budget) {
  std::vector<NetworkList> arrangements;
  try {
    const NetworkList shapes = list_networks(graph);
    for (std::size_t shape = 0; shape < shapes.size; ++shape) {
      budget.poll();
      arrangements.push_back(list_variants(shapes.at(shape), variation));
    }
  } catch (const std::runtime_error& too_many) {
    reason = too_many.what();
    return false;
  }
  // Each shape as it is numbered comes first, since those have the shortest names.
  for (const NetworkList& variants : arrangements) {
    if (!check_one(variants.at(0), budget)) return false;
  }
  for (const NetworkList& variants : arrangements) {
    for (std::size_t variant = 1; variant < variants.size; ++variant) {
      if (!check_one(variants.at(variant), budget)) return false;
    }
  }
  return true;
}

bool Members::check_size(std::uint32_t nodes, std::optional<double> seconds) {
  const bool holds = check_all(fmt::format("{}:{}", family_.name, nodes), family_.variation,
                               seconds ? within(checking_.budget, *seconds) : checking_.budget);
  if (holds && nodes == covered_ + 1) covered_ = nodes;
  return holds;
}

std::optional<Diagnostic> Members::ground_first(double seconds) const {
  constexpr std::uint32_t wanted_sizes = 4;
  constexpr std::uint32_t tried_sizes = 12;
  const Budget budget = within(checking_.budget, seconds);
  GroundOptions grounding = grounding_;
  grounding.budget = &budget;
  std::set<std::uint32_t> admitted;
  std::string stop;
  const std::uint32_t last = family_.least + tried_sizes - 1;
  for (std::uint32_t nodes = std::max(family_.least, 2U);
       nodes <= last && stop.empty() && admitted.size() < wanted_sizes; ++nodes) {
    for (const std::string& name : thin_families(family_)) {
      if (nodes < 3 && name == "ring") continue;
      std::optional<Network> network;
      try {
        budget.poll();
        network = list_networks(fmt::format("{}:{}", name, nodes)).at(0);
        ground(protocol_, *network, grounding);
        admitted.insert(nodes);
      } catch (const UnmetRequirement&) {
        continue;
      } catch (const grounding::PastLimit& limit) {
        stop = limit.what();
      } catch (const Incomplete& limit) {
        stop = limit.what();
      } catch (const InputError& error) {
        if (network) throw naming_network(error, *network);
        stop = error.what();  // The network itself is too large.
      }
    }
  }
  if (!admitted.empty()) return std::nullopt;
  if (!stop.empty()) {
    return Diagnostic{{},
                      "no member was laid out, so an error in the text may go unseen: " + stop,
                      "check a smaller network or smaller parameters too"};
  }
  return Diagnostic{{},
                    fmt::format("`require` admits none of the members tried, of {} to {} nodes",
                                family_.least, last),
                    "the proof says nothing of the networks that `require` leaves out"};
}

std::uint32_t Members::climb(const std::string& name, std::uint32_t first, std::uint32_t last,
                             Variation variation, double seconds) {
  const Budget budget = within(checking_.budget, seconds);
  while (!failure && first <= last &&
         check_all(fmt::format("{}:{}", name, first), variation, budget)) {
    ++first;
  }
  return first - 1;
}

void Members::search(double seconds) {
  const Stopwatch clock;
  const auto share = [&](double parts) { return (seconds - clock.seconds()) / parts; };
  const bool has_shapes = family_.name == "connected" || family_.name == "tree";
  const bool varies = family_.variation.numberings || family_.variation.neighbour_orders;
  const std::uint32_t longest = std::max(family_.least + 8, 24U);
  if (varies) {
    covered_ = climb(family_.name, covered_ + 1, has_shapes ? 4 : 5, family_.variation, share(2));
  }
  sampled_ =
      climb(family_.name, covered_ + 1, has_shapes ? 6 : longest, {}, share(has_shapes ? 2 : 1));
  if (!varies) covered_ = sampled_;
  if (!has_shapes) return;
  const std::vector<std::string> thin = thin_families(family_);
  for (std::size_t i = 0; i < thin.size(); ++i) {
    climb(thin[i], sampled_ + 1, std::max(family_.least + 2, 16U), {},
          share(static_cast<double>(thin.size() - i)));
  }
}

std::string Members::coverage() const {
  if (!has_checked_ || std::max(covered_, sampled_) < family_.least) {
    return "no size was searched to the end";
  }
  const std::string one_arrangement =
      fmt::format("up to {} nodes in one numbering and order of neighbours", sampled_);
  if (covered_ < family_.least) return "it holds on " + one_arrangement;
  return fmt::format("it holds on every member with up to {} nodes{}", covered_,
                     sampled_ > covered_ ? ", and on " + one_arrangement : "");
}

}  // namespace stabcheck::proof
