// What the names of a protocol stand for. language/resolve.cpp writes this into the syntax tree, so
// that no later stage compares spellings.
#pragma once

#include <compare>
#include <cstdint>

namespace stabcheck::syntax {

/// One thing that can be named. The default is nothing.
class Symbol {
 public:
  enum class Kind : std::uint8_t {
    None,
    // Each declaration has an index of its own.
    Bound,   ///< By a binder or a `receive`.
    Formal,  ///< The parameter of a definition, a procedure, a module or an observer.
    Memory,  ///< An observer's variable.
    // The declarations of one spelling share an index, since `p.x`, `p at l` and `p fires r` ask
    // for whichever the role of `p` has. The indices follow the alphabet.
    Member,
    Label,
    Rule,  ///< Also a module, as the name of its rules.
    Field,
    // The index is the position in that list of the Protocol.
    Parameter,
    Definition,
    Procedure,
    Module,
    Observer,
    Input,
    EnumMember,  ///< Counted through all the enums.
    Builtin,     ///< The index is a syntax::Builtin.
  };

  constexpr Symbol() = default;
  constexpr Symbol(Kind kind, std::uint32_t index)
      : code_(static_cast<std::uint32_t>(kind) << index_bits | index) {}

  [[nodiscard]] constexpr Kind kind() const { return static_cast<Kind>(code_ >> index_bits); }
  [[nodiscard]] constexpr std::uint32_t index() const { return code_ & ((1U << index_bits) - 1); }
  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }
  [[nodiscard]] constexpr bool is_local() const {
    return kind() == Kind::Bound || kind() == Kind::Formal || kind() == Kind::Memory;
  }
  constexpr explicit operator bool() const { return code_ != 0; }
  friend constexpr auto operator<=>(Symbol, Symbol) = default;

 private:
  static constexpr unsigned index_bits = 27;
  std::uint32_t code_ = 0;
};

/// The symbols of one written name. It has several because an argument is passed by name, and the
/// callee may use it as a value, or after `.`, `at` or `fires`.
struct Symbols {
  /// What it means by itself, or what it declares. In a process or a module, a Member means
  /// `outside()` in a role that lacks that member.
  Symbol bare;
  Symbol member;
  Symbol label;
  Symbol rule;
  Symbol field;
  Symbol top_level;
  Symbol builtin;

  /// What it means where no binder, parameter or member hides that.
  [[nodiscard]] constexpr Symbol outside() const { return top_level ? top_level : builtin; }
};

}  // namespace stabcheck::syntax
