// Plain TCP to and from "IPV4:PORT".
#pragma once

#include <string>

namespace enlist::testing {

// A descriptor, or -1.
int ConnectTo(const std::string& address);
int ListenOn(const std::string& address);

class Socket {
 public:
  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  explicit Socket(const std::string& address) : Socket(ConnectTo(address)) {}
  Socket(const Socket&) = delete;
  ~Socket();

  void Send(const std::string& octets) const;
  // Up to the next `end`, which is dropped, or to the end of the stream.
  std::string ReadUntil(const std::string& end);
  // Whether the other side has closed it. What it sent before is dropped.
  bool IsClosed() const;
  void EndSending() const;

 private:
  const int descriptor_;
  std::string unread_;
};

}  // namespace enlist::testing
