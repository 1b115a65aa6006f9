// A rank relays messages between rank 0 and its own worker process, so it can always answer,
// however busy the worker is. That makes silence a sure sign of a lost rank.
#include "sweep/cluster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>

#include "platform/process.hpp"
#include "platform/stop.hpp"
#include "platform/terminal.hpp"
#include "results/wire.hpp"
#include "support/plain_text.hpp"
#include "sweep/fingerprint.hpp"
#include "sweep/mpi/transport.hpp"

namespace stabcheck::sweep {
namespace {

using Kind = Message::Kind;

/// MPI cannot wait on a descriptor too, and its own waits spin, so both sides are polled.
constexpr std::chrono::milliseconds polling_interval{1};
constexpr double heartbeats_in_a_timeout = 10;

std::unique_ptr<Transport> open_transport() {
  const std::filesystem::path folder = std::filesystem::path(program_path()).parent_path();
  for (const char* const place : {".", STABCHECK_MODULE_DIR}) {
    const std::filesystem::path path = folder / place / "stabcheck_mpi.so";
    if (std::error_code ignored; folder.empty() || !exists(path, ignored)) continue;
    try {
      void* const entry = load_symbol(path.string(), "stabcheck_open_transport");
      return std::unique_ptr<Transport>(
          reinterpret_cast<decltype(&stabcheck_open_transport)>(entry)());
    } catch (const InputError& error) {
      throw InputError(fmt::format("cannot load MPI: {}", error.what()));
    }
  }
  throw InputError("stabcheck was started by an MPI launcher, but was built without MPI",
                   "install Boost.MPI and build again, or give each process a --shard and "
                   "--mpi never");
}

}  // namespace

/// What a rank first tells rank 0.
struct Greeting {
  std::string build;
  std::vector<std::string> command;
  std::string machine;
  Resources resources;
};

void fields(reporting::Is<Greeting> auto& self, auto&& field) {
  field("build", self.build)("command", self.command);
  field("machine", self.machine)("resources", self.resources);
}

struct Cluster::State {
  /// Another rank, as rank 0 sees it.
  struct Peer {
    std::optional<Greeting> greeting;
    Stopwatch silence;
    bool lost = false;
  };

  Request options;
  std::unique_ptr<Transport> transport;
  Greeting own;
  std::vector<Peer> peers;
  /// From the other ranks' workers. An event's worker is its rank.
  std::vector<Event> events;
  Stopwatch since_heartbeat;
  bool any_silent = false;

  void send(std::size_t rank, const std::vector<Message>& messages) const {
    std::string bytes;
    for (const Message& message : messages) append_message(bytes, message);
    if (!bytes.empty()) transport->send({static_cast<int>(rank), std::move(bytes)});
  }

  void broadcast(const Message& message) const {
    for (std::size_t rank = 1; rank < peers.size(); ++rank) send(rank, {message});
  }

  [[nodiscard]] std::vector<Event> receive() const {
    // Bounded, so that ranks that talk without pause cannot keep rank 0 from its other duties.
    constexpr std::size_t most_events = 10'000;
    std::vector<Event> received;
    while (received.size() < most_events) {
      std::optional<Packet> packet = transport->receive();
      if (!packet) break;
      for (Message& message : take_messages(packet->bytes)) {
        received.push_back({static_cast<std::size_t>(packet->rank), std::move(message)});
      }
    }
    return received;
  }

  /// For rank 0: takes in what has come, and gives up on the ranks that have been silent too long.
  void listen() {
    const std::vector<Event> received = receive();
    for (const Event& event : received) hear(event);
    for (std::size_t rank = 1; rank < peers.size(); ++rank) {
      if (peers[rank].lost || peers[rank].silence.seconds() < options.rank_timeout) continue;
      any_silent = true;
      hear({rank,
            {Kind::Lost,
             fmt::format("rank {} was lost: silent for {:g} s", rank, options.rank_timeout)}});
    }
  }

  void hear(Event event) {
    Peer& peer = peers[event.worker];
    if (peer.lost) return;
    peer.silence = {};
    if (event.message.kind == Kind::Hello) {
      peer.greeting = reporting::WireReader(event.message.body).next<Greeting>();
    } else if (event.message.kind != Kind::Alive) {
      peer.lost = event.message.kind == Kind::Lost;
      events.push_back(std::move(event));
    }
  }

  /// Ranks speak only when spoken to, so rank 0's own pauses are not their silence.
  void beat() {
    const double pause = since_heartbeat.seconds();
    if (pause < options.rank_timeout / heartbeats_in_a_timeout) return;
    if (pause > options.rank_timeout / 2) {
      for (Peer& peer : peers) peer.silence = {};
    }
    broadcast({Kind::Alive});
    since_heartbeat = {};
  }
};

namespace {

class ClusterPool final : public WorkerPool {
 public:
  ClusterPool(Cluster::State& cluster, const Protocols& protocols)
      : cluster_(cluster), own_(process_pool(1, protocols, cluster.options)) {}

  ~ClusterPool() override { cluster_.broadcast({Kind::Rest}); }

  [[nodiscard]] std::vector<Host> hosts() const override {
    std::vector<Host> places;
    for (const Cluster::State::Peer& peer : cluster_.peers) {
      const Greeting& greeting = peer.greeting ? *peer.greeting : cluster_.own;
      places.push_back({greeting.machine, greeting.resources, cluster_.options.threads == 0});
    }
    return places;
  }

  void send(std::size_t worker, const Message& order) override {
    worker == 0 ? own_->send(0, order) : cluster_.send(worker, {order});
  }

  std::vector<Event> receive(std::chrono::milliseconds timeout) override {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    do {
      for (Event& event : own_->receive(std::min(timeout, polling_interval))) {
        cluster_.events.push_back(std::move(event));
      }
      cluster_.beat();
      cluster_.listen();
    } while (cluster_.events.empty() && std::chrono::steady_clock::now() < deadline);
    return std::exchange(cluster_.events, {});
  }

 private:
  Cluster::State& cluster_;
  std::unique_ptr<WorkerPool> own_;
};

/// What the worker of a rank has to say, after a short wait.
std::vector<Message> news_from(std::unique_ptr<WorkerPool>& worker, int rank) {
  std::this_thread::sleep_for(polling_interval);
  std::vector<Message> news;
  if (!worker) return news;
  if (const std::optional<std::string> reason = stop_reason()) {
    worker.reset();
    return {{Kind::Lost, fmt::format("rank {} was {}", rank, *reason)}};
  }
  for (Event& event : worker->receive({})) news.push_back(std::move(event.message));
  return news;
}

}  // namespace

Cluster::Cluster(const Request& options, const std::vector<std::string>& command)
    : state_(new State{options, open_transport()}) {
  state_->own = {fingerprint(STABCHECK_VERSION + reporting::wire_layout()), command,
                 state_->transport->machine(), local_resources(options)};
  state_->peers.resize(static_cast<std::size_t>(ranks()));
}

/// Leaves without shutting MPI down, which would wait for ranks that may never answer.
Cluster::~Cluster() { static_cast<void>(state_->transport.release()); }

int Cluster::rank() const { return state_->transport->rank(); }

int Cluster::ranks() const { return state_->transport->ranks(); }

std::optional<Status> Cluster::work_for_rank_zero() {
  State& state = *state_;
  reporting::WireWriter greeting;
  greeting.put(state.own);
  state.send(0, {{Kind::Hello, std::move(greeting).take()}});
  std::unique_ptr<WorkerPool> worker = process_pool(1, {}, state.options);
  // Rank 0 is silent while it reads its inputs, so the watch starts with its first word.
  std::optional<Stopwatch> silence;
  while (!silence || silence->seconds() < state.options.rank_timeout) {
    state.send(0, news_from(worker, rank()));
    for (const auto& [from, message] : state.receive()) {
      silence.emplace();
      if (message.kind == Kind::Order && worker) worker->send(0, message);
      if (message.kind == Kind::Alive) state.send(0, {message});
      if (message.kind == Kind::Rest || message.kind == Kind::Quit) worker.reset();
      if (message.kind != Kind::Quit) continue;
      state.send(0, {message});
      state.transport.reset();
      if (message.body.empty()) return std::nullopt;
      return static_cast<Status>(message.body.front());
    }
  }
  throw Incomplete(fmt::format("rank {} gives up: rank 0 was silent for {:g} s", rank(),
                               state.options.rank_timeout));
}

std::optional<Diagnostic> Cluster::gather() {
  State& state = *state_;
  const auto is_awaited = [](const State::Peer& peer) { return !peer.greeting && !peer.lost; };
  while (std::any_of(state.peers.begin() + 1, state.peers.end(), is_awaited) && !stop_reason()) {
    std::this_thread::sleep_for(polling_interval);
    state.listen();
  }
  for (std::size_t rank = 1; rank < state.peers.size(); ++rank) {
    const std::optional<Greeting>& greeting = state.peers[rank].greeting;
    // Its command might have asked for something else, so no verdict could answer for it.
    if (!greeting) {
      state.any_silent = true;
      request_stop(fmt::format("rank {} never answered", rank));
      return std::nullopt;
    }
    if (greeting->build != state.own.build) {
      return Diagnostic{{}, fmt::format("ranks 0 and {} run different builds of stabcheck", rank)};
    }
    if (greeting->command != state.own.command) {
      return Diagnostic{
          {},
          fmt::format("the ranks were given different arguments: rank 0 has '{}', and rank {} '{}'",
                      reporting::join(state.own.command, " "), rank,
                      reporting::join(greeting->command, " ")),
          "give all the same, and they share out the cases; or add --mpi never to make each a run "
          "of its own"};
    }
  }
  return std::nullopt;
}

std::unique_ptr<WorkerPool> Cluster::pool(const Protocols& protocols) {
  return std::make_unique<ClusterPool>(*state_, protocols);
}

void Cluster::shut_down(std::optional<Status> status) {
  State& state = *state_;
  // A job that has lost a rank ends by being aborted, so none of its ranks may report a pass.
  const Status if_aborted = worse(status.value_or(Status::Holds), Status::Incomplete);
  if (!state.any_silent) {
    state.broadcast({Kind::Quit, status ? std::string(1, static_cast<char>(*status)) : ""});
  }
  std::size_t staying = state.peers.size() - 1;
  for (const Stopwatch wait;
       staying > 0 && !state.any_silent && wait.seconds() < state.options.rank_timeout;) {
    std::this_thread::sleep_for(polling_interval);
    for (const Event& event : state.receive())
      staying -= event.message.kind == Kind::Quit ? 1U : 0U;
  }
  if (staying > 0) {
    write_all(standard_error, "error: a rank was lost, so the MPI job is aborted\n");
    state.transport->abort(static_cast<int>(if_aborted));
  }
  state.transport.reset();
}

}  // namespace stabcheck::sweep
