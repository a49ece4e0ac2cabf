// Whether the AMFs hold the store's table: --wait and --expect, and the words for it.
#pragma once

#include "enlist/v1/clients.pb.h"
#include "server/cli/admin_client.h"

namespace enlist::cli {

struct AmfWait {
  Flags& flags;
  const std::optional<absl::Duration>& limit = flags.Add<std::optional<absl::Duration>>(
      "wait", "How long to wait for every AMF to confirm the revision, such as 30s.");
  const std::optional<int>& expected = flags.Add<std::optional<int>>(
      "expect", "How many AMFs must confirm the revision: 1 by default. Without --wait, ask once.",
      {.min = 1});

  bool is_wanted() const { return limit || expected; }
  // Asks until every AMF holds the store's table and adds its lists. The error names those that do
  // not. `last` gets the last reply, if there was one.
  absl::Status Wait(AdminClient& admin, std::optional<v1::ListClientsResponse>& last) const;
};

// The revision, and how many AMFs hold it.
void PrintCounts(const v1::ListClientsResponse& list, const Printer& printer);

}  // namespace enlist::cli
