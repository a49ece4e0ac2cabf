#include "server/follow/follower.h"

#include <csignal>
#include <cstdio>
#include <random>

#include "absl/cleanup/cleanup.h"

namespace enlist::client {
namespace {

constexpr std::chrono::milliseconds kFirstPause{50};
constexpr std::chrono::milliseconds kLongestPause{2000};

}  // namespace

Follower::Follower(std::vector<std::string> servers, Tls tls)
    : servers_(std::move(servers)), tls_(std::move(tls)) {
  // The thread inherits this mask, and gRPC's threads inherit it from there. So none of them takes
  // a signal that is meant for the host.
  sigset_t all, hosts;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &hosts);
  const absl::Cleanup restore = [&] { pthread_sigmask(SIG_SETMASK, &hosts, nullptr); };
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

bool Follower::WaitReady(std::chrono::milliseconds timeout) const {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, timeout, [&] { return status_.ready; });
}

enlist_status Follower::status() const {
  const std::lock_guard lock(mutex_);
  enlist_status status = status_;
  status.age_ms = status.ready ? (Clock::now() - confirmed_) / std::chrono::milliseconds(1) : -1;
  return status;
}

void Follower::Run(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "enlist");
  const std::shared_ptr<void> grpc = HoldGrpc();
  std::minstd_rand random(Clock::now().time_since_epoch().count());
  std::chrono::milliseconds pause = kFirstPause;
  for (size_t attempt = 0; !stop.stop_requested(); ++attempt) {
    const bool served = Follow(servers_[attempt % servers_.size()], stop);
    pause = served ? kFirstPause : std::min(2 * pause, kLongestPause);
    // The jitter keeps a lost replica's AMFs from all asking the next one at once.
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, pause * std::uniform_real_distribution(0.5, 1.0)(random),
                      [] { return false; });
  }
}

bool Follower::Follow(const std::string& server, const std::stop_token& stop) {
  const auto disconnect = [&](absl::string_view reason) {
    const std::lock_guard lock(mutex_);
    std::snprintf(status_.error, sizeof status_.error, "%s: %.*s", server.c_str(),
                  static_cast<int>(reason.size()), reason.data());
    return std::exchange(status_.connected, false);
  };
  try {
    return disconnect(
        Watch(server, tls_, stop, std::bind_front(&Follower::Confirm, this)).message());
  } catch (const std::exception& error) {  // Such as no memory for a new table. The old one stays.
    return disconnect(error.what());
  }
}

void Follower::Confirm(std::shared_ptr<const Table> table) {
  const int64_t revision = table->revision();
  shelf_->Put(std::move(table));
  const std::lock_guard lock(mutex_);
  status_ = {.ready = true, .connected = true, .revision = revision, .age_ms = 0, .error = {}};
  confirmed_ = Clock::now();
  changed_.notify_all();
}

}  // namespace enlist::client
