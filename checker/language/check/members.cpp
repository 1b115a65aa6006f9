// What `p.name` means, where the name may itself have been passed as an argument.
#include <algorithm>

#include "language/check/expressions.hpp"
#include "language/check/names.hpp"
#include "language/check/notes.hpp"
#include "language/check/wording.hpp"

namespace stabcheck::syntax::check {
namespace {

bool same_layout(const Meaning& a, const Meaning& b) {
  const auto remaining = [](const Meaning& place) {
    return std::span(place.storage->dimensions).subspan(place.indices);
  };
  const auto left = remaining(a);
  const auto right = remaining(b);
  return fits(a.type, b.type) &&
         std::equal(left.begin(), left.end(), right.begin(), right.end(), fits);
}

/// The name that `expression` comes to through any parameters, unless that is a binder's.
const Name* bare_name(State& state, const Expression& expression, const Context& context) {
  const auto [passed, passed_in] = argument_behind(state, expression, context);
  if (passed->kind != Expression::Kind::Name) return nullptr;
  const Entry* bound = local_entry(passed->name, passed_in);
  const auto* known = bound == nullptr ? nullptr : std::get_if<Meaning>(&bound->is);
  if (known == nullptr) return &passed->name;
  return known->shape == Shape::Unknown ? &state.unknown_name : nullptr;
}

Meaning join_roles(State& state, const Meaning& a, const Meaning& b, const Name& name) {
  if (a.shape == Shape::Unknown || b.shape == Shape::Unknown) return {};
  if (a.shape == Shape::Place && b.shape == Shape::Place) {
    // A private variable allows less than a register, so it stands for both.
    const auto is_channel = [](const Meaning& m) {
      return m.storage->kind == Storage::Kind::Channel;
    };
    if (same_layout(a, b) && is_channel(a) == is_channel(b))
      return a.storage->kind == Storage::Kind::Private ? a : b;
  } else {
    const Meaning left = load(state, a, name.where);
    const Meaning right = load(state, b, name.where);
    if (const auto type = join(left.type, right.type); type && left.shape == right.shape) {
      Meaning joined = left;
      joined.type = *type;
      joined.is_self = left.is_self && right.is_self;
      return joined;
    }
  }
  state.errors.fail_at(name, "the roles give '{}' different types",
                       "give it the same type in each, though bounds may differ; or use two names");
}

}  // namespace

const Name& name_passed_as(State& state, const Name& name, const Context& context,
                           Symbol Symbols::*as) {
  const Entry* entry = local_entry(name, context);
  if (entry == nullptr) return name;
  if (const auto* known = std::get_if<Meaning>(&entry->is)) {
    return known->shape == Shape::Unknown ? state.unknown_name : name;
  }
  const auto* argument = std::get_if<Argument>(&entry->is);
  if (argument == nullptr) return name;
  const Name* passed = bare_name(state, *argument->expression, argument->context);
  if (passed == nullptr || (passed != &state.unknown_name && !(passed->symbols.*as))) return name;
  argument->used = true;
  return *passed;
}

const Name& member_name(State& state, const Name& written, const Context& context) {
  const Name& name = name_passed_as(state, written, context, &Symbols::member);
  const auto namesake = state.members.find(written.symbols.member);
  if (namesake != state.members.end()) {
    // An imported file cannot know the importer's members, so there the parameter is meant.
    if (&name != &state.unknown_name && name.symbols.member != written.symbols.member &&
        namesake->second.front().second->name->where.file == written.where.file) {
      state.errors.fail(
          written.where,
          fmt::format("this could be the member '{}', or the '{}' that is passed as it",
                      written.text, name.text),
          "rename the parameter");
    }
    return name;
  }
  const Entry* entry = local_entry(written, context);
  const auto* argument = entry == nullptr ? nullptr : std::get_if<Argument>(&entry->is);
  if (&name != &written || argument == nullptr || builtin_named(state, written) ||
      state.globals.find(of_node(written)) != nullptr) {
    return name;
  }
  if (const Name* passed = bare_name(state, *argument->expression, argument->context)) {
    fail_on_member(state, *passed, {});
  }
  state.errors.fail(argument->expression->where,
                    fmt::format("this is passed as '{}', which stands after a '.'", written.text),
                    "pass the bare name of a process's member, and any index as another argument");
}

Meaning member_meaning(State& state, const Expression& member, const Context& context,
                       const Call* call, Allow allow) {
  const Expression& pointer = member.operands[0];
  const Meaning named = meaning(state, pointer, context);
  note_selection(state, named, member.name);
  const bool is_place = named.shape == Shape::Place && named.owner != Meaning::Owner::Unnamed;
  if ((is_place || named.shape == Shape::Value) && named.type.sort == Type::Sort::Tuple &&
      call == nullptr) {
    if (is_place) require_whole(state, named, pointer.where);
    return field_meaning(state, named, member.name);
  }
  const Meaning node = load(state, named, pointer.where);
  // A parameter of uncalled code may be a tuple, whose fields need not be members.
  if (is_unknown(node.type) && node.shape != Shape::Set && !member.name.symbols.member &&
      !builtin_named(state, member.name) && state.globals.find(of_node(member.name)) == nullptr &&
      local_entry(member.name, context) == nullptr) {
    return {};
  }
  if (node.shape != Shape::Unknown && (node.shape != Shape::Value || !fits(node.type, node_type))) {
    fail_wanting(state, "a node before '.'", node, pointer.where, "the node numbered k is node(k)");
  }
  if (state.is_detached) return {};
  const Context owner{&state.globals,
                      node.is_self ? Context::Process::Own : Context::Process::Other,
                      node.is_self ? context.role : nullptr, context.expansion};
  const Name& name = member_name(state, member.name, context);
  if (&name == &state.unknown_name) return {};
  return member_named(state, owner, name, call, allow);
}

Meaning meaning_at(State& state, const Context& owner, const Expression& expression,
                   const Context& context, const Call* call) {
  const auto level = state.errors.descend(expression.where);
  const auto [written, written_in] = argument_behind(state, expression, context);
  if (written->kind == Expression::Kind::Name) {
    if (state.is_detached || bare_name(state, *written, written_in) == &state.unknown_name)
      return {};
    return member_named(state, owner, written->name, call, Allow::Nothing);
  }
  if (call != nullptr)
    state.errors.fail(call->where, "only a definition can be called", "pass its bare name");
  if (written->kind == Expression::Kind::Index) {
    return indexed(state, meaning_at(state, owner, written->operands[0], written_in), *written,
                   written_in);
  }
  if (written->kind == Expression::Kind::Call) {
    const Call inner{written->where, Arguments(written->operands).subspan(1), written_in};
    return meaning_at(state, owner, written->operands[0], written_in, &inner);
  }
  return meaning(state, *written, written_in);
}

// Which role a node has depends on the network, so the member is checked in each role that has it.
Meaning member_named(State& state, const Context& owner, const Name& name, const Call* call,
                     Allow allow) {
  const std::optional<Builtin> fact = builtin_named(state, name);
  const bool is_fact = fact && is_process_fact(*fact);
  std::optional<Meaning> result;
  const auto include = [&](const Entry& entry, const Role* role) {
    note_member(state, name, &entry);
    if (is_fact)
      reject_capture(state, name, entry, role == nullptr ? state.globals : role->members);
    const Context inside{entry.home, owner.process, role, owner.expansion};
    const Meaning next = call != nullptr ? expand(state, entry, *call, inside, allow)
                                         : entry_meaning(state, entry, name.where, inside, allow);
    result = result ? join_roles(state, *result, next, name) : next;
  };
  std::size_t roles_without =
      owner.role != nullptr ? 1 : std::max<std::size_t>(state.roles.size(), 1);
  if (const auto found = state.members.find(name.symbols.member); found != state.members.end()) {
    state.errors.spend(found->second.size(), name.where);
    for (const auto& [role, entry] : found->second) {
      if (owner.role != nullptr && role != owner.role) continue;
      include(*entry, role);
      --roles_without;
    }
  }
  if (const Entry* shared = state.globals.find(of_node(name));
      shared != nullptr && roles_without > 0) {
    include(*shared, owner.role);
  } else if (is_fact && !result) {
    return call != nullptr ? builtin_call(state, *fact, name, *call)
                           : builtin_meaning(state, *fact, name, owner);
  } else if (is_fact && roles_without > 0) {
    state.errors.fail_at(name, "'{}' is a member of some roles, and the built-in fact in others",
                         "rename the member");
  }
  if (!result) fail_on_member(state, name, owner);
  return *result;
}

Meaning bare_register(State& state, const Name& name) {
  std::optional<Meaning> result;
  const auto& declared = state.members.at(name.symbols.member);
  state.errors.spend(declared.size(), name.where);
  for (const auto& entry : declared) {
    note_member(state, name, entry.second);
    const auto* storage = std::get_if<Storage>(&entry.second->is);
    if (storage == nullptr) continue;
    const Meaning next{.shape = Shape::Place,
                       .type = storage->type,
                       .storage = storage,
                       .owner = Meaning::Owner::Unnamed};
    result = result ? join_roles(state, *result, next, name) : next;
  }
  if (!result && state.site.kind != Site::Kind::Uncalled)
    fail_on_unknown(state, name, {&state.globals});
  return result.value_or(Meaning{});
}

}  // namespace stabcheck::syntax::check
