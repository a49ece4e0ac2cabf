#include "client/host.h"

#include <grpc/grpc.h>
#include <openssl/crypto.h>
#include <sys/stat.h>

#include <future>
#include <set>

#include "client/session.h"

namespace enlist::client {
namespace {

// The exit may come from the log function, or from a thread that holds a lock which that needs.
constexpr std::chrono::seconds kLongestExit{3};
constexpr std::chrono::milliseconds kLongestEndOfGrpc{500};

struct Host {
  Mutex mutex;
  std::set<Session*> sessions ABSL_GUARDED_BY(mutex);
  Clock::Time last_close ABSL_GUARDED_BY(mutex);
  bool was_running ABSL_GUARDED_BY(mutex) = false;  // gRPC, at the last fork.
};

constinit std::atomic<bool> is_forked = false;

Host& TheHost() {
  static auto* const kHost = new Host;
  return *kHost;
}

bool GrpcRuns() { return grpc_is_initialized() != 0; }

bool HasOtherThreads() {
  struct stat threads = {};
  return stat("/proc/self/task", &threads) != 0 || threads.st_nlink > 3;  // Two, and one for each.
}

// gRPC ends on threads of its own, which an exit would crash and a forked child would lack.
void LetGrpcEnd(Clock::Time last_stop, bool (*may_be_ending)()) {
  while (Clock::System().Now() < last_stop + kLongestEndOfGrpc && may_be_ending())
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void StopSessions() {
  const MutexLock lock(TheHost().mutex);
  for (Session* session : TheHost().sessions) session->Mute();  // The log may be gone by now.
  for (Session* session : TheHost().sessions) session->Stop();
  LetGrpcEnd(TheHost().sessions.empty() ? TheHost().last_close : Clock::System().Now(), GrpcRuns);
}

void AtExit() try {
  if (IsForked()) return;
  const SignalsBlocked blocked;
  std::packaged_task<void()> task(StopSessions);
  const std::future<void> stopped = task.get_future();
  std::thread(std::move(task)).detach();
  stopped.wait_for(kLongestExit);
} catch (const std::exception&) {
  return;  // With no thread to spare, the exit goes on.
}

void BeforeFork() ABSL_NO_THREAD_SAFETY_ANALYSIS {
  TheHost().mutex.lock();
  if (TheHost().sessions.empty()) LetGrpcEnd(TheHost().last_close, HasOtherThreads);
  TheHost().was_running = !TheHost().sessions.empty() || GrpcRuns();
}
void InParent() ABSL_NO_THREAD_SAFETY_ANALYSIS { TheHost().mutex.unlock(); }
void InChild() ABSL_NO_THREAD_SAFETY_ANALYSIS {
  is_forked = TheHost().was_running;
  for (Session* session : TheHost().sessions) session->tables()->AbandonAfterFork();
  TheHost().mutex.unlock();
}

}  // namespace

void Enter(Session* session) {
  static std::once_flag once;
  std::call_once(once, [] {
    // Exit handlers run from the last, so ours stops the threads before OpenSSL's frees its state.
    OPENSSL_init_crypto(OPENSSL_INIT_ADD_ALL_DIGESTS, nullptr);
    if (std::atexit(AtExit) != 0 || pthread_atfork(BeforeFork, InParent, InChild) != 0)
      throw std::bad_alloc();
  });
  const MutexLock lock(TheHost().mutex);
  TheHost().sessions.insert(session);
}

void Leave(Session* session) {
  const MutexLock lock(TheHost().mutex);
  TheHost().sessions.erase(session);
  TheHost().last_close = Clock::System().Now();
}

bool IsForked() { return is_forked; }

}  // namespace enlist::client
