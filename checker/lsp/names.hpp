// Every name that is written in a protocol, with the declarations that it stands for.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "language/inspect.hpp"

namespace stabcheck::lsp {

/// One place where a name is written.
struct Occurrence {
  syntax::Entity entity = syntax::Entity::Builtin;
  std::string name;
  /// Never null. The uses of a symbol share one set, and that of a declaration is its own place.
  std::shared_ptr<std::set<Location>> declarations = std::make_shared<std::set<Location>>();
  std::set<std::string> types;  ///< As messages describe them: "an integer".
};

using NameIndex = std::map<Location, Occurrence>;

/// A name that means nothing is left out.
NameIndex index_names(const syntax::Inspection& inspection);

}  // namespace stabcheck::lsp
