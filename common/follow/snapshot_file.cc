#include "common/follow/snapshot_file.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "common/base/clock.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "common/base/wait.h"
#include "common/feed/snapshot.h"

namespace enlist::follow {
namespace {

// The file is at most a second behind, and a storm of writes costs two files a second.
constexpr std::chrono::milliseconds kBetweenSaves{500};
constexpr std::chrono::seconds kLookAtTheFile{1};  // In case it has been deleted.

std::string DescribeAge(const Confirmation& confirmation) {
  if (confirmation.micros == 0) return "of unknown age";
  const int64_t seconds = (Clock::System().UnixMicros() - confirmation.micros) / 1'000'000;
  return absl::StrCat("last known to be current ", seconds, " s ago");
}

// A pipe would block whoever opens it, and a device must not be replaced.
absl::Status CheckIsFileOrNothing(const std::string& path) {
  std::error_code unknown;
  const std::filesystem::file_status status = std::filesystem::status(path, unknown);
  if (!exists(status) || is_regular_file(status)) return absl::OkStatus();
  return absl::FailedPreconditionError(path + " is not a regular file");
}

absl::StatusOr<LiveTable::Version> Load(const std::string& path, const std::string& database_id) {
  RETURN_IF_ERROR(CheckIsFileOrNothing(path));
  std::ifstream file(path, std::ios::binary);
  if (!file) return FileError(path);
  absl::StatusOr<LiveTable::Version> version = feed::DecodeSnapshot(file);
  if (!version.ok())
    return absl::DataLossError(absl::StrCat(path, ": ", version.status().message()));
  if (database_id.empty() || database_id == version->table->database_id()) return version;
  return absl::FailedPreconditionError(absl::StrCat(
      path, " is of database ", version->table->database_id(), ", and not of ", database_id));
}

// After a crash at any point, `path` has either its old content or the new.
absl::Status Store(const std::string& path, const LiveTable::Version& version) try {
  const std::string temporary = path + ".new";
  RETURN_IF_ERROR(CheckIsFileOrNothing(path));
  RETURN_IF_ERROR(CheckIsFileOrNothing(temporary));
  const feed::Pieces pieces = feed::EncodeSnapshot(version);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(temporary.c_str(), "wbe"), fclose);
  const auto write = [&](const auto& piece) {
    return std::fwrite(piece->data(), 1, piece->size(), file.get()) == piece->size();
  };
  if (file != nullptr && std::ranges::all_of(pieces, write) && std::fflush(file.get()) == 0 &&
      fsync(fileno(file.get())) == 0 && std::rename(temporary.c_str(), path.c_str()) == 0) {
    return absl::OkStatus();
  }
  absl::Status status = FileError(path);
  std::remove(temporary.c_str());
  return status;
} catch (const std::exception& error) {
  return absl::ResourceExhaustedError(error.what());
}

}  // namespace

SnapshotFile::SnapshotFile(std::string name, std::string path, const std::string& database_id,
                           LiveTable& live, Log log)
    : name_(std::move(name)), path_(std::move(path)), live_(live), log_(std::move(log)) {
  if (path_.empty()) return;
  if (const absl::StatusOr<LiveTable::Version> version = Load(path_, database_id); version.ok()) {
    live_.Set(version->table, version->confirmation);
    log_(Level::kInfo, absl::StrCat("serving revision ", version->table->revision(), " from ",
                                    name_, ", ", DescribeAge(version->confirmation)));
  } else if (!absl::IsNotFound(version.status())) {
    SetProblem(absl::StrCat("ignoring ", name_, ": ", version.status().message()));
    log_(Level::kError, problem());
  }
  thread_ = std::jthread(std::bind_front(&SnapshotFile::Keep, this), live_.version());
}

std::string SnapshotFile::problem() const {
  const MutexLock lock(mutex_);
  return problem_;
}

void SnapshotFile::SetProblem(std::string problem) {
  const MutexLock lock(mutex_);
  problem_ = std::move(problem);
}

void SnapshotFile::Keep(const std::stop_token& stop, LiveTable::Version saved) {
  while (!stop.stop_requested()) {
    const LiveTable::Version version = live_.Await(saved.table, kLookAtTheFile, stop);
    if (version.table == saved.table && !IsGone()) continue;
    if (Save(version)) saved = version;
    SleepFor(kBetweenSaves, stop);
  }
  // A later time alone is not worth a write, except this last one.
  if (const LiveTable::Version version = live_.version(); version != saved || IsGone())
    Save(version);
}

bool SnapshotFile::IsGone() const {
  std::error_code unknown;
  return live_.Get() != nullptr && !std::filesystem::exists(path_, unknown);
}

bool SnapshotFile::Save(const LiveTable::Version& version) {
  const absl::Status status = Store(path_, version);
  SetProblem(status.ok() ? "" : absl::StrCat("cannot write ", name_, ": ", status.message()));
  if (status.ok() && failing_) log_(Level::kInfo, name_ + " is up to date again");
  if (!status.ok() && !failing_) log_(Level::kError, problem());
  failing_ = !status.ok();
  return status.ok();
}

}  // namespace enlist::follow
