// Fills the tables of top-level symbols, and words values and processes for names and messages.
#include "program/ground/context.hpp"

#include <fmt/format.h>

#include "program/codes.hpp"
#include "support/text.hpp"

namespace stabcheck::grounding {

void Quota::poll(const Location& where) const {
  try {
    budget_->poll();
  } catch (const OutOfRoom& limit) {
    if (!where.file || where.line == 0) throw;
    const std::string_view line = source_line(*where.file, where.line);
    std::size_t end = 0;
    for (std::uint32_t i = 1; i < where.column && end < line.size(); ++i) next_character(line, end);
    const std::size_t begin = end;
    for (std::uint32_t i = 0; i < where.length && end < line.size(); ++i) next_character(line, end);
    throw OutOfRoom(fmt::format("{}, while expanding `{}` ({}:{})", limit.what(),
                                line.substr(begin, end - begin), where.file->path, where.line));
  }
}

Context::Context(const Protocol& source, const std::vector<syntax::Parameter>& overrides,
                 Program& target, const Budget* budget, bool large)
    : protocol(source),
      program(target),
      build(target, max_expressions * (large ? large_factor : 1)),
      topology(target.network),
      work(max_expansion_steps * (large ? large_factor : 1), "expansion steps", budget),
      variables(max_variables * (large ? large_factor : 1), "variables"),
      domain_values(max_domain_values * (large ? large_factor_for_values : 1),
                    "values in all domains together"),
      instructions(max_instructions * (large ? large_factor : 1), "unrolled instructions") {
  for (const syntax::Parameter& parameter : protocol.parameters) {
    parameters.push_back(
        {.expression = &parameter.value, .is_probability = parameter.is_probability});
  }
  for (const syntax::Parameter& given : overrides) {
    parameters[given.name.symbols.top_level.index()].expression = &given.value;
  }
  inputs.reserve(protocol.inputs.size());
  for (const syntax::Input& input : protocol.inputs) inputs.push_back({&input});
  for (std::size_t index = 0; index < protocol.enums.size(); ++index) {
    enumerations[protocol.enums[index].front().text] = index;
    for (Value value = 0; value < std::ssize(protocol.enums[index]); ++value) {
      enum_members.push_back({build.constant(value), {Display::Kind::Enum, index}});
    }
  }
}

Display display_of(const Context& context, Sort sort) {
  Display display{sort.kind};
  if (sort.kind == Display::Kind::Enum) {
    for (const syntax::Name& member : context.protocol.enums[sort.enumeration]) {
      display.members.push_back(member.text);
    }
  }
  return display;
}

std::string spell(const Context& context, Value value, Sort sort) {
  if (sort.kind == Display::Kind::Boolean) return value != 0 ? "true" : "false";
  if (sort.kind == Display::Kind::Node && value == no_node) return "none";
  if (sort.kind == Display::Kind::Enum) {
    return context.protocol.enums[sort.enumeration].at(static_cast<std::size_t>(value)).text;
  }
  return std::to_string(value);
}

std::string spell_all(const std::vector<Value>& values, const Display& display) {
  constexpr std::size_t longest = 6;
  std::string text;
  for (std::size_t i = 0; i + 1 < values.size() && i < longest; ++i) {
    text += i + 1 < longest ? spell_value(display, values[i]) + ", " : "..., ";
  }
  return values.empty() ? text : text + spell_value(display, values.back());
}

std::string describe_process(const Context& context, NodeId node) {
  std::string text = context.topology.describe(node);
  if (node < context.roles.size() && !context.roles[node].block->role.text.empty()) {
    text += " (" + context.roles[node].block->role.text + ")";
  }
  return text;
}

}  // namespace stabcheck::grounding
