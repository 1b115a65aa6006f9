// What only the type checker can tell an editor: the type of each name, which roles' members it
// means, and which names could be written at the probe. Without a record, none of this runs.
#include <algorithm>

#include "language/check/names.hpp"
#include "language/check/notes.hpp"
#include "language/check/wording.hpp"

namespace stabcheck::syntax::check {
namespace {

std::string describe_fully(const State& state, const Meaning& meaning) {
  if (meaning.is_temporal()) return describe(state, meaning);
  const Type type = type_of(meaning);
  if (meaning.shape == Shape::Unknown || is_unknown(type)) return {};
  std::string text = describe(state, type) + (type.is_optional ? " or none" : "");
  if (meaning.shape != Shape::Place) return text;
  for (std::size_t i = meaning.indices; i < meaning.storage->dimensions.size(); ++i) {
    text += (i == meaning.indices ? ", indexed by " : " and by ") +
            describe(state, meaning.storage->dimensions[i]);
  }
  return text;
}

void offer(const State& state, const Entry& entry) {
  if (!is_hole(entry.name->text))
    state.record->offers.try_emplace(entry.name->text, entry.name->where);
}

template <typename Fits>
void offer_builtins(const State& state, const Fits& fits) {
  for (const std::string& name : builtin_names()) {
    const std::optional<Builtin> builtin =
        builtin_named(state, top_level_name({name}, state.protocol));
    if (builtin && fits(*builtin)) state.record->offers.try_emplace(name);
  }
}

}  // namespace

bool records(const State& state, const Location& where) {
  return state.record != nullptr &&
         std::ranges::find(state.protocol.files, where.file) != state.protocol.files.end();
}

void note_type(const State& state, const Location& where, const Meaning& meaning) {
  constexpr std::size_t most_types = 4;
  if (state.record == nullptr || state.record->types[where].size() == most_types) return;
  if (std::string type = describe_fully(state, meaning); !type.empty())
    state.record->types[where].insert(std::move(type));
}

void note_member(const State& state, const Name& name, const Entry* entry) {
  if (state.record == nullptr || !name.symbols.member) return;
  auto& declarations = state.record->members[name.where];
  if (!declarations) declarations = std::make_shared<std::set<Location>>();
  if (entry != nullptr) declarations->insert(entry->name->where);
}

void note_selection(const State& state, const Meaning& owner, const Name& name) {
  if (state.record == nullptr) return;
  if (owner.shape == Shape::Set || owner.type.sort != Type::Sort::Tuple) {
    if (name.text == probe) offer_members(state, !owner.is_self);
    return;
  }
  state.record->fields.insert(name.where);
  const std::vector<std::string>& fields = owner.type.compound->fields;
  if (name.text == probe) state.record->offered_fields.insert(fields.begin(), fields.end());
}

void offer_in_scope(const State& state, const Context& context) {
  for (const Scope* scope = context.scope; scope != nullptr; scope = scope->parent) {
    for (const auto& [symbol, entry] : scope->entries) {
      if (!std::holds_alternative<const Module*>(entry.is)) offer(state, entry);
    }
  }
  offer_builtins(state, [&](Builtin builtin) {
    if (builtin == Builtin::Value) return state.site.event_value.has_value();
    return !is_process_fact(builtin) || context.process != Context::Process::None;
  });
}

void offer_members(const State& state, bool of_another) {
  const auto offer_readable = [&](const Entry& entry, bool is_member) {
    if (const auto* storage = std::get_if<Storage>(&entry.is)) {
      const bool is_hidden =
          storage->kind == Storage::Kind::Private && of_another && state.site.is_process();
      if (is_member ? !is_hidden : storage->of_process) offer(state, entry);
    } else if (const auto* definition = std::get_if<const Definition*>(&entry.is)) {
      if (!(*definition)->is_type) offer(state, entry);
    }
  };
  for (const auto& entry : state.members) offer_readable(*entry.second.front().second, true);
  if (state.host != nullptr) {
    for (const auto& entry : state.host->members.entries) offer_readable(entry.second, true);
  }
  for (const auto& entry : state.globals.entries) offer_readable(entry.second, false);
  offer_builtins(
      state, [](Builtin builtin) { return is_process_fact(builtin) && builtin != Builtin::Self; });
}

}  // namespace stabcheck::syntax::check
