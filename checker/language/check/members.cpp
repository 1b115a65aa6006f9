// What `p.name` means, where the name may itself have been passed as an argument.
#include <fmt/format.h>

#include <algorithm>

#include "language/check/checker.hpp"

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

}  // namespace

/// The name that `expression` comes to through any parameters, unless that is a binder's.
const Name* Checker::bare_name(const Expression& expression, const Context& context) {
  const auto [passed, passed_in] = through_arguments(expression, context);
  if (passed->kind != Expression::Kind::Name) return nullptr;
  const Entry* bound = local_entry(passed->name, passed_in);
  const auto* known = bound == nullptr ? nullptr : std::get_if<Meaning>(&bound->is);
  if (known == nullptr) return &passed->name;
  return known->shape == Shape::Unknown ? &unknown_name_ : nullptr;
}

/// After `.`, `at` or `fires`, a parameter stands for its argument if that is a name of the right
/// kind.
const Name& Checker::name_passed_as(const Name& name, const Context& context, Symbol Symbols::*as) {
  const Entry* entry = local_entry(name, context);
  if (entry == nullptr) return name;
  if (const auto* known = std::get_if<Meaning>(&entry->is)) {
    return known->shape == Shape::Unknown ? unknown_name_ : name;
  }
  const auto* argument = std::get_if<Argument>(&entry->is);
  if (argument == nullptr) return name;
  const Name* passed = bare_name(*argument->expression, argument->context);
  if (passed == nullptr || (passed != &unknown_name_ && !(passed->symbols.*as))) return name;
  argument->used = true;
  return *passed;
}

/// The member that `written`, after a dot, names.
const Name& Checker::member_name(const Name& written, const Context& context) {
  const Name& name = name_passed_as(written, context, &Symbols::member);
  const auto namesake = members_.find(written.symbols.member);
  if (namesake != members_.end()) {
    // In an imported file the clash is chance, and its author meant the parameter.
    if (&name != &unknown_name_ && name.symbols.member != written.symbols.member &&
        namesake->second.front().second->name->where.file == written.where.file) {
      fail(written.where,
           fmt::format("this could be the member '{}', or the '{}' that is passed as it",
                       written.text, name.text),
           "rename the parameter");
    }
    return name;
  }
  const Entry* entry = local_entry(written, context);
  const auto* argument = entry == nullptr ? nullptr : std::get_if<Argument>(&entry->is);
  if (&name != &written || argument == nullptr || builtin_named(written) ||
      globals_.find(of_node(written)) != nullptr) {
    return name;
  }
  if (const Name* passed = bare_name(*argument->expression, argument->context)) {
    fail_on_member(*passed, {});
  }
  fail(argument->expression->where,
       fmt::format("this is passed as '{}', which stands after a '.'", written.text),
       "pass the bare name of a process's member, and any index as another argument");
}

Meaning Checker::member_meaning(const Expression& member, const Context& context, const Call* call,
                                Allow allow) {
  const Expression& pointer = member.operands[0];
  const Meaning named = meaning(pointer, context);
  const bool is_place = named.shape == Shape::Place && named.owner != Meaning::Owner::Unnamed;
  if ((is_place || named.shape == Shape::Value) && named.type.sort == Type::Sort::Tuple &&
      call == nullptr) {
    if (is_place) require_whole(named, pointer.where);
    return field_meaning(named, member.name);
  }
  const Meaning node = load(named, pointer.where);
  // What stands for any argument may be a tuple, with fields that no process has.
  if (is_unknown(node.type) && node.shape != Shape::Set && !member.name.symbols.member &&
      !builtin_named(member.name) && globals_.find(of_node(member.name)) == nullptr &&
      local_entry(member.name, context) == nullptr) {
    return {};
  }
  if (node.shape != Shape::Unknown && (node.shape != Shape::Value || !fits(node.type, node_type))) {
    fail_wanting("a node before '.'", node, pointer.where, "the node numbered k is node(k)");
  }
  if (detached_) return {};
  const Context owner{&globals_, node.is_self ? Context::Process::Own : Context::Process::Other,
                      node.is_self ? context.role : nullptr, context.frame};
  const Name& name = member_name(member.name, context);
  if (&name == &unknown_name_) return {};
  return member_named(owner, name, call, allow);
}

/// The register of an event: its first name is always taken as a member of `owner`.
Meaning Checker::meaning_at(const Context& owner, const Expression& expression,
                            const Context& context, const Call* call) {
  const auto level = descend(expression.where);
  const auto [written, written_in] = through_arguments(expression, context);
  if (written->kind == Expression::Kind::Name) {
    if (detached_ || bare_name(*written, written_in) == &unknown_name_) return {};
    return member_named(owner, written->name, call, Allow::Nothing);
  }
  if (call != nullptr) fail(call->where, "only a definition can be called", "pass its bare name");
  if (written->kind == Expression::Kind::Index) {
    return indexed(meaning_at(owner, written->operands[0], written_in), *written, written_in);
  }
  if (written->kind == Expression::Kind::Call) {
    const Call inner{written->where, Arguments(written->operands).subspan(1), written_in};
    return meaning_at(owner, written->operands[0], written_in, &inner);
  }
  return meaning(*written, written_in);
}

// Which role a node has depends on the network, so the member must do in each role that has it.
Meaning Checker::member_named(const Context& owner, const Name& name, const Call* call,
                              Allow allow) {
  const std::optional<Builtin> fact = builtin_named(name);
  const bool is_fact = fact && is_process_fact(*fact);
  std::optional<Meaning> result;
  const auto include = [&](const Entry& entry, const Role* role) {
    if (is_fact) reject_capture(name, entry, role == nullptr ? globals_ : role->members);
    const Context inside{entry.home, owner.process, role, owner.frame};
    const Meaning next = call != nullptr ? expand(entry, *call, inside, allow)
                                         : entry_meaning(entry, name.where, inside, allow);
    result = result ? join_roles(*result, next, name) : next;
  };
  std::size_t roles_without = owner.role != nullptr ? 1 : std::max<std::size_t>(roles_.size(), 1);
  if (const auto found = members_.find(name.symbols.member); found != members_.end()) {
    spend(found->second.size(), name.where);
    for (const auto& [role, entry] : found->second) {
      if (owner.role != nullptr && role != owner.role) continue;
      include(*entry, role);
      --roles_without;
    }
  }
  if (const Entry* shared = globals_.find(of_node(name)); shared != nullptr && roles_without > 0) {
    include(*shared, owner.role);
  } else if (is_fact && !result) {
    return call != nullptr ? builtin_call(*fact, name, *call) : builtin_meaning(*fact, name, owner);
  } else if (is_fact && roles_without > 0) {
    fail(name.where,
         fmt::format("'{}' is a member of some roles, and the built-in fact in others", name.text),
         "rename the member");
  }
  if (!result) fail_on_member(name, owner);
  return *result;
}

Meaning Checker::bare_register(const Name& name) {
  std::optional<Meaning> result;
  const auto& declared = members_.at(name.symbols.member);
  spend(declared.size(), name.where);
  for (const auto& entry : declared) {
    const auto* storage = std::get_if<Storage>(&entry.second->is);
    if (storage == nullptr) continue;
    const Meaning next{.shape = Shape::Place,
                       .type = storage->type,
                       .storage = storage,
                       .owner = Meaning::Owner::Unnamed};
    result = result ? join_roles(*result, next, name) : next;
  }
  if (!result && site_.kind != Site::Kind::Uncalled) fail_on_unknown(name, {&globals_});
  return result.value_or(Meaning{});
}

Meaning Checker::join_roles(const Meaning& a, const Meaning& b, const Name& name) {
  if (a.shape == Shape::Unknown || b.shape == Shape::Unknown) return {};
  if (a.shape == Shape::Place && b.shape == Shape::Place) {
    // The one that allows less stands for both.
    const auto is_channel = [](const Meaning& m) {
      return m.storage->kind == Storage::Kind::Channel;
    };
    if (same_layout(a, b) && is_channel(a) == is_channel(b))
      return a.storage->kind == Storage::Kind::Private ? a : b;
  } else {
    const Meaning left = load(a, name.where);
    const Meaning right = load(b, name.where);
    if (const auto type = join(left.type, right.type); type && left.shape == right.shape) {
      Meaning joined = left;
      joined.type = *type;
      joined.is_self = left.is_self && right.is_self;
      return joined;
    }
  }
  fail(name.where, fmt::format("the roles give '{}' different types", name.text),
       "give it the same type in each, though bounds may differ; or use two names");
}

}  // namespace stabcheck::syntax::check
