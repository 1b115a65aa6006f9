// Tries the smallest member, then each method that suits the protocol, then a search for a failure.
#include "proof/family.hpp"

#include <fmt/format.h>

#include "expand/obstacle.hpp"
#include "platform/stop.hpp"
#include "proof/members.hpp"
#include "proof/methods.hpp"
#include "proof/walks.hpp"

namespace stabcheck::proof {
namespace {

std::string spell(const Obstacle& obstacle) {
  const Location& where = obstacle.where;
  if (!where.file || where.line == 0) return obstacle.cause;
  const std::string& path = where.file->path;
  return fmt::format("{} ({}:{})", obstacle.cause, path.substr(path.rfind('/') + 1), where.line);
}

FamilyResult decide(const Protocol& protocol, const OpenFamily& family,
                    const GroundOptions& grounding, const CheckOptions& checking,
                    const Patience& patience) {
  Members members(protocol, family, grounding, checking);
  // Most protocols that fail do so at once. This also brings out errors, and signs of vacuity.
  constexpr std::uint32_t small = 3;
  if (family.least <= small) members.check_size(family.least, patience.search_seconds / 4);
  if (members.failure) return std::move(*members.failure);

  Outcome outcome = prove(protocol, family, grounding, checking, patience.proof_seconds);
  if (const auto* argument = std::get_if<Argument>(&outcome)) {
    std::uint32_t nodes = family.least;
    while (nodes < argument->least && members.check_size(nodes)) ++nodes;
    if (members.failure) return std::move(*members.failure);
    if (nodes >= argument->least) {
      PropertyResult result{.verdict = Verdict::Holds,
                            .engine = "proof",
                            .representation = argument->proof.method,
                            .warnings = members.warnings.value_or(std::vector<Diagnostic>{})};
      result.warnings.insert(result.warnings.end(), argument->notes.begin(), argument->notes.end());
      if (auto warning = members.ground_first(patience.search_seconds / 4)) {
        result.warnings.push_back(*std::move(warning));
      }
      result.proof = argument->proof;
      return {std::move(result)};
    }
    outcome = Obstacle{{},
                       fmt::format("the method leaves {}:{} to the engines, which stopped ({})",
                                   family.name, nodes, members.reason)};
  }
  const Obstacle& obstacle = std::get<Obstacle>(outcome);
  // The engines go first for a moment, since they give the smallest member and a shortest schedule.
  // Random walks come before the rest of their time, which they would spend on a few more nodes.
  const double moment = patience.search_seconds / 12;
  members.search(moment);
  if (!members.failure) {
    members.failure = walk_large_members(protocol, family, grounding, checking, 3 * moment);
  }
  // The sizes before the suspect are searched first, in case one fails in another way.
  if (!members.failure) members.search(patience.search_seconds - moment);
  if (!members.failure && obstacle.suspect >= family.least) {
    members.check_size(obstacle.suspect, patience.proof_seconds);
  }
  if (members.failure) return std::move(*members.failure);
  return {{.reason = fmt::format("no proof: {}; {}", spell(obstacle), members.coverage()),
           .warnings = obstacle.notes}};
}

}  // namespace

FamilyResult check_family(const Protocol& protocol, const OpenFamily& family,
                          const GroundOptions& grounding, const CheckOptions& checking,
                          const Patience& patience) {
  const Stopwatch clock;
  CheckOptions plain = checking;
  plain.worst_cases.clear();
  plain.on_early_failure = nullptr;
  plain.known_unused = nullptr;
  FamilyResult found = decide(protocol, family, grounding, plain, patience);
  PropertyResult& result = found.result;
  for (const syntax::Property& property : protocol.properties) {
    if (property.name.text != grounding.properties.front()) continue;
    result.name = property.name.text;
    result.where = property.where;
    for (Diagnostic& warning : result.warnings) {
      if (!warning.where.file) warning.where = property.where;
    }
    if (result.verdict != Verdict::Holds) continue;
    if (property.kind == PropertyKind::Stabilizes) result.stabilization = Stabilization::Self;
    if (checking.worst_cases.empty()) continue;
    result.warnings.push_back({property.where, "a whole family has no one worst case",
                               fmt::format("name the sizes to measure, as in {0}:{1}..{2}",
                                           family.name, family.least, family.least + 2)});
  }
  result.seconds = clock.seconds();
  return found;
}

}  // namespace stabcheck::proof
