#include "server/serve/logging.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "common/base/text.h"
#include "server/rpc/log_limit.h"
#include "server/serve/log_queue.h"

namespace enlist::serve {
namespace {

class LineSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit LineSink(bool json) : json_(json) {}

 private:
  void sink_it_(const spdlog::details::log_msg& entry) override {
    const std::string time =
        absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::FromChrono(entry.time), absl::UTCTimeZone());
    const std::string level = spdlog::level::to_string_view(entry.level).data();
    // JSON's escapes leave only printable ASCII.
    const std::string quoted =
        nlohmann::json(std::string(entry.payload.begin(), entry.payload.end()))
            .dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    std::string line =
        json_ ? absl::StrCat(R"({"time":")", time, R"(","level":")", level, R"(","message":)",
                             quoted, "}\n")
              : absl::StrCat(time, " ", level, " ",
                             absl::StrReplaceAll(quoted.substr(1, quoted.size() - 2),
                                                 {{R"(\")", R"(")"}, {R"(\\)", R"(\)"}}),
                             "\n");
    queue_.Add(std::move(line));
  }

  void flush_() override { queue_.Flush(); }

  LogQueue& queue_ = LogQueue::Get();
  bool json_;
};

}  // namespace

absl::Status StartLogging(const std::string& format) {
  if (format != "text" && format != "json") {
    return absl::InvalidArgumentError(
        absl::StrCat("--log_format cannot be ", Quote(format), "; write text or json"));
  }
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("enlist", std::make_shared<LineSink>(format == "json")));
  gpr_set_log_function([](gpr_log_func_args* entry) {
    static auto* const limit = new rpc::LogLimit;  // It has a line for each failed connection.
    if (limit->Allows()) spdlog::warn("grpc: {}", entry->message);
  });
  // Protobuf logs each request that it cannot parse. The caller is told, and reads log nothing.
  google::protobuf::SetLogHandler(nullptr);
  return absl::OkStatus();
}

void Log(follow::Level level, const std::string& line) {
  constexpr spdlog::level::level_enum kInOrder[] = {spdlog::level::info, spdlog::level::warn,
                                                    spdlog::level::err};
  spdlog::log(kInOrder[static_cast<int>(level)], "{}", line);
}

}  // namespace enlist::serve
