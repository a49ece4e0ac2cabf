// A TCP proxy in front of PostgreSQL or a replica, which fails as networks do.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <thread>

#include "tests/support/process.h"

namespace enlist::testing {

class Proxy {
 public:
  enum class Loss : uint8_t {
    kNothing,
    kCommit,           // The connection goes silent, and its transaction stays open on the server.
    kCommitReply,      // The server commits, and the client's connection breaks.
    kRestOfStatement,  // As kCommit, in the middle of the statement that adds a revision.
  };

  explicit Proxy(const std::string& target);
  ~Proxy();

  const std::string& address() const { return address_; }
  size_t octets_from_server() const { return octets_from_server_; }
  size_t round_trips() const { return round_trips_; }  // Pieces that clients have sent.
  std::string Url() const { return "postgresql://postgres@" + address_ + "/enlist"; }
  // While it is set, everything is dropped, even a close. A connection that lost data stays silent.
  void SetBlackHole(bool on) { black_hole_ = on; }
  // For new connections, as a load balancer would choose.
  void SetTarget(const std::string& target) { target_ = std::make_shared<std::string>(target); }
  void LoseOnce(Loss loss) { loss_ = loss; }

 private:
  struct Link;

  void Run(const std::stop_token& stop);
  void Forward(Link& link, int from);

  std::atomic<std::shared_ptr<const std::string>> target_;
  const std::string address_ = NewAddress();
  const int listener_;
  std::atomic<bool> black_hole_ = false;
  std::atomic<Loss> loss_ = Loss::kNothing;
  std::atomic<size_t> octets_from_server_ = 0, round_trips_ = 0;
  std::jthread thread_;
};

}  // namespace enlist::testing
