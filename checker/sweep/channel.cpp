// A message travels as its kind, the length of its body, and its body.
#include "sweep/channel.hpp"

#include <cstdint>
#include <cstring>
#include <thread>

namespace stabcheck::sweep {

void append_message(std::string& bytes, const Message& message) {
  const std::uint64_t length = message.body.size();
  bytes += static_cast<char>(message.kind);
  bytes.append(reinterpret_cast<const char*>(&length), sizeof length).append(message.body);
}

std::vector<Message> take_messages(std::string& bytes) {
  std::uint64_t length = 0;
  constexpr std::size_t header = 1 + sizeof length;
  std::vector<Message> messages;
  std::size_t start = 0;
  for (; bytes.size() - start >= header; start += header + length) {
    std::memcpy(&length, &bytes[start + 1], sizeof length);
    if (bytes.size() - start - header < length) break;
    messages.push_back(
        {static_cast<Message::Kind>(bytes[start]), bytes.substr(start + header, length)});
  }
  bytes.erase(0, start);
  return messages;
}

void SchedulerEnd::send(const Message& order) const {
  std::string bytes;
  append_message(bytes, order);
  static_cast<void>(socket.write(bytes));
}

bool SchedulerEnd::await_notice() const {
  std::string rings;
  return socket.read(rings);
}

std::vector<Message> SchedulerEnd::take() {
  answers->read(unread);
  return take_messages(unread);
}

std::vector<Message> WorkerEnd::receive() {
  std::vector<Message> orders;
  while (orders.empty() && socket.read(unread)) orders = take_messages(unread);
  return orders;
}

void WorkerEnd::post(const Message& answer) const {
  std::string bytes;
  append_message(bytes, answer);
  std::string_view rest = bytes;
  for (answers->write(rest); !rest.empty() && socket.write("!"); answers->write(rest)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

bool WorkerEnd::send(const Message& answer) const {
  post(answer);
  return socket.write("!");
}

std::pair<SchedulerEnd, WorkerEnd> open_channel() {
  auto [ours, theirs] = Socket::open_pair();
  const auto answers = std::make_shared<SharedQueue>();
  return {SchedulerEnd{std::move(ours), answers}, WorkerEnd{std::move(theirs), answers}};
}

}  // namespace stabcheck::sweep
