// Decides what a process, a property or an observer may touch. The type checker reports most of
// this earlier, but only here is it known which node a name leads to.
#include "program/ground/access.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "program/ground/names.hpp"
#include "program/ground/parts.hpp"
#include "program/unsuitable_network.hpp"

namespace stabcheck::grounding {
namespace {

[[noreturn]] void refuse(const Slice& slice, std::string_view problem, std::string help = {}) {
  throw InputError(slice.where,
                   fmt::format("'{}' {}", slice.array->declaration->name.text, problem),
                   std::move(help));
}

void check_reach(const Context& context, const Slice& slice, Use use) {
  const NodeId process = context.site.process;
  const NodeId owner = slice.array->owner;
  if (owner == process || slice.array->is_global) return;
  const std::string user = context.topology.describe(process);
  const std::string other = context.topology.describe(owner);
  if (use == Use::Assign || use == Use::Write || use == Use::Send) {
    refuse(slice, fmt::format("belongs to {}, so {} cannot write it", other, user),
           "write a register of the process's own, and let the neighbour read it");
  }
  if (slice.array->kind == Variable::Kind::Local) {
    refuse(slice, fmt::format("is private to {}, so {} cannot read it", other, user),
           "declare it with `register`");
  }
  if (!context.topology.linked(process, owner)) {
    throw UnsuitableNetwork(
        slice.where,
        fmt::format("{} cannot read '{}' of {}, which is not its neighbour in {}", user,
                    slice.array->declaration->name.text, other, context.program.network.name),
        "a process reads only itself and its neighbours: test `p in neighbours` before following "
        "a pointer that may lead further, or let a neighbour copy the value into a register");
  }
}

void check_atomicity(const Site& site, const Slice& slice, Use use) {
  const bool is_access = use == Use::Read || use == Use::Write;
  const bool is_register = slice.array->kind == Variable::Kind::Register;
  if (is_access && site.kind != Site::Kind::Loop) {
    refuse(slice, "is accessed with `read` or `write` outside a loop");
  }
  if (is_access && !is_register) refuse(slice, "is not a register", "use `:=` on a variable");
  if (!is_access && is_register && site.kind == Site::Kind::Loop) {
    refuse(slice, "is a register, which a loop touches only with `read` and `write`",
           "read it into a variable first");
  }
}

void check(const Context& context, const Slice& slice, Use use) {
  const Array& array = *slice.array;
  const Site& site = context.site;
  if (site.kind == Site::Kind::Constant) {
    if (site.sees_inputs && array.kind == Variable::Kind::Input) return;
    refuse(slice, "is a variable, and this must be constant");
  }
  if (slice.depth != array.dimensions.size()) refuse(slice, "is an array, and needs an index");
  if ((use == Use::Send) != (array.kind == Variable::Kind::Channel && use != Use::Evaluate)) {
    refuse(slice,
           use == Use::Send ? "is not a channel" : "is a channel, which only `send` changes");
  }
  check_atomicity(site, slice, use);
  if (site.kind != Site::Kind::Property) {
    check_reach(context, slice, use);
  } else if (use == Use::Assign && array.kind != Variable::Kind::Memory) {
    refuse(slice, "belongs to the protocol, which an observer cannot change");
  }
}

/// The same evaluation error, explained to someone whose test before the access seems to rule it
/// out.
ExprId error_in_access(Context& context, ExprId error) {
  const Expression original = context.program[error];
  return context.build.error(
      context.program.error_causes[static_cast<std::size_t>(original.value)] +
          " (a corrupted counter skips any test before this access: use `for i in neighbours where "
          "i == ...`)",
      original.where);
}

/// The values that are known so far, or known to depend on other variables.
using Knowledge = std::map<ExprId, std::optional<Value>>;

std::optional<Value> deduce(const Program& program, ExprId id, Knowledge& known) {
  if (const auto found = known.find(id); found != known.end()) return found->second;
  const Expression& expression = program[id];
  const Op op = expression.op;
  if (op == Op::Constant) return expression.value;
  if (operand_count(op) == 0) return std::nullopt;
  const std::optional<Value> left = deduce(program, expression.left, known);
  const std::optional<Value> right = deduce(program, expression.right, known);
  std::optional<Value> value;
  if (op == Op::Conditional) {
    if (left) value = *left != 0 ? right : deduce(program, expression.otherwise, known);
  } else if (op == Op::And || op == Op::Or) {
    const Value decisive = op == Op::Or ? 1 : 0;
    if (left == decisive || right == decisive) value = decisive;
    if (left == right) value = left;
  } else if (left && right) {
    value = calculate(op == Op::Not ? Op::Equal : op, *left, *right);  // Not's `right` is 0.
  }
  return known[id] = value;
}

}  // namespace

bool is_guarded_against(Context& context, ExprId pointer, NodeId node) {
  const Site& site = context.site;
  if (!site.is_process() || node == site.process || context.topology.linked(site.process, node) ||
      context.build.settled(pointer)) {
    return false;
  }
  Knowledge known{{pointer, node}};
  const bool is_excluded =
      std::any_of(context.assumptions.begin(), context.assumptions.end(),
                  [&](ExprId condition) { return deduce(context.program, condition, known) == 0; });
  context.work.spend(known.size(), context.program[pointer].where);
  return is_excluded;
}

Term load(Context& context, const Slice& slice) {
  check(context, slice, Use::Evaluate);
  Term term = slice.array->elements[slice.offset];
  for (const Selector& selector : slice.path) term = part_of(context, term, selector);
  return term;
}

Target target_of(Context& context, const Syntax& expression, const Scope& scope, Use use) {
  Builder& build = context.build;
  Target target;
  Place& place = target.place;
  std::vector<Option> errors;
  for (const auto& [when, meaning] : expand_branches(context, expression, scope)) {
    const auto* term = std::get_if<Term>(&meaning);
    if (const auto* slice = std::get_if<Slice>(&meaning)) {
      check(context, *slice, use);
      place.push_back({when, slice->array->first + static_cast<VariableId>(slice->offset)});
      target.slices.emplace_back(when, *slice);
    } else if (term != nullptr && build.is_error(term->id)) {
      errors.push_back({when, term->id});
    } else {
      throw InputError(expression.where, "this is not a variable");
    }
  }
  target.error = place.empty() ? errors.front().value : build.first_of(errors, never);
  if (place.empty() || errors.empty()) return target;
  if (use == Use::Read || use == Use::Write) {
    for (Option& error : errors) error.value = error_in_access(context, error.value);
  }
  // This last candidate never holds: it is there to name the cause.
  place.push_back({build.one_of(errors), place.front().variable});
  return target;
}

}  // namespace stabcheck::grounding
