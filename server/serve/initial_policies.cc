#include "server/serve/initial_policies.h"

#include <spdlog/spdlog.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "server/files/policy_file.h"

namespace enlist::serve {
namespace {

// Logs how the file was read. An error has the first mistakes, each with its place.
absl::StatusOr<v1::ApplyPoliciesRequest> ReadRequest(const std::string& path) {
  constexpr size_t kMaxErrors = 10;
  ASSIGN_OR_RETURN(std::string content, ReadFile(path, files::kMaxFileOctets));
  files::PolicyFiles one;
  one.Add(path, std::move(content));
  one.CheckAsInitial();
  files::PolicyFile file = one.Finish();
  std::vector<std::string> errors;
  for (const files::Remark& remark : file.remarks) {
    if (remark.kind == files::Remark::Kind::kError) {
      errors.push_back(remark.ToString());
    } else if (remark.kind == files::Remark::Kind::kNote) {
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

// A line for the outcome, and then one for each doubt.
std::string DescribeLoad(const Plan& plan, int64_t /*revision*/) {
  if (plan.edits.empty()) {
    return "not loaded, because the database has been written or the file is empty";
  }
  std::string lines = absl::StrCat("loaded ", plan.edits.size(), " policies");
  bool doubted = false;
  for (const Finding& finding : plan.findings.listed()) {
    if (!IsDoubt(finding.code)) continue;
    absl::StrAppend(&lines, "\n", NameOf(finding.code), ": ", finding.message);
    doubted = true;
  }
  if (doubted && plan.findings.left_out() > 0) lines += "\n`enlist check` lists every finding";
  return lines;
}

// A write that loads the file into a database that was never written, and leaves any other alone.
absl::StatusOr<Write> ReadWrite(const std::string& path) {
  const absl::StatusOr<v1::ApplyPoliciesRequest> request = ReadRequest(path);
  if (!request.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("--initial_policies: ", request.status().message()));
  }
  Edits edits = ParseBatch(*request, [](auto&&...) {}).ToEdits();  // It has been checked.
  return Write{.note = {"--initial_policies", "ApplyPolicies", request->reason()},
               .review = ToReview(request->accept_findings(), request->accept()),
               .lenient = true,
               .edits =
                   [edits = std::move(edits)](const State& state, auto&) {
                     return state.head.revision == 0 && state.catalog.countries().empty() ? edits
                                                                                          : Edits();
                   },
               .reply = DescribeLoad};
}

}  // namespace

InitialPolicies::InitialPolicies(const std::string& path) {
  if (!path.empty()) pending_ = ReadWrite(path);
}

absl::Status InitialPolicies::Load(store::Database& database, Replica& replica) {
  if (!pending_) return absl::OkStatus();
  // A look first, so that a usual start does not wait for the writers' lock.
  bool written = false;
  const absl::Status looked = database.Read([&](store::Transaction& transaction) {
    written = transaction.ReadHead().revision > 0;
    return absl::OkStatus();
  });
  if (!looked.ok()) return absl::OkStatus();  // The sync that follows logs why.
  if (written || !fault().ok()) {
    if (!written && replica.live().Get() == nullptr) return fault();
    if (!fault().ok()) spdlog::error(std::string(fault().message()));
    spdlog::info("--initial_policies: not loaded, because {}",
                 written ? "the database has been written" : "the file is wrong");
    pending_.reset();
    return absl::OkStatus();
  }
  const absl::StatusOr<Written> outcome = replica.Apply(**pending_);
  if (outcome.ok()) {
    auto level = spdlog::level::info;
    for (const absl::string_view line : absl::StrSplit(outcome->reply, '\n')) {
      spdlog::log(std::exchange(level, spdlog::level::warn), "--initial_policies: {}",
                  std::string(line));
    }
    pending_.reset();
  } else if (std::exchange(logged_, outcome.status()) != outcome.status()) {
    spdlog::error("--initial_policies: not loaded yet: {}", std::string(logged_.message()));
  }
  return absl::OkStatus();
}

}  // namespace enlist::serve
