// The notes, warnings and errors of a run's cases. One that several cases share is kept once.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "results/wording.hpp"
#include "support/plain_text.hpp"

namespace stabcheck::reporting {

/// The most messages of one kind that a report for people lists. The JSON report has them all.
inline constexpr std::size_t most_messages = 1000;

/// The first `most_messages` items, and a count of the others.
template <typename T>
struct Bounded {
  std::vector<T> items;
  std::size_t left_out = 0;

  /// Returns whether it was kept.
  bool add(T item) {
    if (items.size() == most_messages) {
      ++left_out;
      return false;
    }
    items.push_back(std::move(item));
    return true;
  }
};

/// "12 more warnings are left out; --json lists every case".
std::string left_out(std::size_t count, std::string_view noun);

struct Message {
  Severity severity = Severity::Error;
  Diagnostic diagnostic;
  /// The small network or the run that the message introduces, a line each.
  std::vector<std::string> example;
};

/// A warning about a property of `report`, with the prover's example set apart if it has one.
Message warning_of(const Diagnostic& warning, const CaseReport& report);

/// As `render_diagnostic`, with the example below the first line.
std::string render_message(const Message& message, const Terminal& terminal);

class MessageList {
 public:
  void add(const CaseReport& report);

  /// Those of one severity, as they first came. With `name_cases`, each says which cases gave it.
  [[nodiscard]] std::vector<Message> of_severity(Severity severity, bool name_cases) const;

 private:
  struct Entry {
    Message message;
    std::string first_case;
    std::size_t cases = 0;
    std::size_t latest_case = 0;
  };

  void add(Message message, const CaseReport& report);

  /// By severity.
  std::array<Bounded<Entry>, 3> entries_;
  std::array<std::map<std::pair<std::string, std::string>, std::size_t>, 3> by_place_and_text_;
  std::size_t cases_ = 0;
};

}  // namespace stabcheck::reporting
