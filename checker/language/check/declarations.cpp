// Builds the scopes, and checks each declaration in turn.
#include <fmt/format.h>

#include "language/check/checker.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {
namespace {

Context context_in(const Role& role, const Scope* home) {
  return {home, Context::Process::Own, &role};
}

template <typename Declaration>
std::vector<std::string> names_of(const std::vector<Declaration>& declarations) {
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const Declaration& declaration : declarations) names.push_back(declaration.name.text);
  return names;
}

/// Null if `name` lost its place to a namesake, which is an error that has been recorded.
Entry* entry_of(Scope& scope, const Name& name) {
  Entry& entry = scope.entries.at(name.symbols.bare);
  return entry.name == &name ? &entry : nullptr;
}

bool precedes(const Location& a, const Location& b) {
  return a.file == b.file && std::pair(a.line, a.column) < std::pair(b.line, b.column);
}

}  // namespace

Checker::Checker(const Protocol& protocol, std::span<const Parameter> overrides, Record* record)
    : protocol_(protocol), globals_{.shared = true}, record_(record) {
  declare_top_level();
  for (const Parameter& given : overrides) parameter_named(given.name).is = &given;
  std::map<std::string_view, const Name*> role_names;
  for (const Process& process : protocol.processes) {
    const Name* first = role_names.try_emplace(process.role.text, &process.role).first->second;
    if (first != &process.role && !first->text.empty()) {
      attempt([&] { fail_on_duplicate(process.role, *first); });
    }
    Role& role = roles_.emplace_back(Role{{&globals_, true}});
    take_members(role, process.members, &role.members);
    for (const auto& [symbol, entry] : role.members.entries) {
      members_[symbol].emplace_back(&role, &entry);
    }
  }
  for (const Parameter& parameter : protocol.parameters) {
    if (const Entry* entry = entry_of(globals_, parameter.name)) {
      attempt([&] { check_parameter(*entry, parameter.name.where); });
    }
  }
}

void Checker::check_everything() {
  for (const Input& input : protocol_.inputs) attempt([&] { check_input(input); });
  for (const Requirement& requirement : protocol_.requirements) {
    const Override site(site_, {Site::Kind::Constant, "a requirement", {}, true});
    attempt([&] { expect(boolean_type, requirement.condition, {&globals_}); });
  }
  for (const Process& process : protocol_.processes) {
    const Override site(site_, {Site::Kind::Constant, "the condition of a role"});
    if (!process.when) continue;
    attempt([&] { expect(boolean_type, *process.when, {&globals_, Context::Process::Own}); });
  }
  for (Role& role : roles_) check_variables(role);
  for (const Role& role : roles_) attempt([&] { check_model(role); });
  for (const Role& role : roles_) check_code(role);
  labels_known_ = true;
  attempt([&] { check_claims(); });
  for (const Role& role : roles_) check_uncalled_members(role);
  detached_ = roles_.empty();
  // What is imported and not used may be meant for quite another protocol.
  for (const Entry* entry : entries_of(globals_)) {
    if (entry->name->where.file == protocol_.files.front()) check_uncalled(*entry, nullptr);
  }
  if (record_ == nullptr) return;
  const Override quiet(quiet_, true);
  for (const Entry* entry : entries_of(globals_)) check_uncalled(*entry, nullptr);
  finish_record();
}

Entry& Checker::declare(Scope& scope, const Entry& entry) {
  const Name& name = *entry.name;
  const auto [place, fresh] = scope.entries.try_emplace(name.symbols.bare, entry);
  if (fresh) return place->second;
  const Name& other = *place->second.name;
  if (&other == &name) {
    throw InputError(name.where, fmt::format("'{}' is declared twice in one process", name.text),
                     "a process can use a module that declares names only once");
  }
  if (precedes(name.where, other.where)) fail_on_duplicate(other, name);
  fail_on_duplicate(name, other);
}

void Checker::declare_variable(Scope& scope, const Variable& variable, Storage::Kind kind,
                               const Scope* home) {
  Storage storage{&variable, kind, std::vector<Type>(variable.dimensions.size())};
  if (variable.channel) storage.type = compound_type(Type::Sort::Sequence, {Type{}});
  declare(scope, {&variable.name, storage, home});
}

void Checker::declare_unknown(Scope& scope, const std::vector<Name>& parameters) {
  for (const Name& parameter : parameters) declare(scope, {&parameter, Meaning{}});
}

void Checker::declare_top_level() {
  const auto declare_all = [&](const auto& declarations) {
    for (const auto& declaration : declarations) {
      attempt([&] { declare(globals_, {&declaration.name, &declaration, &globals_}); });
    }
  };
  declare_all(protocol_.parameters);
  declare_all(protocol_.definitions);
  declare_all(protocol_.procedures);
  declare_all(protocol_.modules);
  declare_all(protocol_.observers);
  for (const Input& input : protocol_.inputs) {
    Storage storage{&input.variable, Storage::Kind::Input};
    storage.of_process = input.per != Input::Per::Network;
    if (input.per == Input::Per::Link) storage.dimensions = {node_type};
    attempt([&] { declare(globals_, {&input.variable.name, storage, &globals_}); });
  }
  for (std::size_t index = 0; index < protocol_.enums.size(); ++index) {
    for (const Name& member : protocol_.enums[index]) {
      const Entry entry{&member, value_of({Type::Sort::Enum, index}), &globals_};
      // It wins a clash, since an enum finds its type through its first member.
      if (!attempt([&] { declare(globals_, entry); }))
        globals_.entries.at(member.symbols.bare) = entry;
    }
  }
  // Whoever declares n expects it to set the size of the network.
  for (const auto& declared : globals_.entries) {
    const Name& name = *declared.second.name;
    if (builtin_of(name.symbols.builtin) != Builtin::N) continue;
    attempt([&] {
      fail(name.where, "'n' is the number of nodes, which the network decides",
           "remove this and pass a network such as --graph ring:5, or choose another name");
    });
  }
}

void Checker::take_members(Role& role, const std::vector<Member>& members, const Scope* home) {
  for (const Member& member : members) {
    role.items.push_back({&member, home});
    if (const auto* variable = std::get_if<Variable>(&member)) {
      const auto kind = variable->channel       ? Storage::Kind::Channel
                        : variable->is_register ? Storage::Kind::Register
                                                : Storage::Kind::Private;
      attempt([&] { declare_variable(role.members, *variable, kind, home); });
    } else if (const auto* definition = std::get_if<Definition>(&member)) {
      attempt([&] { declare(role.members, {&definition->name, definition, home}); });
    } else if (const auto* procedure = std::get_if<Procedure>(&member)) {
      attempt([&] { declare(role.members, {&procedure->name, procedure, home}); });
    } else if (const auto* rule = std::get_if<Rule>(&member)) {
      if (!rule->name.text.empty()) role.rule_names.insert(rule->name.text);
    } else if (const auto* use = std::get_if<Use>(&member)) {
      role.rule_names.insert(use->module.text);
      if (!attempt([&] { take_module(role, *use, home); })) record_->lacks_names = true;
    }
  }
}

void Checker::take_module(Role& role, const Use& use, const Scope* home) {
  const Location& where = use.module.where;
  const auto found = globals_.entries.find(use.module.symbols.top_level);
  if (found == globals_.entries.end() || !std::holds_alternative<const Module*>(found->second.is)) {
    fail(where, fmt::format("there is no module '{}'", use.module.text),
         did_you_mean(use.module.text, names_of(protocol_.modules),
                      "declare it with 'module', or import the file that does"));
  }
  note_use(where, found->second);
  const Module& module = *std::get<const Module*>(found->second.is);
  const auto level = descend(where);
  spend(4 * (1 + module.members.size() + use.arguments.size()), where);  // These take memory too.
  const Context context = context_in(role, home);
  require_arity(module.name, module.parameters.size(), {where, use.arguments, context});
  Scope& parameters = module_scopes_.emplace_back(Scope{&role.members});
  for (std::size_t i = 0; i < use.arguments.size(); ++i) {
    declare(parameters, {&module.parameters[i], Argument{&use.arguments[i], context, true}});
  }
  note_declarations(parameters);
  role.module_parameters.push_back(&parameters);
  expanded_.insert(&module.name);
  const Frame frame{&module.name, &where, frames_.empty() ? nullptr : frames_.back(),
                    frames_.size()};
  {
    const Override outer(frames_, frames_);
    frames_.push_back(&frame);
    take_members(role, module.members, &parameters);
  }
  // Such a member could never be named in its own module.
  for (const Name& parameter : module.parameters) {
    const auto member = role.members.entries.find(parameter.symbols.member);
    if (member != role.members.entries.end() && member->second.home == &parameters) {
      fail_on_duplicate(*member->second.name, parameter);
    }
  }
}

Entry& Checker::parameter_named(const Name& name) {
  const auto found = globals_.entries.find(name.symbols.top_level);
  if (found != globals_.entries.end() &&
      std::holds_alternative<const Parameter*>(found->second.is)) {
    return found->second;
  }
  const std::vector<std::string> declared = names_of(protocol_.parameters);
  std::string listed;
  for (const std::string& other : declared) listed += (listed.empty() ? "" : ", ") + other;
  fail(name.where, fmt::format("the protocol has no parameter '{}'", name.text),
       name.text == "n"
           ? "the network decides the number of nodes, as in ring:5"
           : did_you_mean(name.text, declared,
                          listed.empty() ? "it declares none" : "it declares " + listed));
}

void Checker::check_parameter(const Entry& entry, const Location& use) {
  const auto [finished, fresh] = parameter_finished_.try_emplace(&entry, false);
  if (finished->second) return;
  if (!fresh) {
    fail(use, fmt::format("the parameter '{}' is defined in terms of itself", entry.name->text),
         "give it a value that needs only the network and other parameters");
  }
  const Override site(site_, {Site::Kind::Constant, "a parameter"});
  attempt([&] { expect(integer_type, std::get<const Parameter*>(entry.is)->value, {&globals_}); });
  finished->second = true;
}

void Checker::check_variable(Storage& storage, const Context& context) {
  const Variable& variable = *storage.declaration;
  const Override site(site_, {Site::Kind::Constant, "a type"});
  for (std::size_t i = 0; i < variable.dimensions.size(); ++i) {
    const Type index = storage.dimensions[i] = set_of_values(variable.dimensions[i], context);
    if (variable.channel) require_fit(node_type, index, variable.dimensions[i].where);
    if (index.compound || index.is_optional) {
      fail(variable.dimensions[i].where,
           "an array's indices are integers, booleans, nodes or an enum's members",
           "give each field its own brackets: x[A][B]");
    }
  }
  const Type type = set_of_values(variable.type, context);
  storage.type = variable.channel ? compound_type(Type::Sort::Sequence, {type}) : type;
  if (variable.channel) expect(integer_type, variable.channel->capacity, context);
  site_.subject = "an initial value";
  if (variable.initial) expect(storage.type, *variable.initial, context);
}

void Checker::check_input(const Input& input) {
  const Name& name = input.variable.name;
  if (const auto member = members_.find(name.symbols.member); member != members_.end()) {
    fail_on_duplicate(*member->second.front().second->name, name);
  }
  const bool of_node = input.per == Input::Per::Node;
  Entry* entry = entry_of(globals_, name);
  if (entry == nullptr) return;
  check_variable(std::get<Storage>(entry->is),
                 {&globals_, of_node ? Context::Process::Own : Context::Process::None});
}

void Checker::check_variables(Role& role) {
  for (const Role::Item& item : role.items) {
    const auto* variable = std::get_if<Variable>(item.member);
    Entry* entry = variable == nullptr ? nullptr : entry_of(role.members, variable->name);
    if (entry == nullptr) continue;
    attempt([&] { check_variable(std::get<Storage>(entry->is), context_in(role, item.home)); });
  }
}

void Checker::check_model(const Role& role) {
  rule_names_.insert(role.rule_names.begin(), role.rule_names.end());
  const Loop* own_loop = nullptr;
  std::map<std::string_view, const Name*> own_rules;
  for (const Role::Item& item : role.items) {
    const auto* loop = std::get_if<Loop>(item.member);
    const auto* rule = std::get_if<Rule>(item.member);
    if (loop != nullptr && own_loop != nullptr) {
      fail(loop->where, "a process has only one loop",
           fmt::format("put this code in the loop on line {}", own_loop->where.line));
    }
    if (loop != nullptr) own_loop = loop;
    if (first_loop_ == nullptr) first_loop_ = loop;
    if (first_rule_ == nullptr) first_rule_ = rule;
    if ((loop != nullptr || rule != nullptr) && first_loop_ != nullptr && first_rule_ != nullptr) {
      fail(loop != nullptr ? loop->where : rule->where, "a protocol uses loops or rules, not both",
           fmt::format("there is a {} on line {}: a loop steps by one access, and a rule at once",
                       loop != nullptr ? "rule" : "loop",
                       loop != nullptr ? first_rule_->where.line : first_loop_->where.line));
    }
    const auto* variable = std::get_if<Variable>(item.member);
    if (first_channel_ == nullptr && variable != nullptr && variable->channel)
      first_channel_ = variable;
    if (first_loop_ != nullptr && first_channel_ != nullptr) {
      fail(first_channel_->name.where, "channels go with rules, not with loops",
           fmt::format("write the loop on line {} as rules, or use registers",
                       first_loop_->where.line));
    }
    if (rule == nullptr || rule->name.text.empty()) continue;
    const Name* first = own_rules.try_emplace(rule->name.text, &rule->name).first->second;
    if (first != &rule->name) fail_on_duplicate(rule->name, *first);
  }
}

void Checker::check_code(const Role& role) {
  for (const Role::Item& item : role.items) {
    attempt([&] { check_member(*item.member, context_in(role, item.home)); });
  }
}

void Checker::check_member(const Member& member, const Context& context) {
  if (const auto* loop = std::get_if<Loop>(&member)) {
    const Override site(site_, {Site::Kind::Loop});
    check_cycle(loop->body, loop->where, context);
  } else if (const auto* rule = std::get_if<Rule>(&member)) {
    note_declaration(rule->name, Entity::Rule);
    const Override site(site_, {Site::Kind::Rule});
    const Binding binding(*this, rule->binders, context);
    attempt([&] { expect(boolean_type, rule->guard, binding.context()); });
    check_block(rule->body, binding.context());
  } else if (const auto* receive = std::get_if<Receive>(&member)) {
    if (!note_formal(receive->channel, context)) note_by_name(receive->channel, Entity::Channel);
    check_receive(*receive, context);
  } else if (const auto* priority = std::get_if<Priority>(&member)) {
    for (const std::vector<Name>& level : priority->levels) {
      for (const Name& name : level) note_by_name(name, Entity::Rule);
    }
    check_priority(*priority, *context.role);
  }
}

void Checker::check_uncalled_members(const Role& role) {
  for (const auto& entry : role.members.entries) check_uncalled(entry.second, &role);
  for (const Scope* parameters : role.module_parameters)
    attempt([&] { check_unused(*parameters); });
}

void Checker::check_uncalled(const Entry& entry, const Role* role) {
  if (expanded_.insert(entry.name).second) attempt([&] { check_alone(entry, role); });
}

void Checker::check_alone(const Entry& entry, const Role* role) {
  Scope parameters{entry.home};
  const Context context{&parameters, Context::Process::Own, role};
  if (const auto* definition = std::get_if<const Definition*>(&entry.is)) {
    declare_unknown(parameters, (*definition)->parameters);
    note_use(entry.name->where, entry);
    note_type(entry.name->where, (*definition)->is_type
                                     ? set_of(set((*definition)->body, context))
                                     : meaning((*definition)->body, context, Allow::Choice));
  } else if (const auto* procedure = std::get_if<const Procedure*>(&entry.is)) {
    declare_unknown(parameters, (*procedure)->parameters);
    check_block((*procedure)->body, context);
  } else if (const auto* observer = std::get_if<const Observer*>(&entry.is)) {
    declare_unknown(parameters, (*observer)->parameters);
    check_observer(**observer, {&parameters});
  } else if (const auto* module = std::get_if<const Module*>(&entry.is)) {
    const Override detached(detached_, true);
    Role host{{&globals_, true}};
    const Override<const Role*> hosted(host_, &host);
    parameters.parent = &host.members;
    declare_unknown(parameters, (*module)->parameters);
    take_members(host, (*module)->members, &parameters);
    check_variables(host);
    check_code(host);
    check_uncalled_members(host);
    note_declarations(host.members);
  }
  note_declarations(parameters);
}

}  // namespace stabcheck::syntax::check
