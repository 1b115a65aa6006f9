// A channel's code is that of the sequence of its messages, so the work here is done on their
// ranks. An unordered channel keeps them sorted, which gives each content one code.
//
// Delivery is a process of its own, and for an unordered channel one for each message, so that
// fairness reaches every channel and message. See Variable::channel for how observers see it all.
#include "program/ground/channels.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "program/codes.hpp"
#include "program/ground/access.hpp"
#include "program/ground/collections.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/emitter.hpp"
#include "program/ground/names.hpp"
#include "program/ground/packing.hpp"
#include "program/ground/parts.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

/// One channel, from its owner to one neighbour.
class Queue {
 public:
  Queue(Context& context, const Array& array, std::size_t offset)
      : array(array),
        options(*array.declaration->channel),
        message(array.display.parts.front()),
        variable(array.first + static_cast<VariableId>(offset)),
        receiver(static_cast<NodeId>(array.dimensions[0][offset])),
        context_(context),
        build_(context.build),
        code_(array.codes[offset]),
        coding_(array.display) {
    coding_.parts = {{.values = ranks_below(message.values.size())}};
    ranks_ = unpack(context, code_, coding_, *array.domain);
  }

  [[nodiscard]] std::size_t capacity() const { return coding_.longest; }
  [[nodiscard]] ExprId rank_at(std::size_t place) const { return ranks_.items->terms[place].id; }

  [[nodiscard]] ExprId reaches(std::size_t place) const {
    return build_.binary(Op::Less, build_.constant(static_cast<Value>(place)), ranks_.id);
  }

  [[nodiscard]] ExprId holds(std::size_t place, Value rank) const {
    return build_.both(reaches(place), build_.equals(rank_at(place), rank));
  }

  [[nodiscard]] ExprId is_full() const { return reaches(capacity() - 1); }

  /// A full channel stays as it is.
  [[nodiscard]] Instruction adding(ExprId rank, const Location& where) const {
    const auto stays = [&](std::size_t place) {
      return build_.both(reaches(place), options.is_unordered
                                             ? build_.binary(Op::LessEqual, rank_at(place), rank)
                                             : always);
    };
    std::vector<Term> cells;
    for (std::size_t i = 0; i < capacity(); ++i) {
      const ExprId moved = i == 0 ? rank : build_.conditional(stays(i - 1), rank, rank_at(i - 1));
      cells.push_back({build_.conditional(stays(i), rank_at(i), moved)});
    }
    return storing(build_.conditional(is_full(), code_, coded(std::move(cells), Op::Add)), where);
  }

  [[nodiscard]] Instruction removing(ExprId place, const Location& where) const {
    std::vector<Term> cells;
    for (std::size_t i = 0; i + 1 < capacity(); ++i) {
      const ExprId stays = build_.binary(Op::Less, build_.constant(static_cast<Value>(i)), place);
      cells.push_back({build_.conditional(stays, rank_at(i), rank_at(i + 1))});
    }
    return storing(coded(std::move(cells), Op::Subtract), where);
  }

  const Array& array;
  const syntax::Channel& options;
  const Display& message;
  VariableId variable;
  NodeId receiver;

 private:
  /// `op` says whether the length goes up or down by one.
  [[nodiscard]] ExprId coded(std::vector<Term> cells, Op op) const {
    const Term sequence =
        sequence_term(build_, std::move(cells), build_.binary(op, ranks_.id, always));
    return pack(context_, sequence, coding_, array.declaration->name);
  }

  [[nodiscard]] Instruction storing(ExprId code, const Location& where) const {
    return {.kind = Instruction::Kind::Assign,
            .target = {{always, variable}},
            .value = {{always, code}},
            .where = where};
  }

  Context& context_;
  Builder& build_;
  ExprId code_;
  Display coding_;  ///< The channel's own, but with ranks for messages.
  Term ranks_;
};

VariableId add_mark(Context& context, const Queue& queue, NodeId owner, Value rank) {
  std::vector<Variable>& variables = context.program.variables;
  const syntax::Name& name = queue.array.declaration->name;
  context.variables.spend(1, name.where);
  const Value code = queue.message.values[static_cast<std::size_t>(rank)];
  const bool sends = owner == queue.array.owner;
  const NodeId peer = sends ? queue.receiver : queue.array.owner;
  context.domain_values.spend(queue.message.values.size(), name.where);
  variables.push_back({.kind = Variable::Kind::Register,
                       .name = fmt::format("{} {} {} {}", sends ? "sent" : "received", name.text,
                                           sends ? "to" : "from", peer),
                       .owner = owner,
                       .peer = peer,
                       .domain = {code},
                       .initial = code,
                       .display = queue.message,
                       .where = name.where,
                       .channel = queue.variable});
  return static_cast<VariableId>(variables.size() - 1);
}

/// Writes the mark of the message that has this rank.
Instruction marking(Builder& build, const Queue& queue, Place marks, ExprId rank,
                    const Location& where) {
  return {.kind = Instruction::Kind::Assign,
          .target = std::move(marks),
          .value = {{always, value_at(build, rank, queue.message.values)}},
          .where = where};
}

/// Builds the processes of one channel.
class ChannelBuilder {
 public:
  ChannelBuilder(Context& context, const Queue& queue)
      : context_(context),
        build_(context.build),
        queue_(queue),
        name_(queue.array.declaration->name) {}

  void add_processes() {
    const Scoped<syntax::Receive>& receive = receive_for();
    const Override site(context_.site, {Site::Kind::Rule, queue_.receiver});
    const auto kind =
        queue_.options.is_lossy ? Process::Kind::LossyDelivery : Process::Kind::Delivery;
    for (Value rank = 0; rank < std::ssize(queue_.message.values); ++rank) {
      if (rank == 0 || queue_.options.is_unordered) {
        context_.roles[queue_.receiver].deliveries.push_back(add_process(kind));
      }
      add_delivery(receive, rank);
    }
    if (!queue_.options.is_lossy) return;
    add_process(Process::Kind::Loss);
    for (std::size_t place = 0; place < queue_.capacity(); ++place) add_loss(place);
  }

 private:
  const Scoped<syntax::Receive>& receive_for() {
    const Scoped<syntax::Receive>* found = nullptr;
    for (const Scoped<syntax::Receive>& receive : context_.roles[queue_.receiver].receives) {
      const auto& channel = receive.scope.name_passed_as(receive.code->channel, &Symbols::member);
      if (channel.symbols.member != name_.symbols.member) continue;
      if (found != nullptr) {
        throw InputError(receive.code->where,
                         fmt::format("'{}' is received twice in one process", name_.text),
                         "keep one `receive`, and tell messages apart with `if`");
      }
      found = &receive;
    }
    if (found != nullptr) return *found;
    throw InputError(name_.where,
                     fmt::format("'{}' leads from {} to {}, which has no `receive` for it",
                                 name_.text, describe_process(context_, queue_.array.owner),
                                 describe_process(context_, queue_.receiver)),
                     fmt::format("add `receive {}(m) from j -> ...` there, or leave that node out "
                                 "of the channel's indices",
                                 name_.text));
  }

  NodeId add_process(Process::Kind kind) {
    std::vector<Process>& processes = context_.program.processes;
    processes.push_back(
        {.role = processes[queue_.receiver].role, .kind = kind, .node = queue_.receiver});
    return static_cast<NodeId>(processes.size() - 1);
  }

  /// Starts a rule that takes the message at `place` out of the channel.
  Address take(ExprId place, Place marks, ExprId rank, const Location& where) {
    std::vector<Instruction>& code = context_.program.processes.back().code;
    context_.instructions.spend(2, where);
    code.push_back(marking(build_, queue_, std::move(marks), rank, where));
    code.push_back(queue_.removing(place, where));
    return static_cast<Address>(code.size() - 2);
  }

  [[nodiscard]] VariableId receipt_of(Value rank) const {
    return context_.first_receipts.at(queue_.variable) + static_cast<VariableId>(rank);
  }

  void add_delivery(const Scoped<syntax::Receive>& receive, Value rank) {
    const syntax::Receive& written = *receive.code;
    std::vector<Option> places;
    std::vector<ExprId> tests;
    for (std::size_t place = 0; place < (queue_.options.is_unordered ? queue_.capacity() : 1);
         ++place) {
      tests.push_back(queue_.holds(place, rank));
      places.push_back({tests.back(), build_.constant(static_cast<Value>(place))});
    }
    const Term message = unpack_rank(context_, build_.constant(rank), queue_.message);
    const Term fields = present(context_, message, written.where);
    Scope scope =
        receive.scope.with(written.sender, Term{build_.constant(queue_.array.owner), node_sort});
    for (std::size_t i = 0; i < written.message.size(); ++i) {
      const bool is_whole = written.message.size() == 1;
      scope = scope.with(written.message[i], is_whole       ? message
                                             : fields.items ? fields.items->terms[i]
                                                            : fields);
    }
    Process& process = context_.program.processes.back();
    const Address entry = take(build_.first_of(places, never), {{always, receipt_of(rank)}},
                               build_.constant(rank), written.where);
    Emitter(context_, process.code).body(written.body, scope, written.where);
    const ExprId room = has_room(context_, process.code, entry);
    // Such a delivery might wait for room for ever, and a run could then end only by losing it.
    if (room != always && queue_.options.is_lossy) {
      throw InputError(
          written.where, "this takes from a lossy channel, so it cannot send on a reliable one",
          "keep the message in a variable and send it in a rule, or make both channels lossy");
    }
    process.rules.push_back({fmt::format("receive {}({}) from {}", name_.text,
                                         spell(context_, message), queue_.array.owner),
                             build_.both(build_.chain(Op::Or, tests), room), entry, written.where});
    context_.contained[written.where] = true;
  }

  void add_loss(std::size_t place) {
    Place marks;
    for (Value rank = 0; rank < std::ssize(queue_.message.values); ++rank) {
      marks.push_back({build_.equals(queue_.rank_at(place), rank), receipt_of(rank)});
    }
    const Address entry = take(build_.constant(static_cast<Value>(place)), std::move(marks),
                               queue_.rank_at(place), name_.where);
    Process& process = context_.program.processes.back();
    process.code.push_back({.kind = Instruction::Kind::Stop, .where = name_.where});
    process.rules.push_back(
        {fmt::format("lose message {} of {} from {}", place + 1, name_.text, queue_.array.owner),
         queue_.reaches(place), entry, name_.where});
  }

  Context& context_;
  Builder& build_;
  const Queue& queue_;
  const syntax::Name& name_;
};

template <typename Visit>
void for_each_queue(Context& context, const Visit& visit) {
  for (const Role& role : context.roles) {
    for (const Array& array : role.members.arrays) {
      for (std::size_t offset = 0;
           array.kind == Variable::Kind::Channel && offset < array.elements.size(); ++offset) {
        visit(Queue(context, array, offset));
      }
    }
  }
}

}  // namespace

void lay_out_channel_type(Context& context, Array& channel) {
  const syntax::Variable& declaration = *channel.declaration;
  const Location& where = declaration.name.where;
  if (!traits_of(context.program.scheduling.daemon).moves_one()) {
    throw InputError(
        where,
        fmt::format("channels need the central daemon, not the {} one",
                    to_string(context.program.scheduling.daemon)),
        "sends and deliveries already interleave in every order: use `daemon central`");
  }
  for (const Value peer : channel.dimensions[0]) {
    if (peer != no_node && context.topology.linked(channel.owner, static_cast<NodeId>(peer)))
      continue;
    throw InputError(declaration.dimensions[0].where,
                     fmt::format("a channel of {} can lead only to its neighbours",
                                 context.topology.describe(channel.owner)),
                     "write `neighbours`, or a part of them such as `neighbours intersect {next}`");
  }
  const Value capacity = constant_of(context, declaration.channel->capacity, channel.scope);
  if (capacity < 1) {
    throw InputError(
        declaration.channel->capacity.where,
        fmt::format("the capacity is {}, and must be at least 1", capacity),
        "there is no rendezvous: a message is sent in one step, and received in another");
  }
  std::vector<Term> messages;
  for (const Value code : *channel.domain) {
    messages.push_back(
        unpack(context, context.build.constant(code), channel.display, *channel.domain));
  }
  Layout layout = layout_of(
      context, sequences_of(context, messages, capacity, declaration.channel->is_unordered, where),
      where);
  channel.display = std::move(layout.display);
  channel.domain = domain_of(std::move(layout.codes));
}

std::vector<Instruction> send_code(Context& context, const syntax::Statement& statement,
                                   const Scope& scope) {
  Builder& build = context.build;
  const Location& where = statement.where;
  const Target target = target_of(context, statement.target, scope, Use::Send);
  std::vector<Instruction> code;
  if (target.error != never) code.push_back(branch_unless(target.error, 1, where));
  if (target.slices.empty()) return code;
  const Term message = value_of(context, statement.value, scope);
  for (const auto& [when, slice] : target.slices) {
    const Queue queue(context, *slice.array, slice.offset);
    const ExprId rank = rank_of(context, message, queue.message,
                                {"a message of " + slice.array->declaration->name.text, where});
    // Each `send` has marks of its own, so that two in one step are two events, in order.
    Place marks;
    for (const Value known :
         build.coverage(rank, ranks_below(queue.message.values.size())).inside) {
      marks.push_back(
          {build.equals(rank, known), add_mark(context, queue, queue.array.owner, known)});
    }
    const auto next = static_cast<Address>(code.size() + (marks.empty() ? 2 : 3));
    code.push_back(branch_unless(when, next, where));
    if (marks.empty()) {
      code.push_back(branch_unless(rank, next, where));
      continue;
    }
    code.push_back(marking(build, queue, std::move(marks), rank, where));
    code.push_back(queue.adding(rank, where));
    if (!queue.options.is_lossy) context.room_in[queue.variable] = build.negation(queue.is_full());
    // The rest of the targets must not be tested again, now that a channel has changed.
    if (&slice != &target.slices.back().second) {
      code.push_back({.kind = Instruction::Kind::Jump, .where = where});
      ++code[next - 3].jump;
    }
  }
  for (Instruction& instruction : code) {
    if (instruction.kind == Instruction::Kind::Jump)
      instruction.jump = static_cast<Address>(code.size());
  }
  return code;
}

void mark_receipts(Context& context) {
  for_each_queue(context, [&](const Queue& queue) {
    context.first_receipts[queue.variable] =
        static_cast<VariableId>(context.program.variables.size());
    for (Value rank = 0; rank < std::ssize(queue.message.values); ++rank)
      add_mark(context, queue, queue.receiver, rank);
  });
}

void ground_channels(Context& context) {
  for_each_queue(context,
                 [&](const Queue& queue) { ChannelBuilder(context, queue).add_processes(); });
  for (const Role& role : context.roles) {
    for (const Scoped<syntax::Receive>& receive : role.receives)
      context.contained.emplace(receive.code->where, false);
  }
}

}  // namespace stabcheck::grounding
