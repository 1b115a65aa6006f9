// GraphML, with yEd's labels and arrowheads, and Gephi's GEXF. pugixml parses both.
#include <fmt/format.h>

#include <map>
#include <pugixml.hpp>

#include "network/read/readers.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

using Element = pugi::xml_node;

/// Without any prefix for a namespace.
std::string_view tag_of(Element element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::vector<Element> children_tagged(Element parent, std::string_view tag) {
  std::vector<Element> found;
  for (const Element child : parent) {
    if (tag_of(child) == tag) found.push_back(child);
  }
  return found;
}

Element descendant_tagged(Element ancestor, std::string_view tag) {
  return ancestor.find_node([tag](Element element) { return tag_of(element) == tag; });
}

std::string text_in(Element element) { return on_one_line(element.text().get()); }

class XmlGraphReader {
 public:
  explicit XmlGraphReader(const GraphFile& file) : parsed_{.name = file->path, .file = file} {}

  ParsedGraph read() && {
    const std::string_view text = parsed_.file->text;
    const pugi::xml_parse_result result =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
      parsed_.refuse(
          text.substr(std::min(static_cast<std::size_t>(result.offset), text.size() - 1), 1),
          fmt::format("this is not well-formed XML: {}", lower_case(result.description())));
    }
    const Element root = document_.document_element();
    if (tag_of(root) != "graphml" && tag_of(root) != "gexf") {
      refuse(root,
             fmt::format("this is neither GraphML nor GEXF: it starts with <{}>", root.name()),
             "save the graph as GraphML");
    }
    const Element graph = only_graph(root);
    tag_of(root) == "graphml" ? read_graphml(root, graph) : read_gexf(graph);
    return std::move(parsed_);
  }

 private:
  /// The attributes that a file declares for its nodes, or for its edges.
  struct Declarations {
    std::map<std::string, std::string> name_of_key;
    Attributes defaults;

    void add(const char* key, const char* name, Element declaration) {
      name_of_key[key] = name;
      for (const Element value : children_tagged(declaration, "default")) {
        defaults[name] = text_in(value);
      }
    }

    [[nodiscard]] std::string name(const std::string& key) const {
      return name_of_key.contains(key) ? name_of_key.at(key) : key;
    }
  };

  [[nodiscard]] std::string_view place(Element element) const {
    return std::string_view(parsed_.file->text)
        .substr(static_cast<std::size_t>(element.offset_debug()),
                std::max(std::string_view(element.name()).size(), std::size_t{1}));
  }

  [[noreturn]] void refuse(Element element, std::string cause, std::string help = {}) const {
    parsed_.refuse(place(element), std::move(cause), std::move(help));
  }

  [[nodiscard]] std::string required(Element element, const char* attribute) const {
    if (!element.attribute(attribute)) {
      refuse(element, fmt::format("this <{}> has no {}", tag_of(element), attribute));
    }
    return element.attribute(attribute).value();
  }

  [[nodiscard]] bool is_directed(Element element, const char* attribute, bool otherwise) const {
    const std::string value = lower_case(trimmed(element.attribute(attribute).value()));
    if (value == "directed" || value == "true" || value == "1") return true;
    if (value == "undirected" || value == "mutual" || value == "false" || value == "0")
      return false;
    if (value.empty()) return otherwise;
    refuse(element,
           fmt::format("{}=\"{}\" says neither directed nor undirected", attribute, value));
  }

  [[nodiscard]] Element only_graph(Element root) const {
    const std::vector<Element> graphs = children_tagged(root, "graph");
    if (graphs.empty()) throw InputError(fmt::format("'{}' has no <graph>", parsed_.name));
    if (const Element second = graphs.size() > 1 ? graphs[1] : root.next_sibling()) {
      refuse(second, "a second graph", "give each graph a file of its own");
    }
    return graphs[0];
  }

  /// Refuses what holds part of the graph in a place where it would be passed over.
  void refuse_strays(Element parent, bool holds_members) const {
    for (const Element child : parent) {
      const std::string_view tag = tag_of(child);
      const bool member = tag == "node" || tag == "edge";
      if (tag == "hyperedge") refuse(child, "a hyperedge is not a link", "replace it with edges");
      if (tag_of(parent) == "node" && (tag == "graph" || tag == "nodes")) {
        refuse(child, "a graph nested in another is not a network", "ungroup its nodes");
      }
      if (tag == "data" || tag == "graph" || (member && holds_members)) continue;
      const Element stray = member ? child : child.find_node([](Element inner) {
        return tag_of(inner) == "node" || tag_of(inner) == "edge";
      });
      if (stray)
        refuse(stray, fmt::format("this <{}> is not directly inside <graph>", tag_of(stray)));
    }
  }

  [[nodiscard]] ParsedGraph::Edge edge_of(Element edge, bool directed) const {
    return {parsed_.declared(required(edge, "source"), place(edge)),
            parsed_.declared(required(edge, "target"), place(edge)), directed, place(edge)};
  }

  [[nodiscard]] static Attributes graphml_data(Element owner, const Declarations& declared) {
    Attributes attributes = declared.defaults;
    for (const Element data : children_tagged(owner, "data")) {
      attributes[declared.name(data.attribute("key").value())] = text_in(data);
    }
    return attributes;
  }

  void read_graphml(Element root, Element graph) {
    for (const Element key : children_tagged(root, "key")) {
      const char* const id = key.attribute("id").value();
      const char* const name = key.attribute("attr.name").as_string(id);
      const std::string_view domain = key.attribute("for").as_string("all");
      if (domain == "node" || domain == "all") of_nodes_.add(id, name, key);
      if (domain == "edge" || domain == "all") of_edges_.add(id, name, key);
    }
    refuse_strays(root, false);
    refuse_strays(graph, true);
    for (const Element node : children_tagged(graph, "node")) add_graphml_node(node);
    const bool directed = is_directed(graph, "edgedefault", false);
    for (const Element edge : children_tagged(graph, "edge")) add_graphml_edge(edge, directed);
  }

  void add_graphml_node(Element element) {
    refuse_strays(element, false);
    ParsedGraph::Node node{.id = required(element, "id"),
                           .where = place(element),
                           .attributes = graphml_data(element, of_nodes_)};
    for (const char* name : {"label", "Label", "name", "Name"}) {
      if (node.label.empty() && node.attributes.contains(name)) node.label = node.attributes[name];
    }
    if (node.label.empty()) {
      node.attributes["label"] = node.label = text_in(descendant_tagged(element, "NodeLabel"));
    }
    parsed_.add_node(std::move(node));
  }

  void add_graphml_edge(Element element, bool directed_by_default) {
    if (const Element nested = descendant_tagged(element, "graph")) {
      refuse(nested, "a graph nested in another is not a network", "ungroup its nodes");
    }
    ParsedGraph::Edge edge =
        edge_of(element, is_directed(element, "directed", directed_by_default));
    edge.attributes = graphml_data(element, of_edges_);
    edge.attributes.try_emplace("label", text_in(descendant_tagged(element, "EdgeLabel")));
    if (const Element arrows = descendant_tagged(element, "Arrows")) {
      const auto drawn = [&](const char* end) {
        return std::string_view(arrows.attribute(end).as_string("none")) != "none";
      };
      follow_arrowheads(edge, drawn("source"), drawn("target"));
    }
    parsed_.add_edge(std::move(edge));
  }

  [[nodiscard]] static Attributes gexf_values(Element owner, const Declarations& declared) {
    Attributes attributes = declared.defaults;
    for (const Element value : children_tagged(descendant_tagged(owner, "attvalues"), "attvalue")) {
      attributes[declared.name(value.attribute("for").as_string(value.attribute("id").value()))] =
          on_one_line(value.attribute("value").value());
    }
    return attributes;
  }

  /// The elements <`tag`> in each <`tag`s> of the graph.
  [[nodiscard]] std::vector<Element> gexf_members(Element graph, const std::string& tag) const {
    if (const std::vector<Element> bare = children_tagged(graph, tag); !bare.empty()) {
      refuse(bare[0], fmt::format("this <{0}> is not inside <{0}s>", tag));
    }
    std::vector<Element> members;
    for (const Element list : children_tagged(graph, tag + "s")) {
      for (const Element member : children_tagged(list, tag)) members.push_back(member);
    }
    return members;
  }

  void read_gexf(Element graph) {
    if (std::string_view(graph.attribute("mode").value()) == "dynamic") {
      refuse(graph, "a graph that changes over time is not a network", "export it as static");
    }
    for (const Element attribute : gexf_members(graph, "attribute")) {
      const std::string_view domain = attribute.parent().attribute("class").value();
      (domain == "edge" ? of_edges_ : of_nodes_)
          .add(attribute.attribute("id").value(), attribute.attribute("title").value(), attribute);
    }
    for (const Element node : gexf_members(graph, "node")) {
      refuse_strays(node, false);
      const std::string label = on_one_line(node.attribute("label").value());
      Attributes attributes = gexf_values(node, of_nodes_);
      attributes.try_emplace("label", label);
      parsed_.add_node({required(node, "id"), label, place(node), std::move(attributes)});
    }
    parsed_.has_default_weight = true;
    const bool directed = is_directed(graph, "defaultedgetype", false);
    for (const Element element : gexf_members(graph, "edge")) {
      ParsedGraph::Edge edge = edge_of(element, is_directed(element, "type", directed));
      edge.attributes = gexf_values(element, of_edges_);
      for (const char* name : {"weight", "label"}) {
        edge.attributes.try_emplace(name, on_one_line(element.attribute(name).value()));
      }
      parsed_.add_edge(std::move(edge));
    }
  }

  ParsedGraph parsed_;
  pugi::xml_document document_;
  Declarations of_nodes_;
  Declarations of_edges_;
};

}  // namespace

ParsedGraph read_xml(const GraphFile& file) { return XmlGraphReader(file).read(); }

}  // namespace stabcheck
