#include "server/serve/logging.h"

#include <poll.h>
#include <spdlog/async.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <semaphore>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/rpc/log_limit.h"
#include "server/versions/versions.h"

namespace enlist::serve {
namespace {

// spdlog bounds only the number of messages, so we bound their length.
constexpr size_t kMaxQueuedMessages = 2048, kMaxMessageOctets = 8192;

// The queue and its one thread. It is never destroyed, since that waits for the thread, which may
// be stuck in a write.
const std::shared_ptr<spdlog::details::thread_pool>& Queue() {
  static const auto* const kQueue = [] {
    sigset_t all, before;  // The thread inherits the mask, and so takes no signal.
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    auto queue = std::make_shared<spdlog::details::thread_pool>(kMaxQueuedMessages, 1);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return new auto(std::move(queue));
  }();
  return *kQueue;
}

// spdlog's own sink for stderr neither tells of a failure nor waits for a non-blocking pipe.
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

// It runs on the queue's thread.
class LineSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit LineSink(bool json) : json_(json) {}

  void AwaitFlush() { flushed_.try_acquire_for(std::chrono::seconds(1)); }

 private:
  void sink_it_(const spdlog::details::log_msg& entry) override {
    const std::string time =
        absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::FromChrono(entry.time), absl::UTCTimeZone());
    const std::string level = spdlog::level::to_string_view(entry.level).data();
    // JSON's escapes leave only printable ASCII.
    const std::string quoted =
        nlohmann::json(std::string(entry.payload.begin(), entry.payload.end()))
            .dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    const std::string line =
        json_ ? absl::StrCat(R"({"time":")", time, R"(","level":")", level, R"(","message":)",
                             quoted, "}\n")
              : absl::StrCat(time, " ", level, " ",
                             absl::StrReplaceAll(quoted.substr(1, quoted.size() - 2),
                                                 {{R"(\")", R"(")"}, {R"(\\)", R"(\)"}}),
                             "\n");
    if (!WriteLine(line)) ++rpc::dropped_log_lines;
  }

  void flush_() override { flushed_.release(); }

  const bool json_;
  std::counting_semaphore<> flushed_{0};
};

// It cuts long messages, and its flush waits, which that of an async_logger does not.
class QueuedLogger final : public spdlog::logger {
 public:
  explicit QueuedLogger(bool json) : logger("enlist"), sink_(std::make_shared<LineSink>(json)) {}

 private:
  void sink_it_(const spdlog::details::log_msg& entry) override {
    const size_t octets = std::min(entry.payload.size(), kMaxMessageOctets);
    async_->log(entry.level, spdlog::string_view_t(entry.payload.data(), octets));
  }

  void flush_() override {
    async_->flush();
    sink_->AwaitFlush();
  }

  const std::shared_ptr<LineSink> sink_;
  const std::shared_ptr<spdlog::logger> async_ = std::make_shared<spdlog::async_logger>(
      name(), sink_, Queue(), spdlog::async_overflow_policy::overrun_oldest);
};

void LogForGrpc(absl::string_view message) {
  static auto* const limit = new rpc::LogLimit;  // It has a line for each failed connection.
  if (limit->Allows()) spdlog::warn("grpc: {}", std::string(message));
}

}  // namespace

absl::Status StartLogging(const std::string& format) {
  if (format != "text" && format != "json") {
    return InvalidArgument("--log_format cannot be ", Quote(format), "; write text or json");
  }
  spdlog::set_default_logger(std::make_shared<QueuedLogger>(format == "json"));
  versions::RedirectLogs<LogForGrpc>();
  return absl::OkStatus();
}

int64_t DroppedLogLines() {
  return rpc::dropped_log_lines + static_cast<int64_t>(Queue()->overrun_counter());
}

void Log(follow::Level level, const std::string& line) {
  constexpr spdlog::level::level_enum kInOrder[] = {spdlog::level::info, spdlog::level::warn,
                                                    spdlog::level::err};
  spdlog::log(kInOrder[static_cast<int>(level)], "{}", line);
}

}  // namespace enlist::serve
