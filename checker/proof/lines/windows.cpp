#include "proof/lines/windows.hpp"

#include <algorithm>
#include <cmath>

#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

using logic::Op;
using logic::Slot;
using logic::Terms;

constexpr std::size_t most_letters = 16;

std::vector<const Slot*> slots_of_nodes(const logic::System& system) {
  std::vector<const Slot*> slots;
  for (const std::vector<Slot>* list : {&system.variables, &system.inputs}) {
    for (const Slot& slot : *list) {
      if (slot.indices.size() == 1 || (list == &system.variables && slot.indices.size() == 2))
        slots.push_back(&slot);
    }
  }
  return slots;
}

/// A pointer, and an array over the neighbours, are told by left and right.
std::vector<Windows::Digit> digits_of(Search& search, Sample& line) {
  const logic::System& system = search.system;
  const logic::Term p = system.p;
  const Terms beside{system.networks.previous(p), system.networks.next(p)};
  std::vector<Windows::Digit> digits;
  for (const Slot* slot : slots_of_nodes(system)) {
    std::vector<Terms> cells{{p}};
    if (slot->indices.size() == 2) {
      cells = {{p, beside[0]}, {p, beside[1]}};
      if (!slot->indices[1].variable->is_node) {
        cells.clear();
        for (const Numbers& cell : line.cells(*slot)) {
          if (cell[0] == 2) cells.push_back({p, cell[1]});
        }
      }
    }
    for (const Terms& cell : cells) {
      const logic::Term value = (*slot->symbol)(cell);
      Windows::Digit digit{0, 4};
      if (slot->symbol->is_node) {
        const Terms targets{p, beside[0], beside[1], -1};
        for (std::size_t i = 0; i < targets.size(); ++i)
          digit.term = logic::choose(logic::equal(value, targets[i]), 3 - i, digit.term);
      } else {
        const Number low = line.at(slot->values.low, 2);
        const Number count = line.at(slot->values.high, 2) - low + 1;
        digit = {value - low, count};
      }
      const bool is_everywhere = std::ssize(line.cells(*slot)) == line.size() &&
                                 cells.size() == 1 && !system.networks.is_tree();
      const bool is_plain = digit.term == value && cells.size() == 1;
      if (!is_everywhere)
        digit.term = logic::choose(
            logic::substitute(slot->is_present, slot->symbol->parameters, cell), digit.term, 0);
      // A proof then speaks of it by name. A variable that a node lacks counts as 0.
      if (!is_plain)
        digit.term = search.name(slot->name + "_" + std::to_string(digits.size() + 1), digit.term);
      if (is_plain && !is_everywhere) digit.term = logic::define(slot->name, digit.term);
      digits.push_back(digit);
    }
  }
  return digits;
}

/// Values for the cells of one node.
using Filling = std::vector<std::tuple<const logic::Symbol*, Numbers, Number>>;

std::vector<Filling> fillings(const logic::System& system, Sample& line, Number node) {
  std::vector<Filling> found{{}};
  for (const Slot* slot : slots_of_nodes(system)) {
    for (const Numbers& cell : line.cells(*slot)) {
      if (cell[0] != node || found.size() > most_letters) continue;
      std::vector<Filling> longer;
      for (const Number value : line.options(*slot, cell)) {
        for (const Filling& start : found)
          longer.emplace_back(start).emplace_back(slot->symbol, cell, value);
      }
      found = std::move(longer);
    }
  }
  return found;
}

Windows::Letter letter_in(Sample& sample, const Windows& windows, Number node,
                          bool is_after = false) {
  Windows::Letter letter;
  for (const Windows::Digit& digit : windows.digits) {
    letter.emplace_back(
        node < 0 ? 0 : sample.at(is_after ? logic::primed(digit.term) : digit.term, node));
  }
  return letter;
}

/// Calls `visit` once for each way to make the choices of `node` from the `next`th on.
void for_each_move(const logic::System& system, Sample sample, Number node, const Terms& preferred,
                   const std::function<void(Sample&)>& visit, std::size_t next = 0,
                   std::size_t draws = 0) {
  if (next == system.choices.size()) return visit(sample);
  const Slot& slot = system.choices[next];
  std::vector<Number> values{0};
  if (sample.at(slot.is_present, node) == 1) values = sample.options(slot, {node});
  if (slot.is_draw && !preferred.empty()) {
    const Number wanted = sample.at(preferred[draws], node);
    if (std::count(values.begin(), values.end(), wanted) != 0) values = {wanted};
  }
  for (const Number value : values) {
    sample.set(*slot.symbol, {node}, value);
    for_each_move(system, sample, node, preferred, visit, next + 1, draws + (slot.is_draw ? 1 : 0));
  }
}

bool add_windows(Search& search, Windows& windows, Sample& line, int position, const Marks& marks,
                 const Policy& policy) {
  const logic::System& system = search.system;
  const Number node = line.value(system.networks.at(position));
  const std::array<Number, 3> nodes{line.value(system.networks.previous(node)), node,
                                    line.value(system.networks.next(node))};
  std::vector<Sample> samples{line};
  for (const Number other : nodes) {
    const std::vector<Filling> states = fillings(system, line, other);
    if (states.size() > most_letters) return false;
    std::vector<Sample> more;
    for (const Sample& sample : samples) {
      for (const Filling& state : states) {
        more.push_back(sample);
        for (const auto& [symbol, cell, value] : state) more.back().set(*symbol, cell, value);
      }
    }
    samples = std::move(more);
  }
  for (Sample& sample : samples) {
    search.budget.poll();
    Windows::Window window{std::min(position, 2),
                           std::min(static_cast<int>(line.size()) - 1 - position, 2),
                           {},
                           sample.at(marks.here, node) == 1,
                           sample.at(system.enabled, node) == 1,
                           {}};
    for (std::size_t i = 0; i < 3; ++i) window.letters[i] = letter_in(sample, windows, nodes[i]);
    sample.move({node});
    for (std::size_t half = 0; half < 2 && window.is_enabled; ++half) {
      for_each_move(system, sample, node, policy[half], [&](Sample& step) {
        add_once(window.moves[half], letter_in(step, windows, node, true));
      });
    }
    windows.all.push_back(std::move(window));
  }
  return true;
}

/// Whether the view of a window tells if it is marked, and if it is enabled.
bool is_told_by_differences(const Windows& windows) {
  std::map<Numbers, std::pair<bool, bool>> seen;
  return std::all_of(windows.all.begin(), windows.all.end(), [&](const Windows::Window& window) {
    Numbers key{window.behind, window.ahead};
    for (const logic::Term digit :
         windows.view({window.letters[1], window.letters[0], window.letters[2]}, true))
      key.push_back(digit->value);
    const std::pair outcome(window.is_marked, window.is_enabled);
    return seen.emplace(key, outcome).first->second == outcome;
  });
}

/// How mixed the results are: their entropy, times their number.
double mixture(const std::map<logic::Term, int, logic::Term::Less>& counts) {
  double total = 0;
  double sum = 0;
  for (const auto& [result, count] : counts) {
    total += count;
    sum += count * std::log(count);
  }
  return total == 0 ? 0 : total * std::log(total) - sum;
}

}  // namespace

std::optional<Marks> marks_of(Search& search, logic::Term set, bool may_count_enabled) {
  const logic::System& system = search.system;
  if (!system.networks.is_line()) return std::nullopt;
  Terms candidates;
  if (may_count_enabled) candidates.push_back(system.enabled);
  logic::Term is_at_fault = logic::truth(false);
  for (const logic::Term part : conjuncts(set)) {
    const logic::Term inner = part->op == Op::Not ? part->operands[0] : part;
    if (!is_about_some_node(inner)) continue;
    const logic::Term body = logic::body_at(inner, system.p);
    add_once(candidates, conjuncts(body).empty() ? body : conjuncts(body).front());
    add_once(candidates, body);
    is_at_fault = is_at_fault || body;
  }
  add_once(candidates, is_at_fault);
  const std::vector<Sample*> samples = search.samples_of({});
  for (const logic::Term mark : candidates) {
    const logic::Term count =
        logic::sum(system.networks.nodes(system.p), logic::choose(mark, 1, 0));
    for (const logic::Term legal :
         {logic::equal(count, 0), logic::equal(count, 1), logic::at_most(count, 1)}) {
      const auto agrees = [&](Sample* sample) {
        return sample->value(legal) == sample->value(set);
      };
      if (!std::all_of(samples.begin(), samples.end(), agrees)) continue;
      // By way of the outermost mark, a solver needs to look at no other.
      const auto beyond = [&](const char* name, logic::Term depth) {
        const logic::Term outermost = logic::least(system.networks.nodes(system.p), mark, {depth});
        const logic::Term lies_beyond =
            system.somewhere(mark) && logic::less(system.at(depth, outermost), depth);
        const logic::Term other =
            logic::less(system.at(depth, system.q), depth) && system.at(mark, system.q);
        return search.name(name, lies_beyond,
                           logic::exists(system.networks.nodes(system.q), other));
      };
      const logic::Term position = system.networks.position(system.p);
      return Marks{mark, beyond("has_earlier", position), beyond("has_later", 0 - position),
                   legal != logic::equal(count, 0), legal == logic::at_most(count, 1)};
    }
  }
  return std::nullopt;
}

logic::Term one_boundary(Search& search) {
  const logic::System& system = search.system;
  const logic::Networks& line = system.networks;
  logic::Term differs = logic::truth(false);
  for (const Slot& slot : system.variables) {
    if (slot.indices.size() == 1)
      differs =
          differs || !logic::equal(slot.value(), system.at(slot.value(), line.next(system.p)));
  }
  const logic::Term mark =
      search.name("is_boundary", logic::less(line.position(system.p), line.n - 1) && differs);
  return !system.somewhere(
      mark && logic::exists(line.nodes(system.q),
                            system.at(mark, system.q) && !logic::equal(system.p, system.q)));
}

Terms Windows::view(const std::vector<Letter>& letters, bool uses_differences) const {
  Terms parts;
  for (std::size_t i = 0; i < letters.size(); ++i) {
    for (std::size_t d = 0; d < digits.size(); ++d) {
      if (!uses_differences || !digits[d].is_relative) {
        parts.push_back(letters[i][d]);
      } else if (i > 0) {
        parts.push_back(logic::modulo(letters[i][d] - letters[0][d], digits[d].values));
      }
    }
  }
  return parts;
}

std::optional<Windows> windows_of(Search& search, const Marks& marks, const Policy& policy) {
  const logic::System& system = search.system;
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): a proof should repeat.
  Sample shortest(system, random_member(system, 3, random), 1);
  Sample line(system, random_member(system, 5, random), 1);
  for (const Slot* slot : slots_of_nodes(system)) {
    const bool grows = line.at(slot->values.high - slot->values.low, 1) !=
                       shortest.at(slot->values.high - slot->values.low, 1);
    if (grows && !slot->symbol->is_node) return std::nullopt;
  }
  Windows windows{digits_of(search, line), {}};
  if (!add_windows(search, windows, shortest, 1, marks, policy)) return std::nullopt;
  for (int position = 0; position < line.size(); ++position) {
    if (!add_windows(search, windows, line, position, marks, policy)) return std::nullopt;
  }
  for (Windows::Digit& digit : windows.digits) {
    digit.is_relative = true;
    digit.is_relative = is_told_by_differences(windows);
  }
  return windows;
}

Windows::Letter letter_at(const logic::System& system, const Windows& windows, logic::Term node) {
  Windows::Letter letter;
  for (const Windows::Digit& digit : windows.digits) {
    letter.push_back(system.at(digit.term, node));
  }
  return letter;
}

logic::Term decision_tree(const Terms& view, const Cases& cases) {
  const auto is_like_first = [&](const auto& other) { return other.second == cases[0].second; };
  if (std::all_of(cases.begin(), cases.end(), is_like_first))
    return cases.empty() ? 0 : cases[0].second;
  std::optional<std::tuple<double, std::size_t, logic::Term>> best;
  for (std::size_t i = 0; i < view.size(); ++i) {
    Terms values;
    for (const auto& [key, result] : cases) add_once(values, key[i]);
    for (const logic::Term value : values.size() > 1 ? values : Terms{}) {
      std::array<std::map<logic::Term, int, logic::Term::Less>, 2> sides;
      for (const auto& [key, result] : cases) ++sides[key[i] == value ? 1 : 0][result];
      const double cost = mixture(sides[0]) + mixture(sides[1]);
      if (!best || cost < std::get<0>(*best) - 1e-9) best = {cost, i, value};
    }
  }
  const auto& [cost, index, value] = best.value();
  std::array<Cases, 2> sides;
  for (const auto& one : cases) sides[one.first[index] == value ? 1 : 0].push_back(one);
  return logic::choose(logic::equal(view[index], value), decision_tree(view, sides[1]),
                       decision_tree(view, sides[0]));
}

}  // namespace stabcheck::proof
