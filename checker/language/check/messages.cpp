// Sending, receiving, and the priorities among rules.
#include <fmt/format.h>

#include "language/check/checker.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {

void Checker::check_send(const Statement& statement, const Context& context) {
  if (site_.kind != Site::Kind::Rule && site_.kind != Site::Kind::Uncalled) {
    fail(statement.where, "only a rule or a 'receive' can send",
         "a loop uses registers, and an observer only watches");
  }
  const Expression& name = statement.target.operands[0];
  const Meaning channel = meaning(name, context);
  const bool is_known = channel.shape != Shape::Unknown;
  if (is_known &&
      (channel.shape != Shape::Place || channel.storage->kind != Storage::Kind::Channel ||
       channel.indices != 0 || channel.owner != Meaning::Owner::Own)) {
    fail_wanting("a channel of this process", channel, name.where,
                 "declare it in the sender: channel C[neighbours]: T capacity 2");
  }
  expect(node_type, statement.target.operands[1], context);
  expect(is_known ? channel.type.parts().front() : Type{}, statement.value, context);
}

void Checker::check_receive(const Receive& receive, const Context& context) {
  const Override site(site_, {Site::Kind::Rule});
  Type message;
  const Name& name = detached_ ? unknown_name_ : member_name(receive.channel, context);
  if (&name != &unknown_name_) {
    const Meaning channel =
        members_.contains(name.symbols.member) ? bare_register(name) : Meaning{};
    if (channel.shape != Shape::Place || channel.storage->kind != Storage::Kind::Channel) {
      fail(
          receive.channel.where, fmt::format("no process has a channel '{}'", name.text),
          fmt::format("declare it in the sender: channel {}[neighbours]: T capacity 2", name.text));
    }
    message = channel.type.parts().front();
  }
  const std::size_t count = receive.message.size();
  const bool splits = count > 1 && !is_unknown(message);
  if (splits && (message.sort != Type::Sort::Tuple || message.parts().size() != count)) {
    fail(receive.message[1].where,
         fmt::format("a message of '{}' is {}, not {} fields", name.text, describe(message), count),
         "give one name to the whole message, or one to each field of a tuple");
  }
  Scope names{context.scope};
  for (std::size_t i = 0; i < count; ++i) {
    declare(names, {&receive.message[i], value_of(splits ? message.parts()[i] : message)});
  }
  declare(names, {&receive.sender, value_of(node_type)});
  Context inside = context;
  inside.scope = &names;
  check_block(receive.body, inside);
}

void Checker::check_priority(const Priority& priority, const Role& role) {
  for (const std::vector<Name>& level : priority.levels) {
    for (const Name& name : level) {
      // A module may rank the rules of the process that will use it.
      if (detached_ || role.rule_names.contains(name.text)) continue;
      fail(
          name.where, fmt::format("this process has no rule or module '{}'", name.text),
          did_you_mean(name.text, {role.rule_names.begin(), role.rule_names.end()},
                       "name a rule with rule name: guard -> ..., or take in a module with 'use'"));
    }
  }
}

}  // namespace stabcheck::syntax::check
