// The targets disagree on how tightly `!` and `mod` bind, so those are always put in parentheses.
#include "export/printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace stabcheck::exporting {
namespace {

/// A shared term of more nodes than this is easier to read under a name.
constexpr std::size_t longest_repetition = 12;

int level_of(const Node& node) {
  switch (node.op) {
    case Op::Or: return 1;
    case Op::And: return 2;
    case Op::Not: return 3;
    case Op::Equal:
    case Op::NotEqual:
    case Op::Less:
    case Op::LessEqual: return 4;
    case Op::Modulo: return 5;
    case Op::Add:
    case Op::Subtract: return 6;
    case Op::Multiply:
    case Op::Divide: return 7;
    case Op::Constant: return node.value < 0 ? 5 : 8;
    default: return 8;
  }
}

}  // namespace

std::string Printer::with_sharing(const std::function<std::string()>& write) {
  counting_ = true;
  write();
  counting_ = false;
  name_shared_terms();
  return write();
}

void Printer::name_shared_terms() {
  std::map<Term, std::size_t> sizes;
  int named = 0;
  for (const auto& [term, uses] : uses_) {  // Operands come first.
    std::size_t& size = sizes[term] = 1;
    for (const Term operand : terms_[term].operands) size += sizes[operand];
    if (uses > 1 && size > longest_repetition && !system_.definitions.contains(term)) {
      system_.definitions[term] = system_.names.fresh("shared", std::to_string(++named));
    }
    if (system_.definitions.contains(term)) size = 1;
  }
}

std::string Printer::value_for(SymbolId id, Term term) {
  return operand(term, loosest, &terms_[id]);
}

std::string Printer::value_for(SymbolId id, Value value) {
  return value_for(id, system_.terms.as_value_of(id, system_.terms.number(value)));
}

std::string Printer::operand(Term term, int level, const Symbol* context) {
  if (counting_) {
    if (uses_[term]++ == 0) spell(term, context);
    return {};
  }
  if (system_.definitions.contains(term)) return reference(term);
  std::string text = spell(term, context);
  return level_of(terms_[term]) < level ? "(" + text + ")" : text;
}

std::string Printer::reference(Term term) {
  if (!defined_.contains(term)) {
    std::string head = system_.definitions.at(term);
    if (syntax_.definitions_are_functions) {
      std::vector<std::string> inputs;
      for (const SymbolId id : support(term)) {
        if (terms_[id].kind == SymbolKind::Input) inputs.push_back(terms_[id].name);
      }
      head += "(" + joined(inputs, ", ") + ")";
    }
    defined_.emplace(term, Definition{std::move(head), term, spell(term, nullptr)});
  }
  return defined_.at(term).head;
}

std::string Printer::spell(Term term, const Symbol* context) {
  const Node& node = terms_[term];
  const std::vector<Term>& operands = node.operands;
  operations_.insert(node.op);
  switch (node.op) {
    case Op::Constant:
      if (node.boolean) return std::string(node.value != 0 ? syntax_.truth : syntax_.falsehood);
      if (context && context->labels.contains(node.value)) return context->labels.at(node.value);
      return std::to_string(node.value);
    case Op::Variable: return terms_[static_cast<SymbolId>(node.value)].name;
    case Op::Not: return "!" + atom(operands[0]);
    case Op::Min: return fmt::format("min({}, {})", text(operands[0]), text(operands[1]));
    case Op::Max: return fmt::format("max({}, {})", text(operands[0]), text(operands[1]));
    case Op::Conditional:
      return fmt::format("({} {} {} : {})", operand(operands[0], 3), syntax_.then,
                         operand(operands[1], 3, context), operand(operands[2], 3, context));
    case Op::Divide:
    case Op::Modulo: return syntax_.divides_exactly ? whole_division(node) : binary(node);
    default: return binary(node);
  }
}

std::string Printer::whole_division(const Node& node) {
  const std::string a = atom(node.operands[0]);
  const std::string b = atom(node.operands[1]);
  if (terms_[node.operands[0]].low >= 0 && terms_[node.operands[1]].low > 0) {
    return node.op == Op::Divide ? fmt::format("floor({} / {})", a, b)
                                 : fmt::format("mod({}, {})", a, b);
  }
  const std::string quotient =
      fmt::format("({1} = 0 ? 0 : ({0} / {1} >= 0 ? floor({0} / {1}) : ceil({0} / {1})))", a, b);
  return node.op == Op::Divide ? quotient : fmt::format("({} - {} * {})", a, b, quotient);
}

std::string Printer::binary(const Node& node) {
  const auto between = [&](std::string_view sign, int left_level, int right_level) {
    const Node& left = terms_[node.operands[0]];
    const bool compares = node.op == Op::Equal || node.op == Op::NotEqual;
    const Symbol* context =
        compares && left.op == Op::Variable ? &terms_[static_cast<SymbolId>(left.value)] : nullptr;
    return fmt::format("{} {} {}", operand(node.operands[0], left_level), sign,
                       operand(node.operands[1], right_level, context));
  };
  switch (node.op) {
    case Op::Or: return between(syntax_.disjunction, 1, 1);
    case Op::And: return between(syntax_.conjunction, 2, 2);
    case Op::Equal: return between(syntax_.equality, 5, 5);
    case Op::NotEqual: return between("!=", 5, 5);
    case Op::Less: return between("<", 5, 5);
    case Op::LessEqual: return between("<=", 5, 5);
    case Op::Add: return between("+", 6, 7);
    case Op::Subtract: return between("-", 6, 7);
    case Op::Multiply: return between("*", tightest, tightest);
    case Op::Divide: return between("/", tightest, tightest);
    default: return between(syntax_.remainder, tightest, tightest);
  }
}

std::vector<Definition> Printer::definitions() const {
  std::vector<Definition> all;
  for (const auto& entry : defined_) all.push_back(entry.second);
  return all;
}

const std::set<SymbolId>& Printer::support(Term term) {
  if (const auto found = supports_.find(term); found != supports_.end()) return found->second;
  const Node& node = terms_[term];
  std::set<SymbolId> symbols;
  if (node.op == Op::Variable) symbols.insert(static_cast<SymbolId>(node.value));
  for (const Term operand : node.operands) {
    const std::set<SymbolId>& part = support(operand);
    symbols.insert(part.begin(), part.end());
  }
  return supports_[term] = std::move(symbols);
}

std::vector<Statement> in_sequence(Printer& printer, std::map<SymbolId, Term> updates) {
  std::map<SymbolId, int> readers;
  const auto count_reads = [&](SymbolId writer, Term value, int change) {
    for (const SymbolId id : printer.support(value)) readers[id] += id == writer ? 0 : change;
  };
  for (const auto& [id, value] : updates) count_reads(id, value, 1);
  std::vector<Statement> statements;
  std::vector<Statement> commits;
  while (!updates.empty()) {
    auto next = std::find_if(updates.begin(), updates.end(),
                             [&](const auto& update) { return readers[update.first] == 0; });
    const bool cyclic = next == updates.end();
    if (cyclic) {
      next = updates.begin();
      commits.push_back({Statement::Kind::Commit, next->first});
    }
    statements.push_back(
        {cyclic ? Statement::Kind::Save : Statement::Kind::Assign, next->first, next->second});
    count_reads(next->first, next->second, -1);
    updates.erase(next);
  }
  statements.insert(statements.end(), commits.begin(), commits.end());
  return statements;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string indented(std::string_view text, std::string_view prefix) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find('\n'), text.size() - 1) + 1;
    result += text.front() == '\n' ? prefix.substr(0, prefix.find_last_not_of(' ') + 1) : prefix;
    result += text.substr(0, length);
    text.remove_prefix(length);
  }
  return result;
}

}  // namespace stabcheck::exporting
