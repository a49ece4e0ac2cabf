// A standard error that nobody reads.
#pragma once

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/process.h"

namespace enlist::testing {

class UnreadLog {
 public:
  UnreadLog() {
    mkfifo(path_.c_str(), 0600);
    pipe_ = open(path_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
    while (write(pipe_, "\n", 1) == 1) continue;  // It is full from the start.
  }
  ~UnreadLog() { close(pipe_); }

  // The words that run `program` with this log.
  Words Around(const std::string& program) const {
    return {"sh", "-c", R"(exec "$@" 2> "$0")", path_, program};
  }

  // Reads some after all.
  std::string Read() const {
    char buffer[1 << 16];
    return {buffer, static_cast<size_t>(std::max<ssize_t>(read(pipe_, buffer, sizeof buffer), 0))};
  }

 private:
  const TempDir directory_;
  const std::string path_ = directory_ / "log";
  int pipe_;
};

}  // namespace enlist::testing
