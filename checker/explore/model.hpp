// One version of the protocol laid over one network, and the moves that the user can make in it.
#pragma once

#include <map>
#include <memory>

#include "language/protocol.hpp"
#include "program/ground.hpp"
#include "results/names.hpp"

namespace stabcheck::explore {

/// All that a model is made of, but for the protocol.
struct Setup {
  Network network;
  /// What the user set by flags, or on the page.
  GroundOptions options;
  /// Where a schedule that was opened differs from the protocol. `options` take precedence.
  GroundOptions saved;
};

/// A note for the page on what `setup.saved` overrides. Empty if that sets nothing.
std::string note_on_saved_settings(const Setup& setup);

struct Model {
  /// Throws InputError, or Incomplete if the protocol takes too long to unroll.
  Model(std::shared_ptr<const Protocol> source, std::shared_ptr<const Setup> wanted);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model() = default;

  std::shared_ptr<const Protocol> protocol;
  std::shared_ptr<const Setup> setup;
  Program program;
  reporting::Names names;
  /// The variables that users see. The marks of channels come after them.
  VariableId visible = 0;
  /// Tells the models of one session apart.
  std::size_t serial;
};

/// What can happen next in one configuration.
struct EnabledMoves {
  /// For each node, its own moves and then those of the channels that lead to it.
  std::vector<std::vector<Move>> at_node;
  /// An evaluation error ends the run, so there are no moves then.
  std::optional<Diagnostic> error;

  [[nodiscard]] bool empty() const;
};

EnabledMoves enabled_moves(const Program& program, const Configuration& configuration);

/// False also if a guard meets an evaluation error.
bool is_enabled(const Program& program, const Configuration& configuration, NodeId process);

/// What `move` does, in the words of the reports and without its process or its chance.
std::string move_text(const Program& program, const Configuration& before, const Move& move);

/// Of its draws together: "1/4", or a decimal if the fraction would be long.
std::string chance_of(const Move& move);

std::string value_text(const Model& model, const Configuration& configuration, VariableId variable);

/// The values that the user may give `variable`: for a distinct input, all those of its type.
std::vector<std::string> value_texts(const Model& model, VariableId variable);

/// Gives variables the values that these texts spell, and keeps what all others show. Spaces and
/// the names of fields may be left out. Throws InputError if a text spells no such value.
Configuration with_values(const Model& model, const Configuration& before,
                          const std::map<VariableId, std::string>& texts);

/// The same for one variable. A distinct input swaps with the one that has the value.
Configuration with_value(const Model& model, const Configuration& before, VariableId variable,
                         const std::string& text);

/// A property that every run from every start satisfies, for following a schedule with no verdict.
Property trivial_property();

}  // namespace stabcheck::explore
