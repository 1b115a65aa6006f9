// Runs the loader on unsaved texts with the repairing parser, and the type checker with a record.
#include "language/inspect.hpp"

#include <utility>

#include "language/check/check.hpp"
#include "language/loader.hpp"
#include "support/text.hpp"

namespace stabcheck::syntax {
namespace {

class EditedSources : public Sources {
 public:
  EditedSources(const Buffers& buffers, std::optional<Point> caret, Inspection& inspection)
      : buffers_(buffers), caret_(caret), inspection_(inspection) {}

  std::string find(const Name& name, const std::string& importer) override {
    // A new file beside the importing one may never have been saved.
    const std::string file = name.text.ends_with(".stab") ? name.text : name.text + ".stab";
    std::string beside = file_identity(path_beside(importer, file));
    if (buffers_.contains(beside) && beside != file_identity(importer)) return beside;
    return Sources::find(name, importer);
  }

  std::shared_ptr<const SourceFile> read(const std::string& path) override {
    const auto buffer = buffers_.find(file_identity(path));
    if (buffer == buffers_.end()) return Sources::read(path);
    return std::make_shared<const SourceFile>(SourceFile{path, decode_text(buffer->second, path)});
  }

  ParsedFile parse(const std::shared_ptr<const SourceFile>& file) override {
    if (!std::exchange(is_first_, false)) return parse_repairing(file, inspection_.record).parsed;
    Repaired repaired = parse_repairing(file, inspection_.record, caret_);
    inspection_.draft = std::move(repaired.draft);
    inspection_.at_caret = std::move(repaired.at_caret);
    return std::move(repaired.parsed);
  }

  void refuse(const InputError& error) override {
    inspection_.record.add_error(error);
    inspection_.record.lacks_names = true;
  }

  void imported(const Name& name, const std::shared_ptr<const SourceFile>& file) override {
    inspection_.imports.emplace_back(name, file);
  }

 private:
  const Buffers& buffers_;
  std::optional<Point> caret_;
  Inspection& inspection_;
  bool is_first_ = true;
};

}  // namespace

Inspection inspect(const std::string& path, const Buffers& buffers, std::optional<Point> caret) {
  Inspection inspection;
  EditedSources sources(buffers, caret, inspection);
  try {
    inspection.protocol = load_files(sources.read(path), sources);
    check::check_protocol(inspection.protocol, &inspection.record);
  } catch (const InputError& error) {
    inspection.record.add_error(error);
  } catch (const Incomplete&) {
    // The record has what was found until then.
  }
  return inspection;
}

}  // namespace stabcheck::syntax
