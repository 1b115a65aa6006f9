#include "platform/child.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "platform/memory.hpp"
#include "platform/process.hpp"
#include "platform/stop.hpp"
#include "support/error.hpp"

namespace stabcheck {
namespace {

[[noreturn]] void cannot_start() {
  throw Incomplete(fmt::format("cannot start a worker: {}", std::strerror(errno)));
}

void make_room_for_stack() {
  rlimit stack{};
  if (getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur >= stack_bytes) return;
  stack.rlim_cur = std::min<rlim_t>(stack_bytes, stack.rlim_max);
  setrlimit(RLIMIT_STACK, &stack);
}

[[noreturn]] void live_as_child(const std::function<void()>& work, pid_t parent) noexcept {
#ifdef __linux__
  // Elsewhere, an orphan ends when it next reports progress and finds its socket closed.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  release_signals();
  make_room_for_stack();
  exit_on_memory_overrun();
  // Nothing that a library prints may end up in the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (getppid() == parent) work();
  _exit(static_cast<int>(Status::Incomplete));
}

}  // namespace

std::pair<Socket, Socket> Socket::open_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) cannot_start();
  std::pair<Socket, Socket> sockets;
  sockets.first.descriptor_ = ends[0];
  sockets.second.descriptor_ = ends[1];
  return sockets;
}

std::vector<bool> Socket::await(const std::vector<const Socket*>& sockets,
                                std::chrono::milliseconds timeout) {
  std::vector<pollfd> ends;
  ends.reserve(sockets.size());
  for (const Socket* socket : sockets) ends.push_back({socket->descriptor_, POLLIN, 0});
  poll(ends.data(), static_cast<nfds_t>(ends.size()), static_cast<int>(timeout.count()));
  std::vector<bool> ready;
  ready.reserve(ends.size());
  for (const pollfd& end : ends) ready.push_back(end.revents != 0);
  return ready;
}

Socket& Socket::operator=(Socket&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

Socket::~Socket() {
  if (is_open()) close(descriptor_);
}

bool Socket::write(std::string_view bytes) const { return write_all(descriptor_, bytes) == 0; }

bool Socket::read(std::string& buffer) const {
  std::array<char, 1U << 16U> bytes;
  const ssize_t count = ::read(descriptor_, bytes.data(), bytes.size());
  if (count > 0) buffer.append(bytes.data(), static_cast<std::size_t>(count));
  return count > 0 || (count < 0 && errno == EINTR);
}

ProcessId start_child(const std::function<void()>& work) {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) cannot_start();
  if (child == 0) live_as_child(work, parent);
  return child;
}

ChildEnding end_child(ProcessId child) {
  int status = 0;
  kill(child, SIGKILL);
  waitpid(child, &status, 0);
  if (!WIFSIGNALED(status)) {
    return {fmt::format("exited with status {}", WEXITSTATUS(status)),
            WEXITSTATUS(status) == status_after_memory_overrun};
  }
  if (WTERMSIG(status) == SIGKILL) return {"was killed, perhaps for want of memory"};
  return {fmt::format("died: {}", strsignal(WTERMSIG(status)))};
}

}  // namespace stabcheck
