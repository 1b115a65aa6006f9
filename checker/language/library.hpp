// Finds the file that an import or a bundled name stands for.
#pragma once

#include <string>

#include "language/syntax.hpp"

namespace stabcheck::syntax {

/// The path of the file that `importer` means by `name`.
std::string find_import(const Name& name, const std::string& importer);

/// `path_or_name` if something is there, and else the bundled protocol of that name.
std::string find_protocol(const std::string& path_or_name);

/// `path`, taken from the folder that holds `file`.
std::string path_beside(const std::string& file, const std::string& path);

/// The same for all the paths of one file, even one that does not exist yet.
std::string file_identity(const std::string& path);

}  // namespace stabcheck::syntax
