#include "server/serve/logging.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "common/base/text.h"

namespace enlist::serve {
namespace {

class LineFormatter final : public spdlog::formatter {
 public:
  explicit LineFormatter(bool json) : json_(json) {}

  void format(const spdlog::details::log_msg& entry, spdlog::memory_buf_t& out) override {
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
    out.append(line.data(), line.data() + line.size());
  }

  std::unique_ptr<formatter> clone() const override {
    return std::make_unique<LineFormatter>(json_);
  }

 private:
  bool json_;
};

}  // namespace

absl::Status StartLogging(const std::string& format) {
  if (format != "text" && format != "json") {
    return absl::InvalidArgumentError(
        absl::StrCat("--log_format cannot be ", Quote(format), "; write text or json"));
  }
  spdlog::set_default_logger(spdlog::stderr_logger_mt("enlist"));
  spdlog::set_formatter(std::make_unique<LineFormatter>(format == "json"));
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::warn("grpc: {}", entry->message); });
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
