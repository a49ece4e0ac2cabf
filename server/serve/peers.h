// --peers: while a replica cannot confirm its table, it follows the other replicas as an AMF would.
#pragma once

#include <stop_token>

#include "server/replica/replica.h"
#include "server/serve/options.h"

namespace enlist::serve {

// Runs until `stop` says so.
void FollowPeers(const std::stop_token& stop, const Options& options, const follow::Tls& tls,
                 Replica& replica);

}  // namespace enlist::serve
