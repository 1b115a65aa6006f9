// The flags that several commands share, with their help.
#include "cli/flags.hpp"

#include "cli/values.hpp"

namespace stabcheck::cli {

void add_question(Group group, Options& options) {
  group.value("-D", "NAME=VALUE", "Set a parameter: K=5, K=n-1, or a range such as K=3..6",
              [&](const std::string& text) { set(options.settings, parse_setting(text)); });
  group.value("-p,--property", "NAME", "This property only; may be repeated",
              [&](const std::string& text) { add_once(options.properties, text); });
  group.word("--daemon", "Who moves in a step (default: the protocol's own)",
             words_for(all_daemons), [&](Daemon daemon) { options.daemon = daemon; });
  group.word("--fairness", "Which runs count (default: the protocol's own)",
             words_for(all_fairnesses), [&](Fairness fairness) { options.fairness = fairness; });
}

void add_graph(Group group, const std::string& help, Options& options) {
  group.value("-g,--graph", "G", help,
              [&](const std::string& text) { add_once(options.graphs, text); });
}

void add_graph_reading(Group group, Options& options) {
  Words<std::string> formats;
  for (const std::string& name : graph_formats()) {
    formats.emplace_back(name, name);
  }
  group
      .word("--graph-format",
            "Read graph files as this, where they are ambiguous: " +
                reporting::join(graph_formats(), ", "),
            formats, [&](const std::string& name) { options.network_options.format = name; })
      ->option_text("NAME");
  group.flag("--undirected", "Read each directed edge of a graph file as a link",
             [&] { options.network_options.undirected = true; });
}

void add_coverage(Group group, Options& options) {
  group.flag("--all-orders", "Cover every order in which processes may list their neighbours",
             [&] { options.variation.neighbour_orders = true; });
  group.flag("--all-numberings", "Cover every numbering of the nodes",
             [&] { options.variation.numberings = true; });
  group.flag("--all-arrangements", "Both: every numbering with every order",
             [&] { options.variation = {.numberings = true, .neighbour_orders = true}; });
}

void add_memory(Group group, Options& options) {
  group.value("--memory", "SIZE", "Memory in all, such as 512M or 8G (default: what is free)",
              [&](const std::string& text) { options.memory = parse_size(text); });
}

void add_search(Group group, Options& options) {
  const Words<EngineChoice> engines{{"auto", EngineChoice::Auto},
                                    {"explicit", EngineChoice::Explicit},
                                    {"symbolic", EngineChoice::Symbolic}};
  group.word("--engine", "How to search (default: auto, which picks for each property)", engines,
             [&](EngineChoice engine) { options.engine = engine; });
  group.flag("--no-reduce", "Search the full configurations: slower, for a second opinion",
             [&] { options.reduce = false; });
  group.value("-j,--threads", "N", "Threads in all (default: one for each core)",
              [&](const std::string& text) { options.threads = parse_threads(text); });
  add_memory(group, options);
  group.value("--timeout", "TIME", "Time for the whole run: seconds, or 20m, 2h",
              [&](const std::string& text) { options.timeout = parse_seconds(text); });
}

void add_sweep(Group group, Options& options) {
  group.value("--case-timeout", "TIME", "Give up on one case after this long, and go on",
              [&](const std::string& text) { options.case_timeout = parse_seconds(text); });
  group.value("--shard", "I/N", "Only every Nth case, starting with case I",
              [&](const std::string& text) { options.shard = parse_shard(text); });
  group.path("--checkpoint", "Keep finished cases here, and resume from them", options.checkpoint);
  group.when("--mpi", "Share the run with the other processes of mpirun or srun", options.mpi);
  group.value("--rank-timeout", "TIME", "Under mpirun, a rank this silent is lost (default: 60)",
              [&](const std::string& text) { options.rank_timeout = parse_seconds(text); });
}

void add_display(Group group, Options& options) {
  group.flag("--json", "Print one JSON document on standard output", [&] { options.json = true; });
  group.when("--colour,--color", "Colour (auto: on a terminal, unless NO_COLOR is set)",
             options.colour);
}

void add_reports(Group group, Options& options) {
  add_display(group, options);
  group.path("--html", "Write a page that steps through the schedules", options.reports.html);
  group.path("--trace", "Save a schedule for 'stabcheck replay'", options.reports.trace);
  group.path("--itf", "Save it in the Informal Trace Format", options.reports.itf);
  group
      .path("--save-proofs", "Save each proof's certificate or one-link protocol in this folder",
            options.reports.proofs)
      ->option_text("FOLDER");
  group.path("--junit", "Write JUnit XML", options.reports.junit);
  group.path("--markdown", "Write a Markdown summary", options.reports.markdown);
  group.when("--github", "Annotations and a job summary (auto: in GitHub Actions)", options.github);
  group.when("--progress", "Progress on standard error (auto: on a terminal)", options.progress);
}

CLI::App& add_command(CLI::App& program, const std::string& name, const std::string& help,
                      Options::Command command, Options& options) {
  return *program.add_subcommand(name, help)->group("Commands")->callback([&options, command] {
    options.command = command;
  });
}

CLI::Option* add_operand(CLI::App& command, const std::string& name, const std::string& help,
                         std::vector<std::string>& target) {
  const auto store = [&target](const CLI::results_t& texts) {
    target.insert(target.end(), texts.begin(), texts.end());
    return true;
  };
  return command.add_option(name, CLI::callback_t(store), help)->required()->option_text(" ");
}

void add_protocol(CLI::App& command, Options& options) {
  add_operand(command, "FILE", "A .stab file, or the name of a bundled protocol", options.paths);
}

}  // namespace stabcheck::cli
