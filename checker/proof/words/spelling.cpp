#include "proof/words/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "logic/axioms.hpp"

namespace stabcheck::proof {
namespace {

using logic::Op;
using logic::Symbol;

/// How tightly an operator binds.
enum class Binds : std::uint8_t { Quantifier, Or, And, Not, Comparison, Sum, Product, Atom };

class Speller {
 public:
  explicit Speller(const logic::System& system) : system_(system) {}

  std::string text(logic::Term term, Binds at_least = Binds::Quantifier) {
    const auto [words, binds] = phrase(term);
    return binds < at_least ? "(" + words + ")" : words;
  }

 private:
  using Term = logic::Term;
  using Phrase = std::pair<std::string, Binds>;

  /// A sum of multiples of terms, with the constant under the term 1.
  using Linear = std::vector<std::pair<Term, std::int64_t>>;
  static void gather(Term term, std::int64_t factor, Linear& sum) {
    if (term->op == Op::Add) {
      for (const Term operand : term->operands) gather(operand, factor, sum);
      return;
    }
    if (term->op == Op::Multiply && !logic::is_nonlinear(term)) {
      return gather(term->operands[1], factor * term->operands[0]->value, sum);
    }
    if (term->op == Op::Constant) factor *= std::exchange(term, 1)->value;
    const auto same =
        std::find_if(sum.begin(), sum.end(), [&](auto& part) { return part.first == term; });
    (same != sum.end() ? *same : sum.emplace_back(term, 0)).second += factor;
  }

  std::string linear(Linear sum) {
    std::stable_partition(sum.begin(), sum.end(), [](auto& part) { return part.first != 1; });
    std::stable_partition(sum.begin(), sum.end(), [](auto& part) { return part.second > 0; });
    std::string words;
    for (const auto& [term, factor] : sum) {
      if (factor == 0) continue;
      const bool is_plain = factor == -1 && !words.empty();
      words += factor < 0 ? (words.empty() ? "-" : " - ") : (words.empty() ? "" : " + ");
      if (term == 1 || std::abs(factor) != 1) words += std::to_string(std::abs(factor));
      if (term != 1)
        words += (std::abs(factor) != 1 ? " * " : "") +
                 number(term, factor == 1 || is_plain ? Binds::Product : Binds::Atom);
    }
    return words.empty() ? "0" : words;
  }

  std::string number(Term term, Binds at_least) {
    return text(term, at_least) + (term->op == Op::Variable && term->is_node ? ".id" : "");
  }

  std::string node(Term term) {
    return term->is_node || term->op == Op::Apply ? text(term, Binds::Atom)
           : term == -1                           ? "none"
                                                  : "node(" + text(term) + ")";
  }

  Phrase comparison(Term term, bool is_denied) {
    const Term a = term->operands[0];
    const Term b = term->operands[1];
    const char* equals = is_denied ? " != " : " == ";
    const logic::Slot* slot = slot_of(system_, a->symbol);
    if (term->op == Op::Equal && slot != nullptr && b->op == Op::Constant) {
      if (slot == &system_.choices.front()) {
        return {fmt::format("{}{} takes {}", is_denied ? "not " : "", node(a->operands[0]),
                            system_.rules.at(b->value).name),
                Binds::Not};
      }
      if (slot->is_bool) return {(is_denied == (b == 1) ? "not " : "") + text(a), Binds::Not};
      return {text(a) + equals + spell_value(*slot, b->value), Binds::Comparison};
    }
    if (term->op == Op::Equal && (a->is_bool || (a->is_node && (b->is_node || b == -1)))) {
      return {text(a, Binds::Sum) + equals + (b == -1 ? "none" : text(b, Binds::Sum)),
              Binds::Comparison};
    }
    Linear difference;
    gather(a - b, 1, difference);
    Linear left;
    Linear right;
    std::int64_t constant = 0;
    for (const auto& [part, factor] : difference) {
      if (part == 1) {
        constant = -factor;
      } else if (factor != 0) {
        (factor > 0 ? left : right).emplace_back(part, std::abs(factor));
      }
    }
    if (term->op == Op::Equal) {
      right.emplace_back(1, constant);
      return {linear(left) + equals + linear(right), Binds::Comparison};
    }
    if (is_denied) {
      std::swap(left, right);
      constant = -constant - 1;
    }
    if (left.empty())
      return {linear(right) + " >= " + std::to_string(-constant), Binds::Comparison};
    const bool is_strict = constant == -1 && !right.empty();
    right.emplace_back(1, is_strict ? 0 : constant);
    return {linear(left) + (is_strict ? " < " : " <= ") + linear(right), Binds::Comparison};
  }

  Phrase junction(Term term, bool is_denied) {
    const bool is_and = (term->op == Op::And) != is_denied;
    std::vector<std::string> parts;
    for (const Term operand : term->operands) {
      parts.push_back(text(is_denied ? !operand : operand, is_and ? Binds::Not : Binds::And));
    }
    return {fmt::to_string(fmt::join(parts, is_and ? " and " : " or ")),
            is_and ? Binds::And : Binds::Or};
  }

  Phrase quantifier(Term term, bool is_denied, std::string_view extreme = "") {
    const Symbol& symbol = *term->symbol;
    const logic::Range range = logic::range_of(term);
    const std::string_view names = range.variable->is_node ? "ijuvw" : "abcde";
    const Term x =
        logic::variable(names[depth_ % names.size()] + std::string(depth_ / names.size(), '_'),
                        range.variable->is_node);
    Term body = logic::body_at(term, x);
    std::string word = symbol.kind == Symbol::Kind::Exists ? (is_denied ? "all" : "some") : "first";
    if (symbol.kind == Symbol::Kind::Sum) {
      const bool counts = body->op == Op::If && body->operands[1] == 1 && body->operands[2] == 0;
      word = counts ? "count" : "sum";
      if (counts) body = body->operands[0];
    }
    std::string set =
        x->is_node ? "nodes" : text(range.low, Binds::Sum) + " .. " + text(range.high, Binds::Sum);
    logic::Terms parts = body->op == Op::And ? body->operands : logic::Terms{body};
    if (const Term link = parts[0]; link->op == Op::Apply &&
                                    link->symbol == system_.networks.symbols.link &&
                                    link->operands[1] == x) {
      set = node(link->operands[0]) + ".neighbours";
      body = logic::all_of({parts.begin() + 1, parts.end()});
      if (word == "count" && body.is(true))
        return {node(link->operands[0]) + ".degree", Binds::Atom};
    }
    ++depth_;
    std::string words =
        fmt::format("{} {} in {}: {}", word, x->name, set, text(is_denied ? !body : body));
    if (!symbol.key.empty()) {
      logic::Terms variables = symbol.parameters;
      logic::Terms values = term->operands;
      variables.push_back(symbol.range.variable);
      values.push_back(x);
      const std::string range_text =
          fmt::format("{} in {}{}", x->name, set, body.is(true) ? "" : " where " + text(body));
      std::vector<std::string> key;
      bool is_greatest = false;
      for (const Term written : symbol.key) {
        Term part = logic::substitute(written, variables, values);
        is_greatest = symbol.key.size() == 1 && part->op == Op::Multiply && part->operands[0] == -1;
        key.push_back(text(is_greatest ? part->operands[1] : part));
      }
      words = extreme.empty()
                  ? fmt::format("the {} with the {} {}", range_text,
                                is_greatest ? "greatest" : "least", fmt::join(key, ", "))
                  : fmt::format("{} {}: {}", extreme, range_text, key[0]);
    }
    --depth_;
    return {words, Binds::Quantifier};
  }

  /// The value that a least or a greatest member was chosen for, as `min` or `max`.
  std::optional<Phrase> extreme(Term term, Term part) {
    for (const Term operand : part->operands) {
      if (auto found = extreme(term, operand)) return found;
    }
    const Symbol* symbol = part->symbol;
    if (symbol == nullptr || symbol->key.size() != 1 || part == term) return std::nullopt;
    const auto key_at = [&](Term x) {
      logic::Terms variables = symbol->parameters;
      logic::Terms values = part->operands;
      variables.push_back(symbol->range.variable);
      values.push_back(x);
      return logic::substitute(symbol->key[0], variables, values);
    };
    if (key_at(part) != term && key_at(part) != -1 * term) return std::nullopt;
    return quantifier(part, false, key_at(part) == term ? "min" : "max");
  }

  Phrase application(Term term) {
    const Symbol& symbol = *term->symbol;
    if (symbol.range.variable.is_set()) return quantifier(term, false);
    const logic::Terms& of = term->operands;
    if (&symbol == system_.networks.symbols.link)
      return {node(of[1]) + " in " + node(of[0]) + ".neighbours", Binds::Comparison};
    if (&symbol == system_.networks.symbols.distance)
      return {fmt::format("distance({}, {})", node(of[0]), node(of[1])), Binds::Atom};
    if (of.empty()) return {symbol.name, Binds::Atom};
    if (&symbol == system_.moves->symbol) return {node(of[0]) + " moves", Binds::Comparison};
    if (symbol.name.starts_with("enabled")) {
      const bool is_after = symbol.name.ends_with('\'');
      const std::string rule = symbol.name.substr(7, symbol.name.size() - (is_after ? 8 : 7));
      if (rule.empty() || rule[0] == ' ') {
        return {fmt::format("enabled{}({}{}{})", is_after ? "'" : "", node(of[0]),
                            rule.empty() ? "" : ",", rule),
                Binds::Atom};
      }
    }
    std::string words = node(of[0]) + "." + symbol.name;
    for (std::size_t i = 1; i < of.size(); ++i) words += "[" + text(of[i]) + "]";
    return {words, Binds::Atom};
  }

  Phrase conditional(Term term) {
    const auto& [test, then, otherwise] =
        std::tie(term->operands[0], term->operands[1], term->operands[2]);
    if (!then->is_bool &&
        (test == logic::at_most(then, otherwise) || test == logic::at_most(otherwise, then))) {
      return {fmt::format("{}({}, {})", test->operands[0] == then ? "min" : "max",
                          number(then, Binds::Sum), number(otherwise, Binds::Sum)),
              Binds::Atom};
    }
    return {fmt::format("if {} then {} else {}", text(test, Binds::Or), text(then, Binds::Or),
                        text(otherwise)),
            Binds::Quantifier};
  }

  Phrase phrase(Term term) {
    const bool is_denied = term->op == Op::Not;
    const Term inner = is_denied ? term->operands[0] : term;
    if (inner->op == Op::Equal || inner->op == Op::AtMost) return comparison(inner, is_denied);
    if (inner->op == Op::And || inner->op == Op::Or) return junction(inner, is_denied);
    if (is_denied) {
      if (inner->op == Op::Apply && inner->symbol->kind == Symbol::Kind::Exists)
        return quantifier(inner, true);
      return {"not " + text(inner, Binds::Not), Binds::Not};
    }
    if (term->op == Op::Constant) {
      return {term->is_bool ? fmt::to_string(term.is(true)) : std::to_string(term->value),
              Binds::Atom};
    }
    if (term->op == Op::Variable) return {term->name, Binds::Atom};
    if (const auto found = term->is_bool || term->is_node ? std::nullopt : extreme(term, term))
      return *found;
    if (term->op == Op::Apply) return application(term);
    if (term->op == Op::If) return conditional(term);
    if (term->op == Op::Add || (term->op == Op::Multiply && !logic::is_nonlinear(term))) {
      Linear sum;
      gather(term, 1, sum);
      return {linear(sum), Binds::Sum};
    }
    const char* sign = term->op == Op::Multiply ? " * " : term->op == Op::Divide ? " / " : " mod ";
    return {
        number(term->operands[0], Binds::Product) + sign + number(term->operands[1], Binds::Atom),
        Binds::Product};
  }

  const logic::System& system_;
  std::size_t depth_ = 0;
};

}  // namespace

const logic::Slot* slot_of(const logic::System& system, const logic::Symbol* symbol) {
  for (const auto* slots : {&system.variables, &system.inputs, &system.choices}) {
    for (const logic::Slot& slot : *slots) {
      if (symbol != nullptr && (symbol == slot.symbol || symbol == slot.symbol->next)) return &slot;
    }
  }
  return nullptr;
}

std::string spell_value(const logic::Slot& slot, std::int64_t value) {
  if (slot.is_bool) return value == 1 ? "true" : "false";
  if (value == -1 && slot.has_none) return "none";
  return value >= 0 && value < std::ssize(slot.labels) ? slot.labels[value] : std::to_string(value);
}

std::string spell(const logic::System& system, logic::Term term) {
  return Speller(system).text(term);
}

std::string spell(const logic::System& system, const logic::Terms& terms) {
  std::vector<std::string> parts;
  for (const logic::Term term : terms)
    parts.push_back(spell(system, term) + (term == system.p ? ".id" : ""));
  return parts.size() == 1 ? parts[0] : fmt::format("({})", fmt::join(parts, ", "));
}

}  // namespace stabcheck::proof
