#include "server/rpc/amf/watchers.h"

#include <condition_variable>

#include "absl/strings/str_cat.h"

namespace enlist::rpc {
namespace {

constexpr std::chrono::seconds kHeartbeat{5};
constexpr std::chrono::seconds kMaxStall{10};
constexpr std::chrono::milliseconds kTick{500};

}  // namespace

absl::Status NotReady() {
  return absl::UnavailableError(
      "this replica has read neither its database nor a snapshot yet; try another");
}

Watchers::Watchers(const LiveTable& live, bool pinned, Metrics& metrics)
    : live_(live),
      pinned_(pinned),
      metrics_(metrics),
      sweeper_([this](const std::stop_token& stop) { CancelStalled(stop); }) {}

absl::Status Watchers::Serve(grpc::ServerContext& context,
                             grpc::ServerWriter<feed::Chunk>& writer) {
  if (live_.Get() == nullptr) return NotReady();
  std::unique_lock lock(mutex_);
  if (streams_.size() == kMaxStreams) {
    return absl::ResourceExhaustedError(
        absl::StrCat("this replica has its limit of ", kMaxStreams, " watchers; try another"));
  }
  const auto stream = streams_.emplace(streams_.end(), context);
  metrics_.watchers().Increment();
  lock.unlock();
  absl::Status status = Follow(*stream, writer);
  lock.lock();
  streams_.erase(stream);
  metrics_.watchers().Decrement();
  return status;
}

absl::Status Watchers::Follow(Stream& stream, grpc::ServerWriter<feed::Chunk>& writer) const {
  const auto send = [&](const feed::Chunk& chunk) {
    stream.write_deadline = Clock::now() + kMaxStall;
    const bool written = writer.Write(chunk);
    stream.write_deadline = Clock::time_point::max();
    return written;
  };
  LiveTable::Pointer sent;
  Clock::time_point heartbeat;
  while (!closed_ && !stream.context.IsCancelled()) {
    auto [table, confirmation] = live_.Await(sent, kTick);
    if (table == sent && Clock::now() < heartbeat) continue;
    feed::Chunk::Freshness freshness;
    freshness.set_confirmed_micros(confirmation.micros.value_or(0));
    freshness.set_in_sync(confirmation.read_here > Clock::now() - std::chrono::seconds(2));
    freshness.set_pinned(pinned_);
    if (!feed::SendChunks(sent.get(), *table, freshness, send)) break;
    sent = std::move(table);
    heartbeat = Clock::now() + kHeartbeat - kTick;
  }
  return closed_ ? absl::UnavailableError("this replica is shutting down; try another")
                 : absl::CancelledError();
}

void Watchers::CancelStalled(const std::stop_token& stop) {
  std::condition_variable_any wake;
  std::unique_lock lock(mutex_);
  while (!wake.wait_for(lock, stop, kTick, [&] { return stop.stop_requested(); })) {
    for (Stream& stream : streams_) {
      if (Clock::now() > stream.write_deadline.load()) stream.context.TryCancel();
    }
  }
}

}  // namespace enlist::rpc
