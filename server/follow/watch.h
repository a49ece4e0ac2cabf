// One WatchEmergencyLists call, on a connection of its own. All of the library's gRPC is here.
#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "absl/status/status.h"
#include "server/table/table.h"

namespace enlist::client {

// As in enlist_options.
struct Tls {
  std::string ca_file, cert_file, key_file, server_name;
};

// Refuses settings that no connection could be made with.
absl::Status CheckTls(const Tls& tls);

// gRPC runs for as long as the result lives, and does not restart its threads between calls.
std::shared_ptr<void> HoldGrpc();

// Passes on each whole table, and the same one again at each heartbeat. Returns why it ended.
absl::Status Watch(const std::string& server, const Tls& tls, const std::stop_token& stop,
                   const std::function<void(std::shared_ptr<const Table>)>& confirm);

}  // namespace enlist::client
