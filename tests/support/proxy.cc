#include "tests/support/proxy.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <list>

#include "tests/support/socket.h"

namespace enlist::testing {
struct Proxy::Link {
  Link(int accepted, int connected) : client(accepted), server(connected) {}
  ~Link() {
    close(client);
    close(server);
  }

  const int client, server;
  enum : uint8_t { kOpen, kLosingReply, kSilent, kClosed } state = kOpen;
};

Proxy::Proxy(const std::string& target)
    : target_(std::make_shared<std::string>(target)), listener_(ListenOn(address_)) {
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

Proxy::~Proxy() {
  thread_ = {};
  close(listener_);
}

void Proxy::Run(const std::stop_token& stop) {
  std::list<Link> links;
  while (!stop.stop_requested()) {
    std::vector<pollfd> sockets;
    for (const Link& link : links) {
      for (const int socket : {link.client, link.server}) {
        sockets.push_back({link.state == Link::kSilent ? -1 : socket, POLLIN, 0});
      }
    }
    sockets.push_back({listener_, POLLIN, 0});
    poll(sockets.data(), sockets.size(), 50);

    auto polled = sockets.begin();
    for (Link& link : links) {
      for (const int socket : {link.client, link.server}) {
        if (polled++->revents != 0 && link.state < Link::kSilent) Forward(link, socket);
      }
    }
    links.remove_if([](const Link& link) { return link.state == Link::kClosed; });
    if (polled->revents != 0) {
      links.emplace_back(accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC),
                         ConnectTo(*target_.load()));
    }
  }
}

void Proxy::Forward(Link& link, int from) {
  if (black_hole_) {
    link.state = Link::kSilent;
    return;
  }
  char buffer[1 << 16];
  const ssize_t size = read(from, buffer, sizeof buffer);
  if (size <= 0 || (from == link.server && link.state == Link::kLosingReply)) {
    link.state = Link::kClosed;
    return;
  }
  const std::string_view data(buffer, size);
  if (from != link.server) ++round_trips_;
  if (loss_ == Loss::kRestOfStatement && data.find("INSERT INTO enlist.revisions") != data.npos) {
    loss_ = Loss::kNothing;
    link.state = Link::kSilent;
    send(link.server, data.data(), data.size() - 30, MSG_NOSIGNAL);  // Its last messages are lost.
  }
  if (from == link.server) octets_from_server_ += size;
  if (from == link.client && data.ends_with(std::string_view("COMMIT", sizeof "COMMIT")) &&
      loss_ != Loss::kRestOfStatement) {
    const Loss loss = loss_.exchange(Loss::kNothing);
    if (loss == Loss::kCommit) link.state = Link::kSilent;
    if (loss == Loss::kCommitReply) link.state = Link::kLosingReply;
  }
  if (link.state == Link::kSilent) return;
  send(from == link.client ? link.server : link.client, data.data(), data.size(), MSG_NOSIGNAL);
}

}  // namespace enlist::testing
