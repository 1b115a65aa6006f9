#include "analysis/numberings.hpp"

#include <algorithm>
#include <set>

#include "analysis/lifting.hpp"
#include "analysis/recovery/recovery.hpp"
#include "analysis/vacuity.hpp"
#include "compile/reduce/isomorphism.hpp"
#include "network/canonical.hpp"
#include "platform/stop.hpp"

namespace stabcheck {
namespace {

/// Whether the steps and one predicate settle the result, and a search costs more than compiling.
bool may_share(const Program& program, const Property& property, const CheckOptions& options) {
  const Network& network = program.network;
  double configurations = 1;
  for (const Variable& variable : program.variables) {
    configurations *= static_cast<double>(variable.domain.size());
  }
  return options.reduce && !options.quick && (configurations > 4096 || options.eager) &&
         traits_of(property.kind).has_worst_cases() && property.observers.empty() &&
         property.start == Property::Start::Any && !property.within && !program.has_coins &&
         !has_naturals(program) && !is_about_recovery(program, options) &&
         std::ranges::none_of(options.worst_cases, is_probabilistic) &&
         program.processes.size() == network.size() && network.size() <= 64 &&
         network.node_attributes.empty() && network.link_attributes.empty();
}

/// A second predicate tells where there is an evaluation error.
System system_for(Compiler& compiler, const Property& property) {
  const Diagram errors =
      compiler.diagrams().either(compiler.step_errors(), compiler.errors_of(property.predicate));
  return compiler.system({compiler.condition(property.predicate), errors}, {});
}

/// Guesses at which numbers matter, from the fewest: the roles, then the first node, then the last.
std::vector<std::vector<std::uint32_t>> colourings(const Program& program) {
  Interner<std::string> roles;
  std::vector<std::uint32_t> colours;
  for (const Process& process : program.processes)
    colours.push_back(2 + roles.intern(process.role));
  std::vector<std::vector<std::uint32_t>> found;
  if (!program.network.rooted) found.push_back(colours);
  colours.front() = 0;
  found.push_back(colours);
  colours.back() = 1;
  found.push_back(colours);
  return found;
}

/// What the value would be if each node had its new number. Only a guess, where it is compound.
Value renumbered_value(const Variable& variable, const Variable& image, Value value,
                       const std::vector<NodeId>& number) {
  const auto renumber = [&](Value node) {
    return 0 <= node && node < std::ssize(number) ? number[static_cast<std::size_t>(node)] : node;
  };
  const Display& display = variable.display;
  if (display.kind == Display::Kind::Node) return renumber(value);
  if (display.shape != Display::Shape::Optional || image.display.shape != display.shape ||
      display.parts[0].kind != Display::Kind::Node || value == 0) {
    return value;
  }
  const std::vector<Value>& nodes = image.display.parts[0].values;
  const Value node = renumber(display.parts[0].values[static_cast<std::size_t>(value - 1)]);
  return 1 + (std::ranges::find(nodes, node) - nodes.begin());
}

/// Pairs the variables by their names and nodes. Nothing if they or their values do not pair up.
std::optional<Renaming> renaming_for(const System& source, const System& target,
                                     const std::vector<NodeId>& number) {
  using Key = std::tuple<NodeId, std::optional<NodeId>, std::string>;
  const auto variable_of = [](const System& system, DigitId d) -> const Variable& {
    return system.program->variables[system.digits[d].variables[0]];
  };
  const auto stem = [](const Variable& v) { return v.name.substr(0, v.name.find('[')); };
  std::multimap<Key, DigitId> unpaired;
  for (DigitId d = 0; d < target.digits.size(); ++d) {
    const Variable& v = variable_of(target, d);
    unpaired.emplace(Key{v.owner, v.peer, stem(v)}, d);
  }
  Renaming renaming{number};
  for (DigitId d = 0; d < source.digits.size(); ++d) {
    const Variable& v = variable_of(source, d);
    const Key key{number[v.owner], v.peer ? std::optional(number[*v.peer]) : std::nullopt, stem(v)};
    const auto pair = unpaired.lower_bound(key);
    if (pair == unpaired.end() || pair->first != key) return std::nullopt;
    const Variable& image = variable_of(target, pair->second);
    renaming.digits.push_back(pair->second);
    unpaired.erase(pair);
    Digits& values = renaming.values.emplace_back();
    std::set<std::uint32_t> taken;
    for (const Value value : v.domain) {
      const Value wanted = renumbered_value(v, image, value, number);
      const auto found = std::ranges::lower_bound(image.domain, wanted);
      if (found == image.domain.end() || *found != wanted) return std::nullopt;
      values.push_back(static_cast<std::uint32_t>(found - image.domain.begin()));
      if (!taken.insert(values.back()).second) return std::nullopt;
    }
  }
  return unpaired.empty() ? std::optional(std::move(renaming)) : std::nullopt;
}

bool is_isomorphism(const System& source, const System& target, const Renaming& renaming) {
  Isomorphism isomorphism(source, target, renaming);
  if (!isomorphism.keeps_digits()) return false;
  for (NodeId process = 0; process < source.process_count(); ++process) {
    if (!isomorphism.keeps_steps_of(process)) return false;
  }
  return isomorphism.keeps_predicates();
}

/// Turns what was found of `target` into the same of `source`. The interpreter gives every move.
class WayBack {
 public:
  WayBack(const System& source, const System& target, const Renaming& renaming,
          const Property& property)
      : source_(source), target_(target), renaming_(renaming), property_(property) {}

  PropertyResult operator()(PropertyResult result) const {
    const Program& program = *source_.program;
    for (WorstCase& worst : result.worst_cases) {
      if (!worst.schedule) continue;
      worst.schedule = back(*worst.schedule);
      if (!objection_to_run(program, property_, *worst.schedule).empty()) {
        throw std::logic_error("the interpreter rejects a renumbered worst case");
      }
    }
    if (!result.counterexample) return result;
    Counterexample own = confirmed(program, property_, back(result.counterexample->schedule));
    // The search may know more than the schedule shows.
    own.violation.stabilization = result.counterexample->violation.stabilization;
    own.early = result.counterexample->early;
    result.counterexample = std::move(own);
    return result;
  }

 private:
  [[nodiscard]] Configuration back(const Configuration& image) const {
    const Digits theirs = encode(target_, image);
    Digits digits;
    for (DigitId d = 0; d < source_.digits.size(); ++d) {
      const Digits& values = renaming_.values[d];
      digits.push_back(std::ranges::find(values, theirs[renaming_.digits[d]]) - values.begin());
    }
    return decode(source_, digits);
  }

  [[nodiscard]] std::vector<Step> back(Configuration image, const std::vector<Step>& steps) const {
    std::vector<Step> result;
    for (const Step& theirs : steps) {
      const Configuration before = back(image);
      Step& step = result.emplace_back();
      for (NodeId process = 0; process < source_.process_count(); ++process) {
        const auto move = std::ranges::find(theirs, renaming_.processes[process], &Move::process);
        if (move == theirs.end()) continue;
        const Configuration wanted = back(after(image, {*move}));
        const std::vector<Move> moves = moves_of(*source_.program, before, process);
        const auto found = std::ranges::find_if(
            moves, [&](const Move& mine) { return after(before, {mine}) == wanted; });
        if (found == moves.end()) throw std::logic_error("a move that renumbering does not keep");
        step.push_back(*found);
      }
      image = after(std::move(image), theirs);
    }
    return result;
  }

  [[nodiscard]] Schedule back(const Schedule& schedule) const {
    return {back(schedule.start), back(schedule.start, schedule.steps), schedule.loop,
            back(configuration_after(schedule, schedule.loop.value_or(0)), schedule.escape)};
  }

  const System& source_;
  const System& target_;
  const Renaming& renaming_;
  const Property& property_;
};

}  // namespace

SharedNumberings::Canonical& SharedNumberings::canonical(const Network& network,
                                                         const Ground& ground) {
  constexpr std::size_t most_kept = 32;
  for (Canonical& known : kept_) {
    const Network& other = known.program.network;
    if (other.neighbours == network.neighbours && other.rooted == network.rooted) return known;
  }
  if (kept_.size() == most_kept) kept_.pop_front();
  return kept_.emplace_back(ground(network), budget_);
}

/// Nothing unless a canonical case is isomorphic.
std::optional<PropertyResult> SharedNumberings::share(const Program& program, std::size_t index,
                                                      const CheckOptions& options,
                                                      const Ground& ground) {
  const Property& property = program.properties.at(index);
  Compiler compiler(program, options.budget);
  const System source = system_for(compiler, property);
  if (source.predicates[1] != Diagram::Zero) return std::nullopt;
  for (const std::vector<std::uint32_t>& colours : colourings(program)) {
    const std::vector<NodeId> number = canonical_numbering(program.network, colours);
    Canonical& other = canonical(renumbered(program.network, number), ground);
    const Property& twin = other.program.properties.at(index);
    if (!may_share(other.program, twin, options)) continue;
    if (!other.systems.contains(index))
      other.systems.emplace(index, system_for(other.compiler, twin));
    const System& target = other.systems.at(index);
    const std::optional<Renaming> renaming = renaming_for(source, target, number);
    if (!renaming || !is_isomorphism(source, target, *renaming)) continue;

    const WayBack own(source, target, *renaming, property);
    CheckOptions theirs = options;
    theirs.known_unused = nullptr;
    if (options.on_early_failure) {
      theirs.on_early_failure = [&](const PropertyResult& early) {
        options.on_early_failure(own(early));
      };
    }
    const bool is_known = other.results.contains(index);
    const PropertyResult found =
        is_known ? other.results.at(index) : check_property(other.program, twin, theirs);
    if (found.reason.empty()) other.results.emplace(index, found);
    saved_ += is_known ? 1 : 0;
    if (options.known_unused != nullptr && found.verdict == Verdict::Holds &&
        found.reason.empty()) {
      *options.known_unused = idle_code(compiler, property, options);
    }
    return own(found);
  }
  return std::nullopt;
}

PropertyResult SharedNumberings::check(const Program& program, std::size_t index,
                                       const CheckOptions& options, const std::string& setting,
                                       const Ground& ground) {
  const Property& property = program.properties.at(index);
  if (!may_share(program, property, options)) return check_property(program, property, options);
  const Stopwatch since_start;
  if (std::exchange(setting_, setting) != setting) kept_.clear();
  budget_ = options.budget;
  std::optional<PropertyResult> result;
  // The case's own check tells what stands in the way, if that is so there too.
  try {
    result = share(program, index, options, ground);
  } catch (const InputError&) {
    kept_.clear();
  } catch (const Incomplete&) {
    kept_.clear();
  } catch (const std::bad_alloc&) {
    kept_.clear();
  }
  if (!result) result = check_property(program, property, options);
  result->seconds = since_start.seconds();
  return std::move(*result);
}

}  // namespace stabcheck
