// The messages between the scheduler and its workers, and the channel that carries them. Orders go
// through a socket. Answers go through shared memory, since a system call for each would be much of
// the cost of a tiny case, and a byte on the socket gives notice when they are worth reading.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "platform/child.hpp"
#include "platform/shared_queue.hpp"

namespace stabcheck::sweep {

/// A worker answers an order case by case. Each answer is about the first case not yet ended.
struct Message {
  enum class Kind : char {
    Order = 'O',        ///< To a worker: some cases to decide.
    Stage = 'S',        ///< The worker begins on a property, or on the search for unused code.
    Activity = 'A',     ///< What the worker is doing within that, in words.
    Update = 'U',       ///< What has newly been found about the case.
    Provisional = 'E',  ///< Likewise, for a verdict whose search or measuring goes on.
    Next = 'N',         ///< The case has ended, and the worker begins the next.
    // Each of these ends the case and the order. The order's later cases were not begun.
    Done = 'D',
    OutOfMemory = 'C',  ///< More memory might decide more.
    Failed = 'F',       ///< The case was cut short, for this reason.
    Lost = 'L',         ///< Likewise, and the worker takes no more orders.
    // Between MPI ranks only.
    Hello = 'H',  ///< To rank 0: a rank's command line and machine.
    Alive = '.',
    Rest = 'R',  ///< From rank 0: the search is over.
    Quit = 'Q',  ///< From rank 0: the run's exit status, or nothing if each rank is to run alone.
  };
  Kind kind = Kind::Alive;
  std::string body;

  [[nodiscard]] bool ends_order() const {
    return kind == Kind::Done || kind == Kind::OutOfMemory || kind == Kind::Failed ||
           kind == Kind::Lost;
  }
};

void append_message(std::string& bytes, const Message& message);

/// Removes the whole messages from the front of `bytes`.
std::vector<Message> take_messages(std::string& bytes);

struct SchedulerEnd {
  /// If the worker has died, `await_notice` will say so.
  void send(const Message& order) const;
  /// Waits for notice of answers. Returns false if the worker's end is closed.
  [[nodiscard]] bool await_notice() const;
  /// The whole answers that have been posted, with notice or without.
  std::vector<Message> take();

  Socket socket;
  std::shared_ptr<SharedQueue> answers;
  std::string unread;
};

struct WorkerEnd {
  /// Waits for orders. Returns none if the scheduler's end is closed.
  std::vector<Message> receive();
  /// The scheduler sees it within a tick, even if the worker dies first.
  void post(const Message& answer) const;
  /// Posts it, and gives notice. Returns false if the scheduler's end is closed.
  bool send(const Message& answer) const;

  Socket socket;
  std::shared_ptr<SharedQueue> answers;
  std::string unread;
};

/// Throws Incomplete if the system has no descriptors or memory to spare.
std::pair<SchedulerEnd, WorkerEnd> open_channel();

}  // namespace stabcheck::sweep
