// Calls a server in JSON, as grpcurl does. That also keeps gRPC's headers out of the tests.
#pragma once

#include <grpc/compression.h>

#include <chrono>
#include <memory>
#include <nlohmann/json.hpp>
#include <string>

#include "absl/status/status.h"

namespace grpc {
class Channel;
}

namespace enlist::testing {

using Json = nlohmann::json;
using Code = absl::StatusCode;

struct Reply {
  Code code = Code::kOk;
  std::string message;
  Json body;  // With the proto's field names. For an error, its google.rpc.Status, if it has one.

  bool ok() const { return code == Code::kOk; }
  int64_t revision() const { return std::stoll(body.value("revision", "0")); }
  // Of a GetEmergencyLists reply: its whole IEs in hex, with a space between two.
  std::string Ies() const;
};
std::ostream& operator<<(std::ostream& out, const Reply& reply);

// The contents of PEM files. With no CA, the client uses plaintext.
struct ClientTls {
  std::string ca = {}, cert = {}, key = {};
};

// One connection of its own. Safe to share between threads.
class Client {
 public:
  explicit Client(const std::string& address, const ClientTls& tls = {});

  // `method` is such as "SetPolicy", "GetEmergencyLists" or health's "Check".
  Reply Call(const std::string& method, const std::string& json = "{}",
             std::chrono::milliseconds deadline = std::chrono::seconds(60)) const;
  // Sends any bytes to any path. The body is the reply's bytes in hex.
  Reply CallRaw(const std::string& path, const std::string& octets,
                std::chrono::milliseconds deadline = std::chrono::seconds(60),
                grpc_compression_algorithm compression = GRPC_COMPRESS_NONE) const;

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

 private:
  std::shared_ptr<grpc::Channel> channel_;
};

// {"mcc": "262", "mnc": "01"} for "262-01".
Json NetworkJson(const std::string& name);

// An ApplyPolicies request: country 440 with an extended list of 5 kB, and networks that inherit
// it. They are PLMNs 440-000 and up while those last, and then SNPNs.
Json InheritingTheLargestLists(int networks);

}  // namespace enlist::testing
