// The one place where a name is looked up by its spelling. It means the first of: the nearest
// binder, formal parameter or observer's variable; a member, in the code of a process or a module;
// a top-level declaration or enum member; a built-in.
#include "language/resolve.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "language/walk.hpp"

namespace stabcheck::syntax {

struct SymbolTable {
  /// Every spelling but those that are declared only locally. `bare` is not set.
  std::map<std::string, Symbols, std::less<>> by_spelling;
  std::uint32_t locals = 0;       ///< How many indices the local symbols have taken.
  std::uint64_t fingerprint = 0;  ///< Of the protocol, once it was resolved.
};

namespace {

/// Finds the top-level declarations, the members and the fields.
class Declarations : public Visitor {
 public:
  explicit Declarations(SymbolTable& table) : table_(table) {}

  void declare(const Name& name, Symbol::Kind kind) {
    if (kind == Symbol::Kind::Member) table_.by_spelling[name.text].member = {kind, 0};
    if (kind == Symbol::Kind::Field) table_.by_spelling[name.text].field = {kind, 0};
    if (kind < Symbol::Kind::Parameter) return;
    const Symbol symbol{kind, counts_[kind]++};
    Symbol& holder = table_.by_spelling[name.text].top_level;
    // An enum's member wins a clash, since an enum finds its type through its first member.
    if (!holder || kind == Symbol::Kind::EnumMember) holder = symbol;
  }

 private:
  SymbolTable& table_;
  std::map<Symbol::Kind, std::uint32_t> counts_;
};

/// Finds the labels and the rules of the process blocks, and of the modules and procedures that
/// those lead to. Unused imported code is left out, since an argument that is spelt like one of
/// its labels would otherwise be taken for that label.
class LabelsAndRules : public Visitor {
 public:
  explicit LabelsAndRules(SymbolTable& table) : table_(table) {}

  void search(const Protocol& protocol) {
    Walk{*this}(protocol.processes);
    while (!pending_.empty()) {
      const Symbol next = pending_.back();
      pending_.pop_back();
      if (next.kind() == Symbol::Kind::Module) Walk{*this}(protocol.modules[next.index()]);
      if (next.kind() == Symbol::Kind::Procedure) Walk{*this}(protocol.procedures[next.index()]);
    }
  }

  void use(const Name& name) {
    const auto found = table_.by_spelling.find(name.text);
    if (found == table_.by_spelling.end()) return;
    const Symbol symbol = found->second.top_level;
    if (seen_.insert(symbol).second) pending_.push_back(symbol);
  }

  void declare(const Name& name, Symbol::Kind kind) {
    if (kind == Symbol::Kind::Label) table_.by_spelling[name.text].label = {kind, 0};
    if (kind != Symbol::Kind::Rule) return;
    table_.by_spelling[name.text].rule = {kind, 0};
    use(name);  // It may be the name of a module.
  }

 private:
  SymbolTable& table_;
  std::set<Symbol> seen_;
  std::vector<Symbol> pending_;
};

SymbolTable table_of(const Protocol& protocol) {
  SymbolTable table;
  Declarations declarations(table);
  Walk{declarations}(protocol);
  LabelsAndRules(table).search(protocol);
  for (const std::string& spelling : builtin_names()) {
    const Builtin builtin = *find_builtin(spelling);
    Symbols& symbols = table.by_spelling[spelling];
    if (yields_to_members(builtin) && symbols.member) continue;
    symbols.builtin = {Symbol::Kind::Builtin, static_cast<std::uint32_t>(builtin)};
  }
  std::uint32_t rank = 0;
  for (auto& [spelling, it] : table.by_spelling) {
    for (Symbol* shared : {&it.member, &it.label, &it.rule, &it.field}) {
      if (*shared) *shared = {shared->kind(), rank};
    }
    ++rank;
  }
  return table;
}

class Resolver : public Visitor {
 public:
  explicit Resolver(const SymbolTable& table) : table_(table), locals_(table.locals) {}

  void use(Name& name) {
    look_up(name);
    if (sees_members_ && name.symbols.member) name.symbols.bare = name.symbols.member;
    const auto local = visible_.find(name.text);
    if (local != visible_.end() && local->second.symbol) name.symbols.bare = local->second.symbol;
  }

  void declare(Name& name, Symbol::Kind kind) {
    look_up(name);
    if (kind == Symbol::Kind::Member) name.symbols.bare = name.symbols.member;
    if (!Symbol(kind, 0).is_local()) return;
    Local& local = visible_[name.text];
    // An observer's variable may not hide even the observer's parameter.
    const bool clashes =
        local.symbol && (local.depth == scopes_.size() || kind == Symbol::Kind::Memory);
    if (!clashes) {
      scopes_.back().emplace_back(&local, local);
      local = {{kind, locals_++}, scopes_.size()};
    }
    name.symbols.bare = local.symbol;
  }

  void open_scope() { scopes_.emplace_back(); }

  void close_scope() {
    for (const auto& [place, hidden] : scopes_.back()) *place = hidden;
    scopes_.pop_back();
  }

  void see_members(bool are_seen) { sees_members_ = are_seen; }
  [[nodiscard]] std::uint32_t locals() const { return locals_; }

 private:
  struct Local {
    Symbol symbol;
    std::size_t depth = 0;
  };

  void look_up(Name& name) const {
    const auto found = table_.by_spelling.find(name.text);
    name.symbols = found == table_.by_spelling.end() ? Symbols{} : found->second;
    name.symbols.bare = name.symbols.outside();
  }

  const SymbolTable& table_;
  std::uint32_t locals_;
  std::map<std::string_view, Local> visible_;
  /// For each open scope, what its declarations have hidden.
  std::vector<std::vector<std::pair<Local*, Local>>> scopes_;
  bool sees_members_ = false;
};

/// A hash of all that the resolver is told, and of what it wrote.
std::uint64_t fingerprint_of(const Protocol& protocol) {
  struct : Visitor {
    void add(std::uint64_t word) { hash = (hash ^ hash >> 29U ^ word) * 0x9E3779B97F4A7C15U; }
    void use(const Name& name) {
      for (const char letter : name.text) add(static_cast<unsigned char>(letter));
      const Symbols& it = name.symbols;
      for (const Symbol symbol : {it.bare, it.member, it.label, it.rule, it.top_level}) {
        add(symbol.code());
      }
    }
    void declare(const Name& name, Symbol::Kind kind) {
      add(256 + static_cast<std::uint64_t>(kind));
      use(name);
    }
    void open_scope() { add(512); }
    void close_scope() { add(513); }
    void see_members(bool are_seen) { add(are_seen ? 514 : 515); }
    std::uint64_t hash = 0;
  } visitor;
  Walk{visitor}(protocol);
  return visitor.hash;
}

}  // namespace

void resolve(Protocol& protocol) {
  SymbolTable table = table_of(protocol);
  Resolver resolver(table);
  Walk{resolver}(protocol);
  table.locals = resolver.locals();
  table.fingerprint = fingerprint_of(protocol);
  protocol.symbols = std::make_shared<const SymbolTable>(std::move(table));
}

void resolve(Expression& expression, const Protocol& protocol) {
  Resolver resolver(*protocol.symbols);
  Walk{resolver}(expression);
}

Name top_level_name(Name name, const Protocol& protocol) {
  Resolver(*protocol.symbols).use(name);
  return name;
}

const Protocol& resolved(const Protocol& protocol, std::optional<Protocol>& spare) {
  if (protocol.symbols && protocol.symbols->fingerprint == fingerprint_of(protocol)) {
    return protocol;
  }
  resolve(spare.emplace(protocol));
  return *spare;
}

const Module& module_of(const Protocol& protocol, const Use& use) {
  const Symbol symbol = use.module.symbols.top_level;
  if (symbol.kind() == Symbol::Kind::Module &&
      protocol.modules[symbol.index()].parameters.size() == use.arguments.size()) {
    return protocol.modules[symbol.index()];
  }
  throw InputError(use.module.where, fmt::format("there is no module '{}' with {} parameters",
                                                 use.module.text, use.arguments.size()));
}

Symbol of_node(const Name& name) {
  const Symbol::Kind kind = name.symbols.top_level.kind();
  if (kind == Symbol::Kind::Definition || kind == Symbol::Kind::Procedure ||
      kind == Symbol::Kind::Observer || kind == Symbol::Kind::Input) {
    return name.symbols.top_level;
  }
  const std::optional<Builtin> builtin = builtin_of(name.symbols.builtin);
  return builtin && is_process_fact(*builtin) ? name.symbols.builtin : Symbol{};
}

}  // namespace stabcheck::syntax
