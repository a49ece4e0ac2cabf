#include "common/feed/freshness.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "common/base/text.h"

namespace enlist::feed {
namespace {

// Two replicas that are both in sync can differ by this much, with the later one a write behind.
constexpr int64_t kSameTimeMicros = std::chrono::microseconds(kInSyncFor).count();

absl::Status JudgeOtherDatabase(const Held& held, const Label& offer) {
  if (offer.pinned && held.stale) return absl::OkStatus();
  const std::string ids =
      absl::StrFormat("its database is %s, not %s; ", offer.database_id, held.label.database_id);
  if (offer.pinned) return absl::AbortedError(ids + "it is taken once the table here is stale");
  return absl::FailedPreconditionError(
      ids + "to confirm a switch, restart it with --database_id=" + offer.database_id);
}

}  // namespace

absl::Status Judge(const std::optional<Held>& held, const Label& offer, const std::string& own_id) {
  if (!own_id.empty() && offer.database_id != own_id) {
    return absl::FailedPreconditionError(
        absl::StrFormat("its database is %s, not %s; to confirm a switch, change database_id here",
                        offer.database_id, own_id));
  }
  if (!held) return absl::OkStatus();
  const Label& kept = held->label;
  const bool same_database = offer.database_id == kept.database_id;
  // The first release gives nothing to go by but the newer stream.
  if (!kept.micros && !offer.micros && (same_database || !held->from_file)) return absl::OkStatus();
  if (!same_database) return JudgeOtherDatabase(*held, offer);
  if (held->stale && offer.in_sync)
    return absl::OkStatus();  // So a wrong clock cannot pin a table.

  const bool apart = offer.micros > 0 && kept.micros > 0 &&
                     std::abs(*offer.micros - *kept.micros) > kSameTimeMicros;
  const auto order = apart ? *offer.micros <=> *kept.micros : offer.revision <=> kept.revision;
  if (order > 0 || (order == 0 && !held->has_stream)) return absl::OkStatus();
  return absl::AbortedError(absl::StrFormat("its table, of revision %d, is %s than the one here",
                                            offer.revision, order == 0 ? "no fresher" : "older"));
}

absl::StatusOr<std::string> ParseDatabaseId(absl::string_view typed) {
  std::string id = absl::AsciiStrToLower(FoldTyped(typed));
  if (id.empty() || (id.size() == 36 && id.find_first_not_of("0123456789abcdef-") == id.npos)) {
    return id;
  }
  return absl::InvalidArgumentError(Quote(id) + " is not a UUID; `enlist migrate` prints the id");
}

}  // namespace enlist::feed
