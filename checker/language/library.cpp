// An installed program finds its library relative to itself, so that the prefix can be moved. Any
// other falls back on the source tree that it was built from.
#include "language/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <system_error>

#include "language/protocol.hpp"
#include "platform/process.hpp"
#include "support/suggest.hpp"

#ifndef STABCHECK_INSTALL_DATA_DIR
#define STABCHECK_INSTALL_DATA_DIR "../share/stabcheck"
#endif
#ifndef STABCHECK_SOURCE_DATA_DIR
#define STABCHECK_SOURCE_DATA_DIR "."
#endif

namespace stabcheck {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view extension = ".stab";

bool is_file(const fs::path& path) {
  std::error_code error;
  return fs::is_regular_file(path, error);
}

fs::path data_folder() {
  std::error_code error;
  const fs::path program = program_path();
  fs::path installed = (program.parent_path() / STABCHECK_INSTALL_DATA_DIR).lexically_normal();
  if (!program.empty() && fs::is_directory(installed / "properties", error)) return installed;
  return STABCHECK_SOURCE_DATA_DIR;
}

std::string with_extension(const std::string& name) {
  return name.ends_with(extension) ? name : name + std::string(extension);
}

/// The names, without their extension, of the protocol files in these folders.
std::vector<std::string> names_in(const std::vector<std::string>& folders) {
  std::vector<std::string> names;
  for (const std::string& folder : folders) {
    std::error_code error;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end;
         !error && entry != end; entry.increment(error)) {
      if (entry->path().extension() == extension) names.push_back(entry->path().stem().string());
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string suggest_file(const std::string& name, const std::vector<std::string>& folders,
                         std::string otherwise) {
  return did_you_mean(fs::path(name).stem().string(), names_in(folders), std::move(otherwise));
}

}  // namespace

std::vector<std::string> library_folders() {
  std::vector<std::string> folders;
  const std::string variable = environment("STABCHECK_PATH");
  for (std::string_view rest = variable; !rest.empty();) {
    const std::string_view folder = rest.substr(0, rest.find(':'));
    if (!folder.empty()) folders.emplace_back(folder);
    rest.remove_prefix(std::min(folder.size() + 1, rest.size()));
  }
  const fs::path data = data_folder();
  folders.push_back((data / "properties").string());
  folders.push_back((data / "protocols").string());
  return folders;
}

namespace syntax {

std::string find_import(const Name& name, const std::string& importer) {
  std::vector<std::string> folders = library_folders();
  folders.insert(folders.begin(), fs::path(importer).parent_path().string());
  std::optional<std::string> itself;
  for (const std::string& folder : folders) {
    std::string path = (fs::path(folder) / with_extension(name.text)).string();
    if (!is_file(path)) continue;
    // A file may build on the bundled one of its own name.
    if (file_identity(path) != file_identity(importer)) return path;
    itself = std::move(path);
  }
  if (itself) return *itself;
  throw InputError(name.where, fmt::format("cannot find '{}'", with_extension(name.text)),
                   suggest_file(name.text, folders,
                                "imports are looked for beside this file, in the folders of "
                                "STABCHECK_PATH, and among the bundled files"));
}

std::string find_protocol(const std::string& path_or_name) {
  std::error_code error;
  const fs::file_type found = fs::status(path_or_name, error).type();
  // Whatever else is there, or cannot be looked at, is left for the reader to explain.
  if (found != fs::file_type::not_found && found != fs::file_type::directory) return path_or_name;
  const fs::path parent = fs::path(path_or_name).parent_path();
  std::vector<std::string> folders = {parent.string()};
  if (parent.empty()) {
    for (std::string& folder : library_folders()) folders.push_back(std::move(folder));
  }
  for (const std::string& folder : folders) {
    const fs::path path = folder / fs::path(with_extension(path_or_name)).filename();
    if (is_file(path)) return path.string();
  }
  if (found == fs::file_type::directory) return path_or_name;
  throw InputError(fmt::format("cannot read '{}': there is no such file{}", path_or_name,
                               parent.empty() ? " or bundled protocol" : ""),
                   suggest_file(path_or_name, folders,
                                "give the path of a .stab file, or a bundled protocol's name"));
}

std::string path_beside(const std::string& file, const std::string& path) {
  const fs::path folder = fs::path(file).parent_path();
  return ((folder.empty() ? "." : folder) / path).string();
}

std::string file_identity(const std::string& path) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(path, error);
  return error ? path : canonical.string();
}

}  // namespace syntax
}  // namespace stabcheck
