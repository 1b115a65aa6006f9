// Forked processes, and the sockets that connect them to their parent.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stabcheck {

/// One end of a socket pair, which it closes.
class Socket {
 public:
  /// Throws Incomplete if the system has no descriptors to spare.
  static std::pair<Socket, Socket> open_pair();
  /// For each socket, whether it has bytes to read or was closed by its other end. Returns as soon
  /// as one has, or after `timeout`. Sockets that are not open are passed over.
  static std::vector<bool> await(const std::vector<const Socket*>& sockets,
                                 std::chrono::milliseconds timeout);

  Socket() = default;
  Socket(Socket&& other) noexcept { *this = std::move(other); }
  Socket& operator=(Socket&& other) noexcept;
  ~Socket();

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  /// Returns false if the other end is closed.
  [[nodiscard]] bool write(std::string_view bytes) const;
  /// Waits for bytes, and adds them to `buffer`. Returns false if the other end is closed.
  bool read(std::string& buffer) const;

 private:
  int descriptor_ = -1;
};

using ProcessId = int;

/// Runs `work` in a copy of this process, which leaves signals to its parent and prints only to
/// standard error. Throws Incomplete if no process can be had.
ProcessId start_child(const std::function<void()>& work);

struct ChildEnding {
  /// "exited with status 3"
  std::string description;
  /// Whether it passed the limit that it had given to `limit_memory`.
  bool overran_memory = false;
};

/// Kills the child if it still runs, and says how it ended.
ChildEnding end_child(ProcessId child);

}  // namespace stabcheck
