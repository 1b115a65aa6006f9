#include "unit/logic/twins.hpp"

#include <algorithm>

#include "program/codes.hpp"

namespace stabcheck::testing {
namespace {

using proof::Number;
using proof::Numbers;

/// A tuple has a slot for each field.
void add_fields(Cells& cells, const std::string& name, const std::vector<Value>& arguments,
                const Display& display, Value code) {
  if (display.shape == Display::Shape::Plain) {
    cells[{name, arguments}] = code;
    return;
  }
  const std::vector<Part> parts = parts_of(display, code);
  if (display.shape == Display::Shape::Optional) {
    cells[{name, arguments}] = parts.empty() ? no_node : parts.front().value;
    return;
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string field = display.fields.empty() ? std::to_string(i + 1) : display.fields[i];
    add_fields(cells, name + "." + field, arguments, *parts[i].display, parts[i].value);
  }
}

/// The axiom of a distinct input says that some function gives the node that has each value.
void set_inverse(proof::Sample& sample, const logic::Slot& input, logic::Term axiom) {
  for (const logic::Term operand : axiom->operands) set_inverse(sample, input, operand);
  if (axiom->symbol == nullptr || axiom->operands != logic::Terms{input.value()}) return;
  for (Number node = 0; node < sample.size(); ++node) {
    sample.set(*axiom->symbol, {sample.apply(*input.symbol, {node})}, node);
  }
}

void choose_from(const logic::System& system, proof::Sample& sample, NodeId node, Numbers made,
                 const std::function<void()>& visit) {
  sample.move({node});
  for (std::size_t i = 0; i < made.size(); ++i) {
    sample.set(*system.choices[i].symbol, {node}, made[i]);
  }
  if (made.size() == system.choices.size()) return visit();
  const logic::Slot& slot = system.choices[made.size()];
  std::vector<Number> options;
  if (sample.at(slot.is_present, node) == 1) options = sample.options(slot, {node});
  if (options.empty()) options = {0};
  made.push_back(0);
  for (const Number option : options) {
    made.back() = option;
    choose_from(system, sample, node, made, visit);
  }
}

}  // namespace

Cells cells_of(const Program& program, const Configuration& configuration, bool inputs) {
  Cells cells;
  for (VariableId id = 0; id < program.variables.size(); ++id) {
    const Variable& variable = program.variables[id];
    if ((variable.kind == Variable::Kind::Input) != inputs) continue;
    const std::string& name = variable.name;
    std::vector<Value> arguments{variable.owner};
    for (auto at = name.find('['); at != std::string::npos; at = name.find_first_of("[,", at + 1)) {
      const std::string index = name.substr(at + 1);
      arguments.push_back(index.starts_with("false")  ? 0
                          : index.starts_with("true") ? 1
                                                      : std::stoll(index));
    }
    add_fields(
        cells, name.substr(0, name.find('[')), arguments, variable.display,
        variable.shown ? evaluate(program, *variable.shown, configuration) : configuration[id]);
  }
  return cells;
}

Cells cells_of(const logic::System& system, proof::Sample& sample) {
  Cells cells;
  for (const logic::Slot& slot : system.variables) {
    for (const Numbers& cell : sample.cells(slot)) {
      cells[{slot.name, {cell.begin(), cell.end()}}] = sample.apply(*slot.symbol, cell);
    }
  }
  return cells;
}

proof::Sample sample_of(const logic::System& system, const Program& program,
                        const Configuration& configuration) {
  proof::Sample sample(system, program.network, 1);
  for (const bool inputs : {true, false}) {
    for (const auto& [cell, value] : cells_of(program, configuration, inputs)) {
      for (const logic::Slot& slot : inputs ? system.inputs : system.variables) {
        if (slot.name != cell.first) continue;
        // An input of the network has no owner.
        const auto count = static_cast<std::ptrdiff_t>(slot.indices.size());
        sample.set(*slot.symbol, {cell.second.begin(), cell.second.begin() + count}, value);
      }
    }
  }
  for (const logic::Slot& input : system.inputs) {
    if (input.is_distinct) set_inverse(sample, input, input.symbol->body);
  }
  return sample;
}

bool holds_throughout(proof::Sample& sample, logic::Term formula) {
  proof::Bindings bindings;
  const std::function<bool()> holds = [&] {
    if (bindings.size() == formula->variables.size()) return sample.holds(formula, bindings);
    const logic::Term variable = formula->variables[bindings.size()];
    // These take in `none`, and a number that is no node.
    const Number last = sample.size() + (variable->is_node ? 0 : 4);
    bool so_far = true;
    for (Number value = -1; so_far && value <= last; ++value) {
      bindings.emplace_back(variable, value);
      so_far = holds();
      bindings.pop_back();
    }
    return so_far;
  };
  return holds();
}

void for_each_move(const logic::System& system, proof::Sample& sample, NodeId node,
                   const std::function<void()>& visit) {
  choose_from(system, sample, node, {}, visit);
  sample.move({});
}

}  // namespace stabcheck::testing
