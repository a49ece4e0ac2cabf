// The files that operators have: Enlist's JSON, a spreadsheet saved as CSV or text, and an Open5GS
// mme.yaml. The content tells which, because a pipe or a mounted file has no useful name.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "enlist/v1/admin.pb.h"
#include "server/files/draft.h"

namespace enlist::files {

struct PolicyFile {
  v1::ApplyPoliciesRequest request;  // In the clean form. Empty if any remark is an error.
  std::vector<Remark> remarks;       // In the order of their files and lines.

  int Count(Remark::Kind kind) const;
};

// Files that together make one request.
class PolicyFiles {
 public:
  // With all that is wrong in the request by itself.
  void Add(std::string name, std::string content);
  // Adds every finding of a write to an empty store. One that would refuse it is an error.
  void Check(Accepted accepted = {});
  // The same for --initial_policies. Such a file may be larger than a request. Its etags are
  // ignored, and validate_only is an error.
  void CheckAsInitial(Accepted accepted = {});
  // Adds what only `diff` and `apply` refuse: validate_only, and a file with no policy.
  void CheckToDeploy();
  // Call it once.
  PolicyFile Finish();

  // Of the network's entry for these digits, or its country's. Failing that, of the policy that the
  // network answers from.
  Place PlaceOf(const Network& network, const std::string& digits) const;

 private:
  struct File {
    std::string name;
    Draft draft = {};
    Batch batch = {};
  };
  struct Origin {
    File* file;
    int position;
    const Policy* policy = nullptr;  // Null if it has an error.
  };

  void ReviewAsAWrite(Accepted accepted);
  Draft& DraftOf(const Place& place);

  std::deque<File> files_;
  std::map<Network, Origin> origins_;
};

}  // namespace enlist::files
