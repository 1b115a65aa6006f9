#include "proof/search/evaluator.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>

namespace stabcheck::proof {

using logic::Op;
using logic::Symbol;

Number operate(Op op, const Numbers& operands) {
  if (std::count(operands.begin(), operands.end(), unknown) != 0) return unknown;
  const Number a = operands.front();
  const Number b = operands.back();
  Number result = 0;
  switch (op) {
    case Op::Not: return 1 - a;
    case Op::Equal: return a == b ? 1 : 0;
    case Op::AtMost: return a <= b ? 1 : 0;
    case Op::Add: return __builtin_add_overflow(a, b, &result) ? unknown : result;
    case Op::Multiply: return __builtin_mul_overflow(a, b, &result) ? unknown : result;
    default: return logic::floored(op, a, b);
  }
}

std::size_t Evaluator::Hash::operator()(const Numbers& key) const {
  return boost::hash_range(key.begin(), key.end());
}

Number Evaluator::value(logic::Term term, const Bindings& bindings) {
  const logic::Terms& operands = term->operands;
  switch (term->op) {
    case Op::Constant: return term->value;
    case Op::Variable:
      for (const auto& [variable, number] : bindings) {
        if (variable == term) return number;
      }
      return constant(term);
    case Op::And:
    case Op::Or: {
      const Number decisive = term->op == Op::Or ? 1 : 0;
      Number result = 1 - decisive;
      for (const logic::Term operand : operands) {
        const Number part = value(operand, bindings);
        if (part == decisive) return decisive;
        if (part == unknown) result = unknown;
      }
      return result;
    }
    case Op::If: {
      const Number test = value(operands[0], bindings);
      return test == unknown ? unknown : value(operands[test != 0 ? 1 : 2], bindings);
    }
    default: break;
  }
  Numbers numbers;
  for (const logic::Term operand : operands) {
    if (numbers.emplace_back(value(operand, bindings)) == unknown) return unknown;
  }
  return term->op == Op::Apply ? apply(*term->symbol, numbers) : operate(term->op, numbers);
}

Bindings Evaluator::bound(const Symbol& symbol, const Numbers& arguments) {
  Bindings bindings;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    bindings.emplace_back(symbol.parameters[i], arguments[i]);
  }
  return bindings;
}

Number Evaluator::apply(const Symbol& symbol, const Numbers& arguments) {
  Numbers key = arguments;
  key.push_back(symbol.id);
  auto& table = known_[static_cast<std::size_t>(symbol.stage)];
  if (const auto found = table.find(key); found != table.end()) return found->second;
  const Number result = symbol.kind == Symbol::Kind::Free ? free_value(symbol, arguments)
                        : symbol.kind == Symbol::Kind::Defined
                            ? value(symbol.body, bound(symbol, arguments))
                            : quantify(symbol, bound(symbol, arguments));
  return table[key] = result;
}

void Evaluator::set(const Symbol& symbol, const Numbers& arguments, Number result) {
  Numbers key = arguments;
  key.push_back(symbol.id);
  known_[static_cast<std::size_t>(symbol.stage)][key] = result;
}

void Evaluator::forget(logic::Stage from) {
  for (auto stage = static_cast<std::size_t>(from); stage < known_.size(); ++stage) {
    known_[stage].clear();
  }
}

std::vector<Number> Evaluator::domain(logic::Term /*variable*/, Number low, Number high) {
  std::vector<Number> values;
  for (Number number = low; number <= high; ++number) values.push_back(number);
  return values;
}

Number Evaluator::quantify(const Symbol& symbol, Bindings bindings) {
  const Number low = value(symbol.range.low, bindings);
  const Number high = value(symbol.range.high, bindings);
  if (low == unknown || high == unknown) return unknown;
  Number result = symbol.kind == Symbol::Kind::Least ? low - 1 : 0;
  Numbers best;
  bool is_sure = true;
  bindings.emplace_back(symbol.range.variable, 0);
  for (const Number number : domain(symbol.range.variable, low, high)) {
    bindings.back().second = number;
    const Number body = value(symbol.body, bindings);
    is_sure = is_sure && body != unknown;
    if (body == unknown || body == 0) continue;
    if (symbol.kind == Symbol::Kind::Exists) return 1;
    if (symbol.kind == Symbol::Kind::Sum) {
      result += body;
      continue;
    }
    Numbers key;
    for (const logic::Term part : symbol.key) {
      is_sure = key.emplace_back(value(part, bindings)) != unknown && is_sure;
    }
    if (result >= low && !(key < best)) continue;
    result = number;
    best = key;
  }
  return is_sure ? result : unknown;
}

}  // namespace stabcheck::proof
