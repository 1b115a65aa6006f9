// Shows why a property holds on a whole family. Proofs of one protocol share most of their text,
// which is shown once.
#include <fmt/format.h>

#include <set>

#include "report/findings.hpp"

namespace stabcheck::reporting {

std::vector<std::string> draw_proofs(const Summary& summary, const Terminal& terminal) {
  std::vector<std::string> drawn;
  std::set<std::string_view> shown;
  std::set<std::vector<std::string>> arguments;
  if (summary.judged == Judged::Expectations) return drawn;
  for (const auto& [property, where, proof] : summary.proofs.items) {
    const std::string title = fmt::format("{} holds on {}: {}", property, where, proof.method);
    std::string out = paragraph(title, 0, Tone::Strong, terminal);
    std::string fresh;
    bool repeats = false;
    // The steps of a proof in logic make sense only all together.
    const bool is_copy = !proof.certificate.empty() && !arguments.insert(proof.text).second;
    for (const std::string& text : proof.text) {
      const bool is_new = proof.certificate.empty() ? shown.insert(text).second : !is_copy;
      repeats = repeats || !is_new;
      if (!is_new) continue;
      fresh += "\n";
      if (!text.ends_with('\n')) {
        fresh += paragraph(text, 2, Tone::Plain, terminal);
        continue;
      }
      for (const std::string_view line : split_lines(text)) {
        if (!line.empty()) fresh += "    " + printable(line) + "\n";
      }
    }
    if (repeats)
      out += paragraph(fresh.empty() ? "As above." : "As above, with:", 2, Tone::Plain, terminal);
    drawn.push_back(out + fresh);
  }
  return drawn;
}

}  // namespace stabcheck::reporting
