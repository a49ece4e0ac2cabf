#include "tests/support/socket.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

namespace enlist::testing {
namespace {

// `attach` is bind or connect.
int OpenSocket(const std::string& address, decltype(&connect) attach) {
  const size_t colon = address.find(':');
  sockaddr_in ipv4{};
  ipv4.sin_family = AF_INET;
  ipv4.sin_port = htons(std::stoi(address.substr(colon + 1)));
  inet_pton(AF_INET, address.substr(0, colon).c_str(), &ipv4.sin_addr);
  const int opened = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int on = 1;
  setsockopt(opened, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  const timeval patience{30, 0};  // A server that hangs must fail a test, and not hold it up.
  if (attach == connect) setsockopt(opened, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  setsockopt(opened, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  if (attach(opened, reinterpret_cast<sockaddr*>(&ipv4), sizeof ipv4) == 0) return opened;
  close(opened);
  return -1;
}

}  // namespace

int ConnectTo(const std::string& address) { return OpenSocket(address, connect); }

int ListenOn(const std::string& address) {
  const int opened = OpenSocket(address, bind);
  if (listen(opened, SOMAXCONN) != 0) throw std::runtime_error("cannot listen on " + address);
  return opened;
}

Socket::~Socket() { close(descriptor_); }

void Socket::Send(const std::string& octets) const {
  send(descriptor_, octets.data(), octets.size(), MSG_NOSIGNAL);
}

std::string Socket::ReadUntil(const std::string& end) {
  char buffer[1 << 14];
  ssize_t size = 0;
  while (unread_.find(end) == unread_.npos &&
         (size = read(descriptor_, buffer, sizeof buffer)) > 0) {
    unread_.append(buffer, size);
  }
  std::string text = unread_.substr(0, unread_.find(end));
  unread_.erase(0, text.size() + end.size());
  return text;
}

bool Socket::IsClosed() const {
  char buffer[1 << 10];
  ssize_t size = 0;
  while ((size = recv(descriptor_, buffer, sizeof buffer, MSG_DONTWAIT)) > 0) continue;
  return size == 0 || errno != EAGAIN;
}

void Socket::EndSending() const { shutdown(descriptor_, SHUT_WR); }

}  // namespace enlist::testing
