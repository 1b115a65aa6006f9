// Contents are compared, since a file can be saved twice within one tick of its clock.
#include "explore/protocol_files.hpp"

#include <algorithm>
#include <filesystem>

#include "language/library.hpp"
#include "platform/output_file.hpp"

namespace stabcheck::explore {

ProtocolFiles::ProtocolFiles(const std::string& path_or_name)
    : opened_(Sources::read(syntax::find_protocol(path_or_name))) {}

std::shared_ptr<const Protocol> ProtocolFiles::load() {
  // A pipe can be read only once.
  const auto file = is_special_file(opened_->path) ? opened_ : read(opened_->path);
  return std::make_shared<const Protocol>(syntax::load_and_check(file, *this));
}

bool ProtocolFiles::have_changed(const Protocol& protocol) {
  try {
    for (const auto& [import, path] : std::map(imports_)) {
      if (find({import.second}, import.first) != path) return true;
    }
    return std::ranges::any_of(protocol.files, [&](const std::shared_ptr<const SourceFile>& file) {
      return !is_special_file(file->path) && read(file->path)->text != file->text;
    });
  } catch (const InputError&) {
    return true;
  }
}

/// An import keeps its path, unless a file appears beside the importer, where `check` looks first.
std::string ProtocolFiles::find(const syntax::Name& name, const std::string& importer) {
  const auto known = imports_.find({importer, name.text});
  try {
    const std::filesystem::path found = Sources::find(name, importer);
    const auto beside = std::filesystem::path(importer).parent_path() / name.text;
    if (known == imports_.end() || found.parent_path() == beside.parent_path()) {
      return imports_[{importer, name.text}] = found.string();
    }
  } catch (const InputError&) {
    if (known == imports_.end()) throw;
  }
  return known->second;
}

}  // namespace stabcheck::explore
