#include "simulation/distinct_inputs.hpp"

#include <fmt/format.h>

#include "language/attributes.hpp"
#include "program/ground.hpp"

namespace stabcheck::simulation {

Relaxation::Relaxation(Protocol protocol, const Network& network) : relaxed(std::move(protocol)) {
  for (syntax::Input& input : relaxed.inputs) {
    const auto is_given = [&](const std::string& name) {
      return input.per == syntax::Input::Per::Node ? network.node_attributes.contains(name)
                                                   : network.link_attributes.contains(name);
    };
    if (!input.is_distinct || std::ranges::any_of(attribute_spellings(input), is_given)) continue;
    distinct.push_back(input);
    input.is_distinct = false;
  }
}

runs::InputGroups variables_of(const std::vector<syntax::Input>& distinct, const Program& program) {
  runs::InputGroups groups;
  for (const syntax::Input& input : distinct) {
    const syntax::Name& name = input.variable.name;
    std::vector<VariableId>& group = groups.emplace_back();
    for (VariableId id = 0; id < program.variables.size(); ++id) {
      const Variable& variable = program.variables[id];
      if (variable.kind != Variable::Kind::Input || variable.where != name.where) continue;
      group.push_back(id);
      const Variable& first = program.variables[group.front()];
      if (variable.domain != first.domain || variable.display != first.display) {
        throw InputError(name.where, "a distinct input needs the same type at every node",
                         "use one type, and narrow it with `require`");
      }
    }
    const std::size_t values = group.empty() ? 0 : program.variables[group[0]].domain.size();
    if (values < group.size()) {
      throw UnmetRequirement(name.where,
                             fmt::format("'{}' needs {} distinct values on {}, and its type has {}",
                                         name.text, group.size(), program.network.name, values),
                             "let the type grow with the network, as 1 .. n does");
    }
  }
  return groups;
}

}  // namespace stabcheck::simulation
