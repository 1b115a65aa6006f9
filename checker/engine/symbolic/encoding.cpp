#include "engine/symbolic/encoding.hpp"

#include <numeric>
#include <unordered_map>

namespace stabcheck {

Encoding::Encoding(const System& system, const Budget& budget, const SymbolicSearch& search)
    : system_(system),
      order_(order_fields(system, search.bands)),
      forest_(order_.radices_of_levels(), budget, search),
      universe_(forest_.all()) {
  for (DigitId d = 0; d < system.digits.size(); ++d) valid_.push_back(valid_digit(d));
  for (auto valid = valid_.rbegin(); valid != valid_.rend(); ++valid) universe_ &= *valid;
}

/// Exactly one field of a split digit is not idle.
Mdd Encoding::valid_digit(DigitId digit) {
  const std::vector<FieldId>& fields = order_.fields_of_digit[digit];
  if (fields.size() == 1) return forest_.all();
  Mdd all_idle = forest_.all();
  Mdd one_busy = forest_.none();
  for (const FieldId field : fields) {
    const Mdd idle = has_code(field, 0);
    one_busy = (one_busy & idle) | (all_idle - idle);
    all_idle &= idle;
  }
  return one_busy;
}

Mdd Encoding::equal(Level first, Level second) {
  std::vector<Mdd> cases;
  for (std::uint32_t code = 0; code < forest_.radix(first); ++code) {
    cases.push_back(forest_.literal(second, code));
  }
  return forest_.branch(first, cases);
}

Mdd Encoding::framed(Mdd pairs, const Fields& written, const Fields& all) {
  Mdd frame = forest_.all();
  for (auto field = all.rbegin(); field != all.rend(); ++field) {
    if (!written.contains(*field)) frame &= equal(now_level(*field), next_level(*field));
  }
  return pairs &= frame;
}

Fields Encoding::support(const Mdd& f) {
  Fields fields;
  for (const Node node : forest_.nodes_of(f)) fields.insert(field_at(forest_.level(node)));
  return fields;
}

std::vector<Level> Encoding::same_levels() const {
  std::vector<Level> levels(forest_.levels());
  std::iota(levels.begin(), levels.end(), 0);
  return levels;
}

Mdd Encoding::convert(Diagram f, const std::function<Mdd(Value)>& replace) {
  const Diagrams& diagrams = *system_.diagrams;
  std::unordered_map<Diagram, Mdd> memo;
  const auto visit = [&](const auto& self, Diagram part) -> Mdd {
    if (const auto known = memo.find(part); known != memo.end()) return known->second;
    if (diagrams.is_leaf(part))
      return memo.emplace(part, replace(diagrams.value(part))).first->second;
    const DigitId d = diagrams.digit(part);
    Mdd result = forest_.none();
    for (const FieldId field : order_.fields_of_digit[d]) {
      std::vector<Mdd> cases;
      cases.reserve(order_.fields[field].values.size());
      for (const std::uint32_t value : order_.fields[field].values) {
        cases.push_back(value == Field::idle ? forest_.none()
                                             : self(self, diagrams.child(part, d, value)));
      }
      result |= forest_.branch(now_level(field), cases);
    }
    // Without this, the cases of a split digit would pile up on assignments that are no states.
    return memo.emplace(part, result & valid_[d]).first->second;
  };
  return visit(visit, f);
}

Mdd Encoding::condition(Diagram f) {
  return convert(f, [&](Value value) { return value != 0 ? forest_.all() : forest_.none(); });
}

Diagram Encoding::as_diagram(const Mdd& plain) const {
  std::unordered_map<Node, Diagram> memo{{empty_node, Diagram::Zero}, {full_node, Diagram::One}};
  const auto visit = [&](const auto& self, Node f) -> Diagram {
    if (const auto known = memo.find(f); known != memo.end()) return known->second;
    const Level top = forest_.level(f);
    const DigitId d = order_.fields[field_at(top)].digit.value();
    std::vector<Diagram> cases;
    // A value that another field holds leaves this one idle.
    for (const auto [field, code] : order_.codes[d]) {
      cases.push_back(self(self, forest_.child(f, top, field == field_at(top) ? code : 0)));
    }
    return memo[f] = system_.diagrams->branch(d, cases);
  };
  return visit(visit, plain.node());
}

Digits Encoding::codes_of(const State& state, std::optional<MonitorId> monitor) const {
  Digits codes(order_.fields.size());
  for (DigitId d = 0; d < state.digits.size(); ++d) {
    const auto [field, code] = order_.codes[d][state.digits[d]];
    codes[field] = code;
  }
  if (monitor) codes[order_.memories[*monitor]] = state.memory;
  return codes;
}

Digits Encoding::digits_of(const Digits& codes) const {
  Digits digits(system_.digits.size());
  for (FieldId id = 0; id < codes.size(); ++id) {
    const Field& field = order_.fields[id];
    if (field.digit && field.values[codes[id]] != Field::idle) {
      digits[*field.digit] = field.values[codes[id]];
    }
  }
  return digits;
}

Mdd Encoding::only(const State& state, std::optional<MonitorId> monitor) {
  const Digits codes = codes_of(state, monitor);
  Mdd cube = forest_.all();
  for (auto field = static_cast<FieldId>(codes.size()); field-- > 0;) {
    if (order_.fields[field].digit || (monitor && field == order_.memories[*monitor])) {
      cube &= has_code(field, codes[field]);
    }
  }
  return cube;
}

bool Encoding::contains(const Mdd& set, const Digits& codes) const {
  Node f = set.node();
  while (f > full_node) f = forest_.child(f, forest_.level(f), codes[field_at(forest_.level(f))]);
  return f == full_node;
}

Digits Encoding::least_codes(const Mdd& set) const {
  Digits codes(order_.fields.size());
  for (Node f = set.node(); f > full_node;) {
    const Level top = forest_.level(f);
    std::uint32_t code = 0;
    while (forest_.child(f, top, code) == empty_node) ++code;
    if (top == now_level(field_at(top))) codes[field_at(top)] = code;
    f = forest_.child(f, top, code);
  }
  return codes;
}

Count Encoding::count(const Mdd& plain) const {
  std::vector<std::unordered_map<Node, Count>> memo(order_.fields.size());
  const auto tally = [&](const auto& self, Node f, FieldId id) -> Count {
    if (id == order_.fields.size()) return Count(1);
    const Field& field = order_.fields[id];
    if (!field.digit) return self(self, f, id + 1);
    if (const auto known = memo[id].find(f); known != memo[id].end()) return known->second;
    system_.diagrams->charge(0);
    Count total;
    for (std::uint32_t code = 0; code < field.values.size(); ++code) {
      const Node rest = forest_.child(f, now_level(id), code);
      if (rest == empty_node) continue;
      const std::uint32_t value = field.values[code];
      const Count below = self(self, rest, id + 1);
      total = total +
              (value == Field::idle ? below : below * system_.digits[*field.digit].weight(value));
    }
    return memo[id][f] = total;
  };
  return plain.empty() ? Count() : tally(tally, plain.node(), 0) * system_.dropped;
}

}  // namespace stabcheck
