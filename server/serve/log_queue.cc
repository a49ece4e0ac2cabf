#include "server/serve/log_queue.h"

#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "server/rpc/log_limit.h"

namespace enlist::serve {
namespace {

constexpr size_t kMaxQueuedOctets = 1 << 20;

bool WriteLine(std::string_view line) {
  while (!line.empty()) {
    const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
    if (written >= 0) {
      line.remove_prefix(written);
    } else if (pollfd room{STDERR_FILENO, POLLOUT, 0}; errno != EAGAIN || poll(&room, 1, -1) < 0) {
      return false;
    }
  }
  return true;
}

}  // namespace

LogQueue& LogQueue::Get() {
  static auto* const queue = new LogQueue;
  return *queue;
}

LogQueue::LogQueue() {
  sigset_t all, before;  // The thread inherits the mask, and so takes no signal.
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  std::thread(&LogQueue::Run, this).detach();
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void LogQueue::Add(std::string line) {
  const std::lock_guard lock(mutex_);
  if (octets_ + line.size() > kMaxQueuedOctets) {
    ++rpc::dropped_log_lines;
    return;
  }
  octets_ += line.size();
  lines_.push_back(std::move(line));
  changed_.notify_all();
}

void LogQueue::Flush() {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::seconds(1), [&] { return lines_.empty(); });
}

void LogQueue::Run() {
  for (std::unique_lock lock(mutex_);; changed_.notify_all()) {
    changed_.wait(lock, [&] { return !lines_.empty(); });
    const std::string& line = lines_.front();  // Adding to a deque moves no element.
    lock.unlock();
    if (!WriteLine(line)) ++rpc::dropped_log_lines;
    lock.lock();
    octets_ -= line.size();
    lines_.pop_front();
  }
}

}  // namespace enlist::serve
