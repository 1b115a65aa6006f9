// Sending, receiving, and the priorities among rules.
#include "language/check/declarations.hpp"
#include "language/check/expressions.hpp"
#include "language/check/names.hpp"
#include "language/check/statements.hpp"
#include "language/check/wording.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {

void check_send(State& state, const Statement& statement, const Context& context) {
  if (state.site.kind != Site::Kind::Rule && state.site.kind != Site::Kind::Uncalled) {
    state.errors.fail(statement.where, "only a rule or a 'receive' can send",
                      "a loop uses registers, and an observer only watches");
  }
  const Expression& name = statement.target.operands[0];
  const Meaning channel = meaning(state, name, context);
  const bool is_known = channel.shape != Shape::Unknown;
  if (is_known &&
      (channel.shape != Shape::Place || channel.storage->kind != Storage::Kind::Channel ||
       channel.indices != 0 || channel.owner != Meaning::Owner::Own)) {
    fail_wanting(state, "a channel of this process", channel, name.where,
                 "declare it in the sender: channel C[neighbours]: T capacity 2");
  }
  expect(state, node_type, statement.target.operands[1], context);
  expect(state, is_known ? channel.type.parts().front() : Type{}, statement.value, context);
}

void check_receive(State& state, const Receive& receive, const Context& context) {
  const Override site(state.site, {Site::Kind::Rule});
  Type message;
  const Name& name =
      state.is_detached ? state.unknown_name : member_name(state, receive.channel, context);
  if (&name != &state.unknown_name) {
    const Meaning channel =
        state.members.contains(name.symbols.member) ? bare_register(state, name) : Meaning{};
    if (channel.shape != Shape::Place || channel.storage->kind != Storage::Kind::Channel) {
      state.errors.fail_missing(
          {name.text, receive.channel.where}, "no process has a channel '{}'",
          fmt::format("declare it in the sender: channel {}[neighbours]: T capacity 2", name.text));
    }
    message = channel.type.parts().front();
  }
  const std::size_t count = receive.message.size();
  const bool splits = count > 1 && !is_unknown(message);
  if (splits && (message.sort != Type::Sort::Tuple || message.parts().size() != count)) {
    state.errors.fail(receive.message[1].where,
                      fmt::format("a message of '{}' is {}, not {} fields", name.text,
                                  describe(state, message), count),
                      "give one name to the whole message, or one to each field of a tuple",
                      name.text);
  }
  Scope names{context.scope};
  for (std::size_t i = 0; i < count; ++i) {
    declare(state, names, {&receive.message[i], value_of(splits ? message.parts()[i] : message)});
  }
  declare(state, names, {&receive.sender, value_of(node_type)});
  check_block(state, receive.body, within(names, context));
}

void check_priority(State& state, const Priority& priority, const Role& role) {
  for (const std::vector<Name>& level : priority.levels) {
    for (const Name& name : level) {
      // A module may rank the rules of the process that will use it.
      if (state.is_detached || role.rule_names.contains(name.text)) continue;
      state.errors.fail_missing(
          name, "this process has no rule or module '{}'",
          did_you_mean(name.text, {role.rule_names.begin(), role.rule_names.end()},
                       "name a rule with rule name: guard -> ..., or take in a module with 'use'"));
    }
  }
}

}  // namespace stabcheck::syntax::check
