#include "server/serve/initial_policies.h"

#include <spdlog/spdlog.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "server/base/files.h"
#include "server/base/status.h"
#include "server/formats/policy_file.h"
#include "server/rpc/admin/writes.h"

namespace enlist::serve {
namespace {

// Logs how the file was read. An error has the first mistakes, each with its place.
absl::StatusOr<v1::ApplyPoliciesRequest> ReadRequest(const std::string& path) {
  constexpr size_t kMaxErrors = 10;
  ASSIGN_OR_RETURN(const std::string content, ReadFile(path));
  formats::PolicyFile file = formats::ReadPolicyFile(content);
  std::vector<std::string> errors;
  for (const formats::Remark& remark : file.remarks) {
    if (remark.kind == formats::Remark::Kind::kError) {
      errors.push_back(remark.ToString());
    } else {
      spdlog::info("--initial_policies: {}", remark.ToString());
    }
  }
  if (errors.empty()) return std::move(file.request);
  if (const size_t count = errors.size(); count > kMaxErrors) {
    errors.resize(kMaxErrors);
    errors.push_back(absl::StrCat("and ", count - kMaxErrors, " more, which `enlist check` lists"));
  }
  return absl::InvalidArgumentError(absl::StrJoin(errors, "\n"));
}

}  // namespace

absl::StatusOr<std::optional<Write>> ReadInitialPolicies(const std::string& path) {
  if (path.empty()) return std::nullopt;
  const auto read = [&]() -> absl::StatusOr<Write> {
    ASSIGN_OR_RETURN(const v1::ApplyPoliciesRequest request, ReadRequest(path));
    return rpc::InitialWrite(request);
  };
  absl::StatusOr<Write> write = read();
  if (write.ok()) return *std::move(write);
  return absl::InvalidArgumentError(absl::StrCat("--initial_policies: ", write.status().message()));
}

bool LoadInitialPolicies(const Write& write, store::Database& database, Replica& replica,
                         absl::Status& last) {
  // A look first, so that a usual start does not wait for the writers' lock.
  bool written = false;
  const absl::Status looked = database.Read([&](store::Transaction& transaction) {
    written = transaction.ReadHead().revision > 0;
    return absl::OkStatus();
  });
  if (!looked.ok()) return false;  // The sync that follows logs why.
  if (written) {
    spdlog::info("--initial_policies: not loaded, because the database has been written");
    return true;
  }
  const absl::StatusOr<std::string> outcome = replica.Apply(write);
  if (outcome.ok()) {
    auto level = spdlog::level::info;
    for (const absl::string_view line : absl::StrSplit(*outcome, '\n')) {
      spdlog::log(std::exchange(level, spdlog::level::warn), "--initial_policies: {}",
                  std::string(line));
    }
  } else if (std::exchange(last, outcome.status()) != outcome.status()) {
    spdlog::error("--initial_policies: not loaded yet: {}", std::string(last.message()));
  }
  return outcome.ok();
}

}  // namespace enlist::serve
