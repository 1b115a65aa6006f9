// Follows imports, and merges the files into one protocol.
#pragma once

#include <memory>
#include <string>

#include "language/parser.hpp"

namespace stabcheck::syntax {

/// Where the loader gets its files, and what it does about an error. This base class reads
/// the disk and stops at the first error.
class Sources {
 public:
  Sources() = default;
  Sources(const Sources&) = delete;
  Sources& operator=(const Sources&) = delete;
  virtual ~Sources() = default;

  /// The path of the file that `importer` means by `name`.
  virtual std::string find(const Name& name, const std::string& importer);
  virtual std::shared_ptr<const SourceFile> read(const std::string& path);
  virtual ParsedFile parse(const std::shared_ptr<const SourceFile>& file);
  /// If this returns, the loader goes on without the import or the declaration at fault.
  virtual void refuse(const InputError& error);
  /// Told of each import that was followed.
  virtual void imported(const Name& /*name*/, const std::shared_ptr<const SourceFile>& /*file*/) {}
};

/// The protocol is resolved, but not yet checked.
Protocol load_files(const std::shared_ptr<const SourceFile>& file, Sources& sources);
Protocol load_and_check(const std::shared_ptr<const SourceFile>& file, Sources& sources);

}  // namespace stabcheck::syntax
