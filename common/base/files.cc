#include "common/base/files.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist {

absl::Status FileError(const std::string& name) {
  const int error = errno;
  return {error == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kFailedPrecondition,
          absl::StrCat(name, ": ", std::generic_category().message(error))};
}

absl::StatusOr<std::string> ReadToEnd(int descriptor, const std::string& name, size_t limit) {
  std::string content;
  char block[1 << 16];
  while (const ssize_t size = read(descriptor, block, sizeof block)) {
    if (size < 0 && errno == EINTR) continue;
    if (size < 0) return FileError(name);
    if (content.size() + size > limit) {
      return InvalidArgument(name, " is over the limit of ", limit >> 20, " MiB");
    }
    if (content.size() > limit / 8)
      content.reserve(limit);  // Doubling would take three times that.
    content.append(block, size);
  }
  return content;
}

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t limit) {
  const std::string name = Printable(path);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "re"), fclose);
  if (file == nullptr) return FileError(name);
  return ReadToEnd(fileno(file.get()), name, limit);
}

}  // namespace enlist
