// What the checker tells an editor: which declaration each name stands for, its type, and which
// names could be written at the probe. Without a record, none of this runs.
#include <fmt/format.h>

#include <algorithm>

#include "language/check/checker.hpp"
#include "language/draft.hpp"
#include "language/walk.hpp"
#include "support/text.hpp"

namespace stabcheck::syntax::check {
namespace {

Entity entity_of_storage(const Storage& storage) {
  switch (storage.kind) {
    case Storage::Kind::Register: return Entity::Register;
    case Storage::Kind::Input: return Entity::Input;
    case Storage::Kind::Channel: return Entity::Channel;
    default: return Entity::Variable;
  }
}

Entity entity_of(const Entry& entry) {
  if (const auto* storage = std::get_if<Storage>(&entry.is)) return entity_of_storage(*storage);
  if (const auto* definition = std::get_if<const Definition*>(&entry.is)) {
    return (*definition)->is_type ? Entity::Type : Entity::Definition;
  }
  if (const auto* known = std::get_if<Meaning>(&entry.is)) {
    if (entry.home != nullptr) return Entity::EnumMember;
    return known->shape == Meaning::Shape::Unknown ? Entity::Formal : Entity::Bound;
  }
  if (std::holds_alternative<Argument>(entry.is)) return Entity::Formal;
  if (std::holds_alternative<const Parameter*>(entry.is)) return Entity::Parameter;
  if (std::holds_alternative<const Procedure*>(entry.is)) return Entity::Procedure;
  return std::holds_alternative<const Module*>(entry.is) ? Entity::Module : Entity::Observer;
}

/// The place of `name`, which is the first word of `where`.
Location first_word(Location where, const std::string& name) {
  where.length = std::min(where.length, static_cast<std::uint32_t>(count_characters(name)));
  return where;
}

}  // namespace

// A value that `with` gives is parsed apart from its file, and has no place in it.
bool Checker::records(const Location& where) const {
  return record_ != nullptr &&
         std::ranges::find(protocol_.files, where.file) != protocol_.files.end();
}

std::string Checker::describe_fully(const Meaning& meaning) const {
  if (meaning.shape == Shape::Event || meaning.shape == Shape::Observer) return describe(meaning);
  const Type type = type_of(meaning);
  if (meaning.shape == Shape::Unknown || is_unknown(type)) return {};
  std::string text = describe(type) + (type.is_optional ? " or none" : "");
  if (meaning.shape != Shape::Place) return text;
  for (std::size_t i = meaning.indices; i < meaning.storage->dimensions.size(); ++i) {
    text += (i == meaning.indices ? ", indexed by " : " and by ") +
            describe(meaning.storage->dimensions[i]);
  }
  return text;
}

void Checker::note_use(const Location& use, const Entry& entry) const {
  if (records(use)) record_->link(use, entry.name->where, entity_of(entry), entry.name->text);
}

/// Whether `name` is a parameter, as one after a dot, `at` or `fires` may be.
bool Checker::note_formal(const Name& name, const Context& context) const {
  const Entry* entry = local_entry(name, context);
  const bool is_formal = entry != nullptr && name.symbols.bare.kind() == Symbol::Kind::Formal;
  if (is_formal) note_use(name.where, *entry);
  return is_formal;
}

void Checker::note_builtin(const Name& name) const {
  if (records(name.where)) record_->names.try_emplace(name.where, Occurrence{.name = name.text});
}

void Checker::note_type(const Location& where, const Meaning& meaning) const {
  constexpr std::size_t most_types = 4;
  if (record_ == nullptr) return;
  const auto found = record_->names.find(where);
  if (found == record_->names.end() || found->second.types.size() == most_types) return;
  if (std::string type = describe_fully(meaning); !type.empty()) {
    found->second.types.insert(std::move(type));
  }
}

void Checker::note_members(const Name& name) const {
  const auto found = members_.find(name.symbols.member);
  if (found == members_.end()) return;
  for (const auto& entry : found->second) note_use(name.where, *entry.second);
}

void Checker::note_declarations(const Scope& scope) const {
  if (record_ == nullptr) return;
  for (const auto& [symbol, entry] : scope.entries) {
    if (is_hole(entry.name->text)) continue;
    note_use(entry.name->where, entry);
    if (const auto* storage = std::get_if<Storage>(&entry.is)) {
      note_type(entry.name->where, {Shape::Place, storage->type, false, storage});
    } else if (const auto* known = std::get_if<Meaning>(&entry.is)) {
      note_type(entry.name->where, *known);
    } else if (const auto* parameter = std::get_if<const Parameter*>(&entry.is)) {
      record_->names[entry.name->where].types = {(*parameter)->is_probability ? "a probability"
                                                                              : "an integer"};
    }
  }
}

void Checker::note_by_name(const Name& name, Entity entity) {
  if (records(name.where)) named_later_.emplace(name.where, entity, name.text);
}

void Checker::note_declaration(const Name& name, Entity entity) const {
  if (!name.text.empty() && records(name.where)) {
    record_->link(name.where, name.where, entity, name.text);
  }
}

// Labels, rules and properties have no scopes: each stands for all of its name. A field stands for
// those of its name in the tuples that are written out, since types keep no places.
void Checker::finish_record() {
  note_declarations(globals_);
  for (const Role& role : roles_) note_declarations(role.members);
  for (const Property& property : protocol_.properties) {
    note_declaration(property.name, Entity::Property);
  }
  for (const Lemma& lemma : protocol_.lemmas) {
    note_declaration(lemma.name, Entity::Lemma);
    for (const Name& served : lemma.properties) note_by_name(served, Entity::Property);
  }
  for (const ExpectBlock& block : protocol_.expectations) {
    for (const Expectation& it : block.expectations) {
      note_by_name({it.property, first_word(it.where, it.property)}, Entity::Property);
    }
    for (const ExpectBlock::Setting& it : block.settings) {
      note_by_name({it.parameter, first_word(it.where, it.parameter)}, Entity::Parameter);
    }
  }
  for_each_expression(protocol_, [&](const Expression& expression) {
    for (const Name& field : expression.fields) note_declaration(field, Entity::Field);
  });
  std::map<std::pair<Entity, std::string>, std::vector<Location>> declared;
  for (const auto& [where, occurrence] : record_->names) {
    if (!occurrence.declarations.contains(where)) continue;
    declared[{occurrence.entity, occurrence.name}].push_back(where);
  }
  std::size_t links = 0;
  for (const auto& [where, entity, name] : named_later_) {
    // A module's name stands for its rules. Where no process is known, any module's member will do.
    const std::vector<Entity> sought =
        entity == Entity::Rule ? std::vector{Entity::Rule, Entity::Module}
        : entity == Entity::Register
            ? std::vector{Entity::Register, Entity::Channel, Entity::Variable, Entity::Definition}
            : std::vector{entity};
    for (const Entity kind : sought) {
      for (const Location& declaration : declared[{kind, name}]) {
        constexpr std::size_t most_links = 200'000;  // There can be uses times declarations.
        if (++links > most_links) return;
        record_->link(where, declaration, kind, name);
      }
    }
  }
}

void Checker::offer(const Entry& entry) const {
  const Name& name = *entry.name;
  if (is_hole(name.text)) return;
  record_->offers.try_emplace(name.text, Occurrence{entity_of(entry), name.text, {name.where}});
}

void Checker::offer_in_scope(const Context& context) const {
  for (const Scope* scope = context.scope; scope != nullptr; scope = scope->parent) {
    note_declarations(*scope);
    for (const auto& [symbol, entry] : scope->entries) {
      if (!std::holds_alternative<const Module*>(entry.is)) offer(entry);
    }
  }
  for (const std::string& name : builtin_names()) {
    const std::optional<Builtin> builtin = builtin_named(top_level_name({name}, protocol_));
    if (!builtin || (is_process_fact(*builtin) && context.process == Context::Process::None) ||
        (builtin == Builtin::Value && !site_.event_value)) {
      continue;
    }
    record_->offers.try_emplace(name, Occurrence{.name = name});
  }
}

void Checker::offer_members(bool of_another) const {
  const bool in_process = site_.kind == Site::Kind::Loop || site_.kind == Site::Kind::Rule;
  const auto offer_visible = [&](const Entry& entry) {
    const Entity entity = entity_of(entry);
    if (entity == Entity::Procedure || entity == Entity::Type) return;
    if (entity != Entity::Variable || !in_process || !of_another) offer(entry);
  };
  for (const auto& entry : members_) offer_visible(*entry.second.front().second);
  if (host_ != nullptr) {
    for (const auto& entry : host_->members.entries) offer_visible(entry.second);
  }
  for (const auto& [symbol, entry] : globals_.entries) {
    const auto* storage = std::get_if<Storage>(&entry.is);
    if (storage != nullptr ? storage->of_process : entity_of(entry) == Entity::Definition) {
      offer(entry);
    }
  }
  for (const std::string& name : builtin_names()) {
    const std::optional<Builtin> builtin = builtin_named(top_level_name({name}, protocol_));
    if (builtin && is_process_fact(*builtin) && builtin != Builtin::Self) {
      record_->offers.try_emplace(name, Occurrence{.name = name});
    }
  }
}

}  // namespace stabcheck::syntax::check
