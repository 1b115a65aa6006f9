// The meanings of names and calls.
#include <fmt/format.h>

#include <algorithm>

#include "language/check/checker.hpp"
#include "language/draft.hpp"

namespace stabcheck::syntax::check {
namespace {

bool imports(const Protocol& protocol, const SourceFile* importer, const SourceFile* imported) {
  std::set<const SourceFile*> reached = {importer};
  // An import is listed after those of the file that it names.
  for (auto edge = protocol.imports.rbegin(); edge != protocol.imports.rend(); ++edge) {
    if (reached.contains(edge->first)) reached.insert(edge->second);
  }
  return reached.contains(imported);
}

std::string_view usage(Builtin builtin) {
  switch (builtin) {
    case Builtin::Distance: return "distance(p, q)";
    case Builtin::Node: return "node(k)";
    case Builtin::Min: return "min(a, b), or min i in S: e";
    case Builtin::Max: return "max(a, b), or max i in S: e";
    case Builtin::Abs: return "abs(a)";
    case Builtin::Enabled: return "enabled(p), or enabled(p, rule)";
    case Builtin::Size: return "size(S)";
    case Builtin::Closure: return "closure(p, parent)";
    default: return {};
  }
}

}  // namespace

Checker::Expansion::Expansion(Checker& checker, const Entry& callee,
                              const std::vector<Name>& parameters, const Call& call,
                              const Context& process)
    : checker_(checker),
      parameters_{callee.home},
      frame_{callee.name, &call.where, call.context.frame,
             call.context.frame == nullptr ? 0 : call.context.frame->depth + 1},
      context_{&parameters_, process.process, process.role, &frame_} {
  checker.require_arity(*callee.name, parameters.size(), call);
  checker.spend(parameters.size(), call.where);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    declare(parameters_, {&parameters[i], Argument{&call.arguments[i], call.context}});
  }
  checker.note_declarations(parameters_);
  checker.expanded_.insert(callee.name);
  checker.frames_.push_back(&frame_);
}

std::vector<const Entry*> entries_of(const Scope& scope) {
  std::vector<const Entry*> entries;
  entries.reserve(scope.entries.size());
  for (const auto& declared : scope.entries) entries.push_back(&declared.second);
  std::ranges::sort(
      entries, {}, [](const Entry* it) -> const auto& { return it->name->text; });
  return entries;
}

const Entry* local_entry(const Name& name, const Context& context) {
  for (const Scope* scope = context.scope; !scope->shared; scope = scope->parent) {
    if (const Entry* entry = scope->find(name.symbols.bare)) return entry;
  }
  return nullptr;
}

const Entry* Checker::lookup(const Name& name, const Context& context) {
  for (const Scope* scope = context.scope; scope != nullptr; scope = scope->parent) {
    const Entry* entry =
        scope->find(scope == &globals_ ? name.symbols.top_level : name.symbols.bare);
    if (entry == nullptr) continue;
    note_use(name.where, *entry);
    if (scope->shared) reject_capture(name, *entry, *scope);
    return entry;
  }
  return nullptr;
}

// Shadowing is allowed, unless it would change the meaning of a file that cannot know of it.
void Checker::reject_capture(const Name& name, const Entry& entry, const Scope& scope) {
  const SourceFile* user = name.where.file.get();
  const SourceFile* declarer = entry.name->where.file.get();
  if (user == declarer) return;
  const bool is_member = &scope != &globals_;
  const std::optional<Builtin> builtin = builtin_of(name.symbols.builtin);
  const bool hides =
      (builtin && !yields_to_members(*builtin) && !(is_member && builtin == Builtin::Value)) ||
      (is_member && name.symbols.top_level);
  if (!hides) return;
  spend(protocol_.imports.size(), name.where);
  if (imports(protocol_, user, declarer) ||
      !imports(protocol_, protocol_.files.front().get(), user)) {
    return;
  }
  throw InputError(entry.name->where,
                   fmt::format("this hides the '{}' that '{}' uses on line {}", name.text,
                               user->path, name.where.line),
                   "choose another name");
}

std::pair<const Expression*, Context> Checker::through_arguments(const Expression& expression,
                                                                 Context context) {
  const Expression* current = &expression;
  while (current->kind == Expression::Kind::Name) {
    const Entry* entry = lookup(current->name, context);
    const auto* argument = entry == nullptr ? nullptr : std::get_if<Argument>(&entry->is);
    if (argument == nullptr) break;
    spend(1, expression.where);
    current = argument->expression;
    context = context_of(*argument, context);
  }
  return {current, context};
}

std::optional<Builtin> Checker::builtin_named(const Name& name) const {
  const std::optional<Builtin> builtin = builtin_of(name.symbols.builtin);
  return detached_ && builtin && yields_to_members(*builtin) ? std::nullopt : builtin;
}

Meaning Checker::name_meaning(const Expression& name, const Context& context, Allow allow) {
  if (name.name.text == probe) {
    offer_in_scope(context);
    // A property passes the bare name of a register to an observer.
    if (allow == Allow::AnyName && context.process == Context::Process::None) offer_members(false);
  }
  if (const Entry* entry = lookup(name.name, context)) {
    return entry_meaning(*entry, name.where, context, allow);
  }
  const std::optional<Builtin> builtin = builtin_named(name.name);
  if (allow == Allow::AnyName || allow == Allow::Mention) {
    if (detached_) return {};
    note_members(name.name);
    if (members_.contains(name.name.symbols.member)) return bare_register(name.name);
  }
  if (builtin) {
    Meaning found = builtin_meaning(*builtin, name.name, context);
    note_type(name.name.where, found);
    return found;
  }
  // A module may name the members of the process that will use it.
  if (detached_ && (context.role != nullptr || find_builtin(name.name.text))) return {};
  fail_on_unknown(name.name, context);
}

Meaning Checker::entry_meaning(const Entry& entry, const Location& use, const Context& context,
                               Allow allow) {
  note_use(use, entry);
  Meaning found = declared_meaning(entry, use, context, allow);
  // A parameter is checked as an integer even if it is a probability.
  if (!std::holds_alternative<const Parameter*>(entry.is)) {
    note_type(use, found);
    note_type(entry.name->where, found);
  }
  return found;
}

Meaning Checker::declared_meaning(const Entry& entry, const Location& use, const Context& context,
                                  Allow allow) {
  if (const auto* known = std::get_if<Meaning>(&entry.is)) return *known;
  if (const auto* argument = std::get_if<Argument>(&entry.is)) {
    return meaning(*argument->expression, context_of(*argument, context), allow);
  }
  if (const auto* storage = std::get_if<Storage>(&entry.is)) {
    if (storage->of_process && context.process == Context::Process::None) {
      fail(use, fmt::format("'{}' belongs to a process, and none is named", entry.name->text),
           fmt::format("write p.{}, where p is a node", entry.name->text));
    }
    const bool own = context.process != Context::Process::Other;
    return {.shape = Shape::Place,
            .type = storage->type,
            .storage = storage,
            .owner = own ? Meaning::Owner::Own : Meaning::Owner::Other};
  }
  if (std::holds_alternative<const Parameter*>(entry.is)) {
    check_parameter(entry, use);
    return value_of(integer_type);
  }
  const auto* definition = std::get_if<const Definition*>(&entry.is);
  const bool is_plain = definition != nullptr && (*definition)->parameters.empty();
  if (allow == Allow::AnyName && !is_plain) return {};
  return expand(entry, {use, {}, context}, context, allow);
}

Meaning Checker::builtin_meaning(Builtin builtin, const Name& name, const Context& context) {
  note_builtin(name);
  if (is_process_fact(builtin) && context.process == Context::Process::None) {
    fail(name.where, fmt::format("'{}' is a fact of a process, and none is named", name.text),
         builtin == Builtin::Self ? "bind a node instead, as in all p in nodes: ..."
                                  : fmt::format("write p.{}, where p is a node", name.text));
  }
  switch (builtin) {
    case Builtin::N:
    case Builtin::Diameter:
    case Builtin::Id:
    case Builtin::Degree: return value_of(integer_type);
    case Builtin::Parent:
    case Builtin::Next:
    case Builtin::Previous: return value_of(node_type);
    case Builtin::Self: return {Shape::Value, node_type, context.process == Context::Process::Own};
    case Builtin::Node:
    case Builtin::Nodes:
    case Builtin::Children:
    case Builtin::Neighbours: return set_of(node_type);
    case Builtin::Links: return set_of(link_type);
    case Builtin::Bool: return set_of(boolean_type);
    case Builtin::Value:
      if (site_.kind == Site::Kind::Uncalled) return {};
      if (site_.event_value) return value_of(*site_.event_value);
      if (members_.contains(name.symbols.member) && site_.kind != Site::Kind::Observer) {
        fail_on_unknown(name, context);
      }
      fail(name.where, "no value is being read or written here",
           "'value' is for the body of a handler whose events read or write one type");
    default:
      fail(name.where, fmt::format("'{}' needs its arguments", name.text),
           fmt::format("write {}", usage(builtin)));
  }
}

Meaning Checker::call_meaning(const Expression& expression, const Context& context, Allow allow) {
  Meaning found = callee_meaning(expression, context, allow);
  note_type(expression.operands[0].name.where, found);
  return found;
}

Meaning Checker::callee_meaning(const Expression& expression, const Context& context, Allow allow) {
  const auto [callee, written_in] = through_arguments(expression.operands[0], context);
  const Call call{expression.where, Arguments(expression.operands).subspan(1), context,
                  &callee->name};
  if (callee->kind == Expression::Kind::Member) {
    return member_meaning(*callee, written_in, &call, allow);
  }
  if (callee->kind != Expression::Kind::Name) {
    fail(callee->where,
         fmt::format("this is passed as '{}', which is called", expression.operands[0].name.text),
         "pass the name of a definition");
  }
  if (const Entry* entry = lookup(callee->name, written_in)) {
    return expand(*entry, call, written_in, allow);
  }
  if (const auto builtin = builtin_named(callee->name)) {
    return builtin_call(*builtin, callee->name, call);
  }
  return name_meaning(*callee, written_in, Allow::Nothing);
}

Meaning Checker::builtin_call(Builtin builtin, const Name& name, const Call& call) {
  note_builtin(name);
  if (usage(builtin).empty()) {
    fail(call.where, fmt::format("'{}' takes no arguments", name.text),
         is_process_fact(builtin) ? fmt::format("write {0}, or p.{0} for node p's", name.text)
                                  : "leave out the brackets");
  }
  const std::size_t count = call.arguments.size();
  const bool is_extreme = builtin == Builtin::Min || builtin == Builtin::Max;
  const bool takes_two = builtin == Builtin::Distance || builtin == Builtin::Closure ||
                         (builtin == Builtin::Enabled && count == 2);
  if (is_extreme ? count < 2 : count != (takes_two ? 2 : 1)) {
    fail(call.where,
         fmt::format("'{}' cannot take {} argument{}", name.text, count, count == 1 ? "" : "s"),
         fmt::format("write {}", usage(builtin)));
  }
  if (is_extreme) {
    const Type type = common_type(call.arguments, call.context);
    require_ordered(type, call.where);
    return value_of(type);
  }
  if (builtin == Builtin::Size) return size_meaning(call);
  if (builtin == Builtin::Closure) return closure_meaning(call);
  if (builtin == Builtin::Enabled) {
    expect(node_type, call.arguments[0], call.context);
    observe_state("enabled", call.where);
    if (count == 2 && call.arguments[1].kind != Expression::Kind::Name) {
      fail(call.arguments[1].where, "this is not the name of a rule", "write enabled(p, name)");
    }
    if (count == 2) {
      const Name& rule = call.arguments[1].name;
      if (records(rule.where) && !note_formal(rule, call.context)) note_by_name(rule, Entity::Rule);
      if (rule.text == probe) record_->wants_rule = true;
      check_rule_name(rule, call.context);
    }
    return value_of(boolean_type);
  }
  for (const Expression& argument : call.arguments) {
    expect(builtin == Builtin::Distance ? node_type : integer_type, argument, call.context);
  }
  return value_of(builtin == Builtin::Node ? node_type : integer_type);
}

Meaning Checker::expand(const Entry& callee, const Call& call, const Context& process,
                        Allow allow) {
  const std::string& name = callee.name->text;
  if (call.callee != nullptr) note_use(call.callee->where, callee);
  if (const auto* definition = std::get_if<const Definition*>(&callee.is)) {
    const Expansion expansion(*this, callee, (*definition)->parameters, call, process);
    Meaning result = (*definition)->is_type
                         ? set_of(set((*definition)->body, expansion.context()))
                         : meaning((*definition)->body, expansion.context(), allow);
    expansion.check_unused_arguments();
    // What is left of a half-typed definition says nothing of its type.
    if (record_ != nullptr && record_->is_damaged(callee.name->where)) return {};
    note_type(callee.name->where, result);
    return result;
  }
  if (const auto* observer = std::get_if<const Observer*>(&callee.is)) {
    if (site_.kind != Site::Kind::Property && site_.kind != Site::Kind::Uncalled) {
      fail_wanting("a value", {Shape::Observer}, call.where);
    }
    const Expansion expansion(*this, callee, (*observer)->parameters, call, {});
    check_observer(**observer, expansion.context());
    expansion.check_unused_arguments();
    return {Shape::Observer};
  }
  if (std::holds_alternative<const Procedure*>(callee.is)) {
    fail(call.where, fmt::format("the procedure '{}' has no value", name),
         "call it as a statement, or make it a 'def'");
  }
  if (std::holds_alternative<const Module*>(callee.is)) {
    fail(call.where, fmt::format("the module '{}' has no value", name),
         fmt::format("write use {}(...) among a process's members", name));
  }
  const auto* known = std::get_if<Meaning>(&callee.is);
  if (known == nullptr || known->shape != Shape::Unknown) {
    fail(call.where, fmt::format("'{}' is not a definition, so it cannot be called", name),
         find_builtin(name) ? fmt::format("the '{}' on line {} hides the built-in one: rename it",
                                          name, callee.name->where.line)
                            : fmt::format("an array is indexed as {}[i]", name));
  }
  const Override site(site_, {});
  for (const Expression& argument : call.arguments) {
    meaning(argument, call.context, Allow::AnyName);
  }
  return {};
}

void Checker::check_unused(const Scope& parameters) {
  for (const Entry* entry : entries_of(parameters)) {
    const auto* argument = std::get_if<Argument>(&entry->is);
    if (argument == nullptr || argument->used) continue;
    const Override site(site_, {});
    const Override tally(tally_, {});
    const auto [passed, context] = through_arguments(*argument->expression, argument->context);
    const bool is_name = passed->kind == Expression::Kind::Name;
    const bool is_predefined = is_name && find_builtin(passed->name.text);
    const bool is_rule_or_label =
        is_name && (rule_names_.contains(passed->name.text) || labels_.contains(passed->name.text));
    if (!is_predefined && !is_rule_or_label) meaning(*passed, context, Allow::AnyName);
  }
}

}  // namespace stabcheck::syntax::check
