#include "engine/symbolic/field_order.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

namespace stabcheck {
namespace {

/// The ranks of a link's later and earlier end; twice the same for a node.
using Site = std::pair<std::uint32_t, std::uint32_t>;

enum class Role { Choice, Counter, Memory, Data };

struct Planned {
  Site site;
  Role role;
  Field field;
  /// The monitor of a memory, or the process of a choice.
  std::uint32_t subject = 0;
  std::size_t band = 0;
  std::size_t place = 0;  ///< Of its name in the band.
};

Field counting(std::size_t size) {
  Field field{std::nullopt, Digits(size)};
  std::iota(field.values.begin(), field.values.end(), 0);
  return field;
}

FieldOrder::Choice choice_of(const System& system, NodeId process) {
  std::set<Effect> shown;
  for (const EffectId id : effects_in(system, system.steps[process])) {
    shown.insert({{}, system.effects[id].letters, system.effects[id].early});
  }
  return {0, {shown.begin(), shown.end()}};
}

class Planner {
 public:
  explicit Planner(const System& system) : system_(system), rank_(system.process_count()) {
    const std::vector<NodeId> nodes = narrow_order(system.program->network);
    for (std::uint32_t rank = 0; rank < nodes.size(); ++rank) rank_[nodes[rank]] = rank;
  }

  std::vector<Planned> plan(const std::vector<FieldOrder::Choice>& choices, const Bands& bands) {
    for (DigitId d = 0; d < system_.digits.size(); ++d) plan_digit(d);
    for (Planned& planned : planned_) place_in(bands, planned);
    plan_choices(choices);
    const std::vector<Site> sites = monitor_sites();
    for (MonitorId monitor = 0; monitor < sites.size(); ++monitor) {
      planned_.push_back(
          {sites[monitor], Role::Memory, counting(system_.monitors[monitor].size()), monitor});
    }
    std::ranges::stable_sort(
        planned_, {}, [](const Planned& p) { return std::tie(p.band, p.site, p.role, p.place); });
    return std::move(planned_);
  }

 private:
  [[nodiscard]] Site site_of(NodeId owner, std::optional<NodeId> peer) const {
    const std::uint32_t other = rank_[peer.value_or(owner)];
    return {std::max(rank_[owner], other), std::min(rank_[owner], other)};
  }

  [[nodiscard]] Site site_of(DigitId d, std::uint32_t value) const {
    const Digit& digit = system_.digits[d];
    return site_of(digit.owner, digit.holds_counter ? digit.serving[value] : digit.peer);
  }

  void plan_digit(DigitId d) {
    std::map<Site, Digits> values;
    for (std::uint32_t v = 0; v < system_.digits[d].radix; ++v) values[site_of(d, v)].push_back(v);
    for (auto& [site, held] : values) {
      if (values.size() > 1) held.insert(held.begin(), Field::idle);
      planned_.push_back({site, system_.digits[d].holds_counter ? Role::Counter : Role::Data,
                          Field{d, std::move(held)}});
    }
  }

  void place_in(const Bands& bands, Planned& planned) const {
    const std::string name = name_in_bands(system_, system_.digits[planned.field.digit.value()]);
    for (std::size_t band = bands.size(); band-- > 0;) {
      planned.band = band;
      planned.place = std::ranges::find(bands[band], name) - bands[band].begin();
      if (planned.place < bands[band].size()) return;
    }
  }

  /// A choice comes just before the first field that it bears on.
  void plan_choices(const std::vector<FieldOrder::Choice>& choices) {
    std::vector<Site> sites;
    for (NodeId process = 0; process < rank_.size(); ++process) {
      sites.push_back(site_of(process, std::nullopt));
    }
    for (const Planned& planned : planned_) {
      Site& first = sites[system_.digits[planned.field.digit.value()].owner];
      first = std::min(first, planned.site);
    }
    for (NodeId process = 0; process < choices.size(); ++process) {
      planned_.push_back(
          {sites[process], Role::Choice, counting(choices[process].shown.size() + 1), process});
    }
  }

  /// For each monitor, where most of the moves that it sees leave their process.
  [[nodiscard]] std::vector<Site> monitor_sites() const {
    std::vector<std::map<Site, int>> votes(system_.monitors.size());
    for (EffectId id = 0; id < system_.effects.size(); ++id) {
      const Effect& effect = system_.effects[id];
      for (const auto& [monitor, letter] : effect.letters) {
        for (const auto& [d, value] : effect.assignments) ++votes[monitor][site_of(d, value)];
      }
    }
    std::vector<Site> sites;
    for (const auto& tally : votes) {
      const auto winner = std::ranges::max_element(tally, {}, [](auto& v) { return v.second; });
      sites.push_back(winner == tally.end() ? Site{} : winner->first);
    }
    return sites;
  }

  const System& system_;
  std::vector<std::uint32_t> rank_;
  std::vector<Planned> planned_;
};

}  // namespace

std::vector<std::uint32_t> FieldOrder::radices_of_levels() const {
  std::vector<std::uint32_t> radices;
  for (const Field& field : fields) {
    radices.insert(radices.end(), 3, static_cast<std::uint32_t>(field.values.size()));
  }
  return radices;
}

std::string name_in_bands(const System& system, const Digit& digit) {
  if (digit.variables.empty()) return {};
  const std::string& name = system.program->variables[digit.variables[0]].name;
  return name.substr(0, name.find('['));
}

FieldOrder order_fields(const System& system, const Bands& bands) {
  FieldOrder order;
  order.fields_of_digit.resize(system.digits.size());
  order.memories.resize(system.monitors.size());
  for (const Digit& digit : system.digits) order.codes.emplace_back(digit.radix);
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (!system.daemon().moves_one()) order.choices.push_back(choice_of(system, process));
  }
  Interner<Site> sites;
  for (Planned& planned : Planner(system).plan(order.choices, bands)) {
    const auto id = static_cast<FieldId>(order.fields.size());
    Field& field = order.fields.emplace_back(std::move(planned.field));
    field.site = sites.intern(planned.site);
    if (!field.digit) {
      (planned.role == Role::Memory ? order.memories[planned.subject]
                                    : order.choices[planned.subject].field) = id;
      continue;
    }
    order.fields_of_digit[*field.digit].push_back(id);
    for (std::uint32_t code = 0; code < field.values.size(); ++code) {
      if (field.values[code] != Field::idle) {
        order.codes[*field.digit][field.values[code]] = {id, code};
      }
    }
  }
  return order;
}

}  // namespace stabcheck
