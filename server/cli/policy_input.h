// Policy files, and the ids of the doubts that shall not refuse them.
#pragma once

#include <ostream>

#include "server/cli/flags.h"
#include "server/files/policy_file.h"

namespace enlist::cli {

struct AcceptFlags {
  Flags& flags;
  const Words& ids =
      flags.Add<Words>("accept", "The ids of the doubts that you accept, comma-separated.");
  const std::string& file =
      flags.Add("accept_file", "A file of accepted ids, one a line. A comment starts with #.");

  absl::StatusOr<Accepted> Read() const;
};

// An empty path has no ids.
absl::StatusOr<Accepted> ReadAcceptFile(const std::string& path);

// Lines that give these ids in a form to paste. Nothing if there are none.
std::string HowToAccept(const std::vector<std::string>& ids);

// Each is a file, a folder of them, or "-" for standard input. A folder may also hold the files
// `beside`, which are no policy.
absl::Status ReadPaths(const Words& paths, const Words& beside, files::PolicyFiles& files);

// The request of the files that were read from `paths`. Prints a line for each remark, and fails if
// any is an error.
absl::StatusOr<v1::ApplyPoliciesRequest> Finish(const Words& paths, files::PolicyFiles& files,
                                                std::ostream& out);

}  // namespace enlist::cli
