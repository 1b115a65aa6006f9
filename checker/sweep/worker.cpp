// Whatever goes wrong ends up in the case's report. Each finding is posted as it is made, so a
// worker can be killed at any time and lose only the stage that it was in.
#include "sweep/worker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/numberings.hpp"
#include "expand/expansion.hpp"
#include "platform/memory.hpp"
#include "platform/stop.hpp"
#include "program/disturbance.hpp"
#include "proof/family.hpp"
#include "results/status.hpp"
#include "results/wire.hpp"
#include "sweep/fingerprint.hpp"

namespace stabcheck::sweep {
namespace {

using Kind = Message::Kind;

constexpr double seconds_between_activities = 0.1;

class Job {
 public:
  Job(const WorkerEnd& channel, const Request& options, const Protocol& protocol,
      const Order& order, SharedNumberings& numberings)
      : channel_(channel),
        numberings_(numberings),
        protocol_(protocol),
        order_(order),
        options_(options),
        grounding_(ground_options(order.question)),
        warn_of_unused_code_(options.command == Request::Command::Check),
        check_{.engine = options.engine,
               .threads = order.resources.threads,
               .reduce = options.reduce,
               .quick = options.quick,
               .known_unused = &known_unused_} {
    limit_memory(order.resources.memory);
    check_.budget.memory = order.resources.memory - reserved_memory();
    check_.budget.on_progress = [this](std::string_view activity) { tell(activity); };
    grounding_.budget = &check_.budget;
  }

  /// Returns whether everything fitted in the memory allowed.
  bool run(const Task& task) {
    fitted_ = true;
    stage_.clear();
    known_unused_.reset();
    try {
      decide(task);
    } catch (const UnmetRequirement& unmet) {
      channel_.post(encoded(Kind::Update, {.skipped = unmet.what()}));
    } catch (const InputError& error) {
      channel_.post(encoded(Kind::Update, {.error = error.diagnostic()}));
    }
    return fitted_;
  }

 private:
  void decide(const Task& task) {
    grounding_.parameters = task.settings;
    if (is_open_family(task.network.name)) return decide_family(task);
    const Program program = ground_disturbed(protocol_, task.network, grounding_);
    channel_.post(encoded(Kind::Update, {.parameters = program.parameters,
                                         .configurations = count_configurations(program),
                                         .warnings = program.warnings,
                                         .probabilities = program.probabilities}));
    std::vector<const Property*> checked;
    bool any_holds = false;
    std::optional<PropertyReport> last;
    for (std::size_t index = 0; index < task.wanted.size(); ++index) {
      const Wanted wanted = task.wanted[index];
      const Verdict verdict = wanted == Wanted::NothingHolds ? Verdict::Holds
                              : wanted == Wanted::NothingFails
                                  ? Verdict::Fails
                                  : last.emplace(check(program, index, wanted)).verdict;
      any_holds = any_holds || verdict == Verdict::Holds;
      if (verdict != Verdict::Incomplete) checked.push_back(&program.properties.at(index));
    }
    // Only a pass can be vacuous. After few faults, much of the code is meant to stay idle.
    if (any_holds && warn_of_unused_code_ && !program.undisturbed)
      look_for_unused_code(program, checked, std::move(last));
  }

  void decide_family(const Task& task) {
    const OpenFamily family = open_family(task.network.name, options_.variation);
    channel_.post(
        encoded(Kind::Update, {.parameters = proof::constant_parameters(protocol_, grounding_)}));
    // A limit would end the case with no word on what blocked the proof, so each part stops first.
    proof::Patience patience;
    for (const std::optional<double>& limit : {options_.timeout, options_.case_timeout}) {
      if (!limit) continue;
      const double share = *limit / static_cast<double>(task.wanted.size());
      patience.proof_seconds = std::min(patience.proof_seconds, share / 2);
      patience.search_seconds = std::min(patience.search_seconds, share / 3);
    }
    for (std::size_t index = 0; index < task.wanted.size(); ++index) {
      if (task.wanted[index] < Wanted::Verdict) continue;
      GroundOptions grounding = grounding_;
      grounding.properties = {grounding_.properties.at(index)};
      post_verdict(index, [&] {
        const auto [result, member] =
            proof::check_family(protocol_, family, grounding, check_, patience);
        if (!member)
          return describe_result({}, {.name = result.name, .where = result.where}, result);
        PropertyReport report = describe_result(*member, member->properties.front(), result);
        report.counterexample->member = {member->network, member->parameters,
                                         count_configurations(*member)};
        return report;
      });
    }
  }

  /// Posts what `decide` finds of a property, or else what stopped it.
  PropertyReport post_verdict(std::size_t index, const std::function<PropertyReport()>& decide) {
    const PropertyReport& asked = order_.question.properties.at(index);
    begin(asked.name);
    check_.worst_cases.clear();
    for (const WorstCaseReport& worst : asked.worst_cases)
      check_.worst_cases.push_back(worst.measure);
    CaseReport news;
    PropertyReport& found = news.properties.emplace_back(
        PropertyReport{asked.name, property_named(protocol_, asked.name).where});
    try {
      found = decide();
    } catch (const InputError&) {
      throw;
    } catch (...) {
      found.reason = describe_exception();
    }
    channel_.post(encoded(Kind::Update, news));
    return std::move(found);
  }

  PropertyResult search(const Program& program, std::size_t index) {
    const Variation variation = options_.variation;
    if (!variation.numberings && !variation.neighbour_orders) {
      return check_property(program, program.properties.at(index), check_);
    }
    reporting::WireWriter setting;
    setting.put(order_.question);
    setting.put(grounding_.parameters);
    return numberings_.check(
        program, index, check_, std::move(setting).take(),
        [&](const Network& network) { return ground_disturbed(protocol_, network, grounding_); });
  }

  PropertyReport check(const Program& program, std::size_t index, Wanted wanted) {
    const Property& property = program.properties.at(index);
    check_.on_early_failure = [&](const PropertyResult& early) {
      channel_.send(
          encoded(Kind::Provisional, {.properties = {describe_result(program, property, early)}}));
    };
    PropertyReport found = post_verdict(index, [&] {
      PropertyResult result = search(program, index);
      if (wanted == Wanted::Verdict && result.reason.empty()) result.counterexample.reset();
      for (WorstCase& worst : result.worst_cases) {
        if (!order_.worst_case_schedules) worst.schedule.reset();
      }
      return describe_result(program, property, result);
    });
    fitted_ = fitted_ && !is_unfinished(found);
    return found;
  }

  /// Its time is added to that of the `last` property checked, so that the times cover the case.
  void look_for_unused_code(const Program& program, const std::vector<const Property*>& checked,
                            std::optional<PropertyReport> last) {
    constexpr double seconds_worth_a_message = 0.002;
    begin("looking for unused code");
    const Stopwatch since_start;
    CaseReport news{.warnings = program.warnings};
    try {
      std::ranges::move(unused_code(program, checked, check_), std::back_inserter(news.warnings));
    } catch (const Incomplete& limit) {
      news.warnings.push_back(unused_code_unknown(limit.what()));
    }
    if (last && since_start.seconds() >= seconds_worth_a_message) {
      news.properties.emplace_back(std::move(*last)).seconds += since_start.seconds();
    } else if (news.warnings.size() == program.warnings.size()) {
      return;
    }
    channel_.post(encoded(Kind::Update, news));
  }

  [[nodiscard]] Message encoded(Kind kind, const CaseReport& news) const {
    reporting::WireWriter wire(protocol_.files);
    wire.put(news);
    return {kind, std::move(wire).take()};
  }

  void begin(const std::string& stage) {
    stage_ = stage;
    // Someone may be watching a case that has an order to itself.
    if (order_.tasks.size() == 1) {
      channel_.send({Kind::Stage, stage_});
    } else {
      channel_.post({Kind::Stage, stage_});
    }
  }

  void tell(std::string_view activity) {
    if (since_activity_.seconds() < seconds_between_activities) return;
    since_activity_ = {};
    const std::string text = (stage_.empty() ? "" : stage_ + ": ") + std::string(activity);
    if (!channel_.send({Kind::Activity, text})) throw Incomplete("the run has ended");
  }

  const WorkerEnd& channel_;
  SharedNumberings& numberings_;
  const Protocol& protocol_;
  const Order& order_;
  const Request& options_;
  GroundOptions grounding_;
  bool warn_of_unused_code_;
  std::optional<std::vector<Diagnostic>> known_unused_;
  CheckOptions check_;
  bool fitted_ = true;
  std::string stage_;
  Stopwatch since_activity_;
};

class Worker {
 public:
  Worker(const WorkerEnd& channel, Protocols protocols, const Request& options)
      : channel_(channel), protocols_(std::move(protocols)), options_(options) {}

  /// Returns the message that ends the order.
  Message carry_out(const std::string& bytes) {
    try {
      const Stopwatch since_order;
      const auto order = reporting::WireReader(bytes).next<Order>();
      Job job(channel_, options_, protocol_of(order), order, numberings_);
      for (const Task& task : order.tasks) {
        if (!job.run(task)) return {Kind::OutOfMemory};
        if (&task == &order.tasks.back() || since_order.seconds() >= seconds_for_an_order) break;
        channel_.post({Kind::Next});
      }
      return {Kind::Done};
    } catch (const InputError& error) {
      return {Kind::Failed, error.what()};
    } catch (const OutOfRoom& limit) {
      return {Kind::OutOfMemory, limit.what()};
    } catch (...) {
      return {Kind::Failed, describe_exception()};
    }
  }

 private:
  const Protocol& protocol_of(const Order& order) {
    const std::string& path = order.question.protocol;
    if (!protocols_.contains(path)) {
      const auto protocol = std::make_shared<const Protocol>(load_protocol(path));
      if (fingerprint(*protocol) != order.inputs) {
        throw Incomplete(fmt::format("{} or an import is not the same on every rank", path));
      }
      protocols_.emplace(path, protocol);
    }
    return *protocols_.at(path);
  }

  const WorkerEnd& channel_;
  Protocols protocols_;
  SharedNumberings numberings_;
  const Request& options_;
};

}  // namespace

Diagnostic unused_code_unknown(std::string_view reason) {
  return {.message = fmt::format("could not look for code that never runs: {}", reason)};
}

Message order_message(Order order) {
  // The worker finds the places in its own copy of the protocol.
  for (PropertyReport& property : order.question.properties) property.where = {};
  reporting::WireWriter wire;
  wire.put(order);
  return {Kind::Order, std::move(wire).take()};
}

void serve(WorkerEnd& channel, Protocols protocols, const Request& options) {
  Worker worker(channel, std::move(protocols), options);
  for (std::vector<Message> orders; !(orders = channel.receive()).empty();) {
    for (const Message& order : orders) channel.send(worker.carry_out(order.body));
  }
}

}  // namespace stabcheck::sweep
