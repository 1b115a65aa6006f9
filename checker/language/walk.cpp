// The searches of a protocol's text that need no scopes.
#include "language/walk.hpp"

namespace stabcheck {

void syntax::for_each_expression(const Protocol& protocol,
                                 const std::function<void(const Expression&)>& visit) {
  struct : Visitor {
    const std::function<void(const Expression&)>& expression;
  } visitor{{}, visit};
  Walk{visitor}(protocol);
}

const syntax::Expression* find_draw(const Protocol& protocol) {
  const syntax::Expression* found = nullptr;
  syntax::for_each_expression(protocol, [&](const syntax::Expression& expression) {
    if (found == nullptr && is_draw(expression.kind)) found = &expression;
  });
  return found;
}

std::set<std::string_view> member_names(const Protocol& protocol) {
  struct : syntax::Visitor {
    void declare(const syntax::Name& name, syntax::Symbol::Kind kind) {
      if (kind == syntax::Symbol::Kind::Member) names.insert(name.text);
    }
    std::set<std::string_view> names;
  } visitor;
  syntax::Walk{visitor}(protocol.processes, protocol.modules);
  return std::move(visitor.names);
}

}  // namespace stabcheck
