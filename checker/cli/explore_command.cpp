// `stabcheck explore`: its flags, and serving until a signal comes.
#include <charconv>
#include <thread>

#include "cli/console.hpp"
#include "cli/flags.hpp"
#include "cli/values.hpp"
#include "explore/browser.hpp"
#include "explore/server.hpp"
#include "platform/terminal.hpp"
#include "support/text.hpp"

namespace stabcheck::cli {
namespace {

constexpr const char* explore_examples = R"(Examples:
  Play the daemon on a ring:
    stabcheck explore dijkstra_k_state --graph ring:6
  Open a counterexample, and branch off from it:
    stabcheck check weak_rendezvous --graph path:2 --property clean_start --trace lost.json
    stabcheck explore weak_rendezvous --schedule lost.json)";

struct ExploreFlags {
  int port = 0;
  When open = When::Auto;
  bool search = true;
  explore::SearchLimits limits;
};

int parse_port(const std::string& text) {
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), port);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError("expected a port from 1 to 65535, or 0 for any");
  }
  return port;
}

Network network_to_explore(const Options& options) {
  const NetworkList networks = list_networks(options.graphs.front(), options.network_options);
  if (options.graphs.size() != 1 || networks.size != 1) {
    throw InputError("the explorer shows one network", "name just one, such as --graph ring:4");
  }
  Network network = networks.at(0);
  network.notes.insert(network.notes.end(), networks.notes.begin(), networks.notes.end());
  return network;
}

/// The workspace, and what had to be assumed to open the schedule.
std::pair<explore::Workspace, std::vector<std::string>> workspace_for(const Options& options) {
  if (options.graphs.empty() && options.schedule.empty()) {
    throw InputError("no network given", "add one, such as --graph ring:4, or a --schedule");
  }
  if (!options.graphs.empty() && !options.schedule.empty()) {
    throw InputError("a schedule has its own network", "leave out --graph or --schedule");
  }
  for (const auto& [name, value] : options.settings) {
    if (parse_expression(value, "-D " + name).kind != syntax::Expression::Kind::Range) continue;
    throw InputError("this command takes one value for each parameter, not a range");
  }
  explore::Workspace workspace(options.paths.front(), {.parameters = options.settings,
                                                       .daemon = options.daemon,
                                                       .fairness = options.fairness,
                                                       .properties = options.properties});
  std::vector<std::string> notes;
  if (options.schedule.empty()) {
    workspace.start_on(network_to_explore(options));
  } else {
    notes = workspace.open(*read_source(options.schedule, std::size_t{256} << 20U));
  }
  return {std::move(workspace), std::move(notes)};
}

Status explore_protocol(const Options& options, ExploreFlags flags, Console& console) {
  auto [workspace, notes] = interruptibly([options] { return workspace_for(options); });
  for (const std::string& note : notes) console.log({.message = note}, Severity::Note);
  // The browser needs memory too.
  flags.limits.memory = options.memory.value_or(available_memory() / 2);
  const auto limits = flags.search ? std::optional(flags.limits) : std::nullopt;
  explore::Session session(std::move(workspace), limits);
  const explore::Server server(session, flags.port);

  console.print(server.url() + "\n");
  const bool opens = flags.open == When::Auto
                         ? is_terminal(standard_output) && explore::has_desktop()
                         : flags.open == When::Always;
  console.log(opens && explore::open_in_browser(server.launch_url())
                  ? "The explorer is opening in your browser. Ctrl-C ends it.\n"
                  : "Open that address in a browser. Ctrl-C ends the explorer.\n");
  while (!stop_reason()) std::this_thread::sleep_for(tick);
  return Status::Holds;
}

}  // namespace

void add_explore(CLI::App& program, Options& options) {
  CLI::App& command = add_command(program, "explore", "Play the daemon, on a page in your browser",
                                  Options::Command::Tool, options);
  const auto flags = std::make_shared<ExploreFlags>();
  command.preparse_callback([&options, flags](std::size_t /*arguments*/) {
    options.tool = [flags](const Options& given, Console& console) {
      return explore_protocol(given, *flags, console);
    };
  });
  add_protocol(command, options);
  Group question(command, "What to explore");
  add_graph(question, "One network, as for 'stabcheck check'", options);
  question.path("--schedule", "Or a saved schedule, on its own network", options.schedule);
  add_graph_reading(question, options);
  add_question(question, options);
  Group search(command, "Searches for the legal set and the worst daemon");
  search.value("--search-time", "TIME", "Time for each: seconds, or 20m, 2h (default: 60)",
               [flags](const std::string& text) {
                 flags->limits.time = std::chrono::duration<double>(parse_seconds(text));
               });
  search.value("--memory", "SIZE", "Memory for all, such as 8G (default: half of what is free)",
               [&options](const std::string& text) { options.memory = parse_size(text); });
  search.flag("--no-search", "Do without them", [flags] { flags->search = false; });
  Group serving(command, "Serving");
  serving.value("--port", "N", "Listen on this port of 127.0.0.1 (default: any that is free)",
                [flags](const std::string& text) { flags->port = parse_port(text); });
  serving.when("--open", "Start a browser (auto: from a terminal on a desktop)", flags->open);
  command.footer(explore_examples);
}

}  // namespace stabcheck::cli
