// The two ends of a channel, on two threads.
#include "sweep/channel.hpp"

#include <doctest/doctest.h>

#include <csignal>
#include <thread>

namespace stabcheck::sweep {
namespace {

TEST_CASE("answers arrive whole and in order, even if they are longer than the queue") {
  std::vector<std::string> sent;
  for (std::size_t size = 0; size < 2'000'000; size = size * 3 + 1) {
    std::string& body = sent.emplace_back();
    while (body.size() < size) body += std::to_string(body.size());
  }
  auto ends = open_channel();
  std::thread worker([&sent, end = std::move(ends.second)] {
    for (const std::string& body : sent) end.post({Message::Kind::Update, body});
  });
  std::vector<std::string> received;
  for (bool open = true; open;) {
    open = ends.first.await_notice();
    for (Message& message : ends.first.take()) received.push_back(std::move(message.body));
  }
  worker.join();
  CHECK((received == sent));
}

TEST_CASE("a worker does not wait for room in a queue that nobody reads") {
  std::signal(SIGPIPE, SIG_IGN);
  auto ends = open_channel();
  ends.first = {};
  ends.second.post({Message::Kind::Update, std::string(1'000'000, 'x')});
  CHECK_FALSE(ends.second.send({Message::Kind::Done}));
}

}  // namespace
}  // namespace stabcheck::sweep
