// The resolver has written each name's symbols into the tree, so one walk finds where each symbol
// is declared, and a second gives each use the declarations of its symbol.
#include "lsp/names.hpp"

#include <algorithm>

#include "language/resolve.hpp"
#include "language/walk.hpp"
#include "support/text.hpp"

namespace stabcheck::lsp {
namespace {

using syntax::Entity;
using syntax::Name;
using syntax::Symbol;

Entity entity_of(const syntax::Definition& it) {
  return it.is_type ? Entity::Type : Entity::Definition;
}
Entity entity_of(const syntax::Procedure& /*it*/) { return Entity::Procedure; }
Entity entity_of(const syntax::Variable& it) {
  if (it.channel) return Entity::Channel;
  return it.is_register ? Entity::Register : Entity::Variable;
}

/// An expect block keeps only the place of a whole setting or expectation, which starts with
/// `text`.
Name leading_name(const std::string& text, Location where) {
  where.length = std::min(where.length, static_cast<std::uint32_t>(count_characters(text)));
  return {text, std::move(where)};
}

class Indexer {
 public:
  explicit Indexer(const syntax::Inspection& inspection)
      : protocol_(inspection.protocol), record_(inspection.record) {
    for (const auto& [name, file] : inspection.imports) {
      add(name, {Entity::File}).declarations->insert({file, 1, 1, 0});
    }
    find_declarations();
    find_uses();
    for (const auto& [where, types] : record_.types) {
      if (const auto found = index.find(where); found != index.end()) found->second.types = types;
    }
  }

  NameIndex index;

 private:
  /// The first meaning that a name is given stands.
  Occurrence& add(const Name& name, Occurrence meaning) {
    meaning.name = name.text;
    return index.try_emplace(name.where, std::move(meaning)).first->second;
  }

  /// Adds `name` to the declarations of `meaning`, which is what its uses will mean.
  void declare(const Name& name, Entity entity, Occurrence& meaning) {
    if (name.text.empty() || syntax::is_hole(name.text)) return;
    add(name, {entity}).declarations->insert(name.where);
    if (meaning.declarations->empty()) meaning.entity = entity;
    meaning.declarations->insert(name.where);
  }

  void declare_unscoped(const Name& name, Entity entity) {
    declare(name, entity, unscoped_[{entity, name.text}]);
  }

  void declare_symbol(const Name& name, Symbol::Kind kind) {
    const auto as = [&](Entity entity) { declare(name, entity, symbols_[name.symbols.bare]); };
    switch (kind) {
      case Symbol::Kind::Bound: return as(Entity::Bound);
      case Symbol::Kind::Formal: return as(Entity::Formal);
      case Symbol::Kind::Memory: return as(Entity::Variable);
      case Symbol::Kind::Procedure: return as(Entity::Procedure);
      case Symbol::Kind::Observer: return as(Entity::Observer);
      case Symbol::Kind::Input: return as(Entity::Input);
      case Symbol::Kind::EnumMember: return as(Entity::EnumMember);
      case Symbol::Kind::Field: return declare(name, Entity::Field, symbols_[name.symbols.field]);
      case Symbol::Kind::Label: return declare_unscoped(name, Entity::Label);
      case Symbol::Kind::Parameter:
        declare_unscoped(name, Entity::Parameter);
        return as(Entity::Parameter);
      case Symbol::Kind::Module:  // Its name also stands for its rules.
        declare(name, Entity::Module, unscoped_[{Entity::Rule, name.text}]);
        return as(Entity::Module);
      default: return;  // Only the declaration itself tells what it is.
    }
  }

  template <typename Visit>
  void visit_members(const Visit& visit) const {
    const auto visit_in = [&](const auto& blocks) {
      for (const auto& block : blocks) {
        for (const syntax::Member& member : block.members) std::visit(visit, member);
      }
    };
    visit_in(protocol_.processes);
    visit_in(protocol_.modules);
  }

  void find_declarations() {
    const auto declare_named = [this]<typename Code>(const Code& it) {
      if constexpr (std::is_same_v<Code, syntax::Rule>) {
        declare_unscoped(it.name, Entity::Rule);
      } else if constexpr (requires { it.name; }) {
        declare(it.name, entity_of(it), symbols_[it.name.symbols.bare]);
      }
    };
    visit_members(declare_named);
    std::ranges::for_each(protocol_.definitions, declare_named);
    for (const auto& it : protocol_.properties) declare_unscoped(it.name, Entity::Property);
    for (const auto& it : protocol_.lemmas) declare_unscoped(it.name, Entity::Lemma);
    struct : syntax::Visitor {
      void declare(const Name& name, Symbol::Kind kind) const {
        indexer->declare_symbol(name, kind);
      }
      Indexer* indexer;
    } visitor{{}, this};
    syntax::Walk{visitor}(protocol_);
  }

  /// Each `use_` function tries one reading of a name, and returns whether the name has a meaning.
  bool use_symbol(const Name& name, Symbol symbol) {
    const auto found = symbols_.find(symbol);
    if (symbol.kind() == Symbol::Kind::Builtin) add(name, {});
    if (symbol && found != symbols_.end() && !syntax::is_hole(name.text)) add(name, found->second);
    return index.contains(name.where);
  }

  bool use_unscoped(const Name& name, Entity entity) {
    const auto found = unscoped_.find({entity, name.text});
    if (found != unscoped_.end() && !syntax::is_hole(name.text)) add(name, found->second);
    return index.contains(name.where);
  }

  /// After `.`, `at` or `fires`, a formal parameter stands for the name that is passed for it.
  bool use_formal(const Name& name) {
    return name.symbols.bare.kind() == Symbol::Kind::Formal && use_symbol(name, name.symbols.bare);
  }

  /// Which of a member's declarations apply depends on the role, which the type checker knows.
  bool use_as_checked(const Name& name) {
    const auto found = record_.members.find(name.where);
    if (found == record_.members.end() || syntax::is_hole(name.text)) return false;
    const auto& places = found->second;
    add(name, {places->empty() ? Entity::Builtin : index[*places->begin()].entity, {}, places});
    return true;
  }

  /// A name that means nothing by itself may be an argument, which the callee takes as a member, a
  /// rule or a label.
  bool use_bare(const Name& name) {
    return use_as_checked(name) || use_symbol(name, name.symbols.bare) ||
           use_symbol(name, name.symbols.member) || use_unscoped(name, Entity::Rule) ||
           use_unscoped(name, Entity::Label);
  }

  bool use_after_dot(const Name& name) {
    if (record_.fields.contains(name.where)) return use_symbol(name, name.symbols.field);
    return use_as_checked(name) || use_formal(name) || use_symbol(name, name.symbols.member) ||
           use_symbol(name, of_node(name)) || use_symbol(name, name.symbols.field);
  }

  void use_in(const syntax::Expression& it) {
    using Kind = syntax::Expression::Kind;
    const bool names_rule =
        it.kind == Kind::Call && it.operands.size() == 3 &&
        builtin_of(it.operands[0].name.symbols.bare) == syntax::Builtin::Enabled;
    const Name& name = names_rule ? it.operands[2].name : it.name;
    if (it.kind == Kind::Name) use_bare(name);
    if (it.kind == Kind::Member) use_after_dot(name);
    if ((names_rule || it.kind == Kind::Fires || it.kind == Kind::At) && !use_formal(name)) {
      use_unscoped(name, it.kind == Kind::At ? Entity::Label : Entity::Rule);
    }
  }

  void find_uses() {
    syntax::for_each_expression(protocol_, [this](const auto& it) { use_in(it); });
    visit_members([this]<typename Code>(const Code& it) {
      if constexpr (std::is_same_v<Code, syntax::Use>)
        use_symbol(it.module, it.module.symbols.top_level);
      if constexpr (std::is_same_v<Code, syntax::Receive>) use_bare(it.channel);
      if constexpr (std::is_same_v<Code, syntax::Priority>) {
        for (const std::vector<Name>& level : it.levels) {
          for (const Name& name : level) use_unscoped(name, Entity::Rule);
        }
      }
    });
    for (const syntax::Lemma& lemma : protocol_.lemmas) {
      for (const Name& served : lemma.properties) use_unscoped(served, Entity::Property);
    }
    for (const ExpectBlock& block : protocol_.expectations) {
      for (const Expectation& it : block.expectations) {
        use_unscoped(leading_name(it.property, it.where), Entity::Property);
      }
      for (const ExpectBlock::Setting& it : block.settings) {
        use_unscoped(leading_name(it.parameter, it.where), Entity::Parameter);
      }
    }
  }

  const Protocol& protocol_;
  const syntax::Record& record_;
  std::map<Symbol, Occurrence> symbols_;
  /// What no scope can hide, and may have no symbol: properties, the parameters in an expect block,
  /// and rules and labels, which have one only if a process leads to them.
  std::map<std::pair<Entity, std::string>, Occurrence> unscoped_;
};

}  // namespace

NameIndex index_names(const syntax::Inspection& inspection) { return Indexer(inspection).index; }

}  // namespace stabcheck::lsp
