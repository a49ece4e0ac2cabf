#include "common/base/files.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "absl/strings/str_cat.h"

namespace enlist {
namespace {

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Closer>;

}  // namespace

absl::StatusOr<std::string> ReadToEnd(int descriptor, const std::string& name, size_t limit) {
  std::string content;
  char block[1 << 16];
  while (const ssize_t size = read(descriptor, block, sizeof block)) {
    if (size < 0 && errno == EINTR) continue;
    if (size < 0) return absl::ErrnoToStatus(errno, name);
    if (content.size() + size > limit) {
      return absl::InvalidArgumentError(
          absl::StrCat(name, " is over the limit of ", limit >> 20, " MiB"));
    }
    if (content.size() > limit / 8)
      content.reserve(limit);  // Doubling would take three times that.
    content.append(block, size);
  }
  return content;
}

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t limit) {
  const File file(std::fopen(path.c_str(), "rbe"));
  if (file == nullptr) return absl::ErrnoToStatus(errno, path);
  return ReadToEnd(fileno(file.get()), path, limit);
}

absl::Status ReplaceFile(const std::string& path, const std::vector<absl::string_view>& content) {
  const std::string temporary = TemporaryFor(path);
  const File file(std::fopen(temporary.c_str(), "wbe"));
  const auto write = [&](absl::string_view piece) {
    return std::fwrite(piece.data(), 1, piece.size(), file.get()) == piece.size();
  };
  if (file != nullptr && std::ranges::all_of(content, write) && std::fflush(file.get()) == 0 &&
      fsync(fileno(file.get())) == 0 && std::rename(temporary.c_str(), path.c_str()) == 0) {
    return absl::OkStatus();
  }
  absl::Status status = absl::ErrnoToStatus(errno, path);
  std::remove(temporary.c_str());
  return status;
}

}  // namespace enlist
