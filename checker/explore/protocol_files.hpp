// The files of a protocol that is being edited. Many editors save by renaming, so a file can be
// gone for a moment, and a bundled file of its name must not then take its place.
#pragma once

#include <map>

#include "language/loader.hpp"

namespace stabcheck::explore {

class ProtocolFiles final : syntax::Sources {
 public:
  /// Throws InputError if there is no such file, nor a bundled protocol of that name.
  explicit ProtocolFiles(const std::string& path_or_name);

  /// The protocol as it now stands. Throws InputError, also if one of its files is gone.
  std::shared_ptr<const Protocol> load();
  /// Whether `protocol`, which the last `load` returned, is out of date.
  bool have_changed(const Protocol& protocol);

 private:
  std::string find(const syntax::Name& name, const std::string& importer) override;

  std::shared_ptr<const SourceFile> opened_;
  /// The path that each import has had, by the importer and the name that it gives.
  std::map<std::pair<std::string, std::string>, std::string> imports_;
};

}  // namespace stabcheck::explore
