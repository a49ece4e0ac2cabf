#include "server/rpc/admin/inspect.h"

namespace enlist::rpc {

absl::StatusOr<State> StateAt(Replica& replica, const std::optional<int64_t>& revision,
                              const Network& network) {
  if (!revision) {
    ASSIGN_OR_RETURN(const auto state, replica.Latest());
    return *state;
  }
  State then;
  RETURN_IF_ERROR(replica.Read([&](const State& now, store::Transaction& transaction) {
    ASSIGN_OR_RETURN(const Edits edits,
                     EditsBackTo(*revision, network.country(), now, transaction));
    Country::Misfits misfits;
    then = now.Next({now.head.database_id, *revision, ""},
                    now.catalog.Marked(transaction.MarksBackTo(*revision)).With(edits, misfits));
    if (misfits.empty()) return absl::OkStatus();
    return absl::DataLossError("the rows were edited in SQL, and that revision cannot be rebuilt");
  }));
  return then;
}

}  // namespace enlist::rpc
