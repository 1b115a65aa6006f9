// The front end as an editor uses it: the same lexer, parser, loader and checker, but on text that
// need not be saved or finished. It finds an error exactly if `load_protocol` would.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "language/library.hpp"
#include "language/protocol.hpp"
#include "language/record.hpp"
#include "language/repair.hpp"

namespace stabcheck::syntax {

/// The texts that are read instead of the files on disk, by `file_identity`.
using Buffers = std::map<std::string, std::string_view>;

struct Inspection {
  Protocol protocol;  ///< With holes for what is missing. It has no files if the text is refused.
  Record record;
  /// Each import that was followed, in any of the files.
  std::vector<std::pair<Name, std::shared_ptr<const SourceFile>>> imports;
  Draft draft;  ///< Of the protocol's own file.
  CaretContext at_caret;
};

/// With a `caret`, finds what could be written there, and no longer the errors.
Inspection inspect(const std::string& path, const Buffers& buffers,
                   std::optional<Point> caret = {});

}  // namespace stabcheck::syntax
