#include "tests/bench/tls_relay.h"

#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <list>

#include "tests/support/socket.h"

namespace enlist::bench {
namespace {

void Relay(int plain, int secure, SSL_CTX* context) {
  const testing::Socket closing[] = {testing::Socket(plain), testing::Socket(secure)};
  const std::unique_ptr<SSL, decltype(&SSL_free)> tls(SSL_new(context), SSL_free);
  SSL_set_fd(tls.get(), secure);
  if (SSL_connect(tls.get()) != 1) return;
  char buffer[1 << 14];  // A whole record.
  for (pollfd sockets[] = {{plain, POLLIN, 0}, {secure, POLLIN, 0}}; poll(sockets, 2, -1) > 0;) {
    if (sockets[0].revents != 0) {
      const ssize_t size = read(plain, buffer, sizeof buffer);
      if (size <= 0 || SSL_write(tls.get(), buffer, static_cast<int>(size)) <= 0) return;
    }
    if (sockets[1].revents == 0) continue;
    const int size = SSL_read(tls.get(), buffer, sizeof buffer);
    if (size > 0 ? write(plain, buffer, size) != size
                 : SSL_get_error(tls.get(), size) != SSL_ERROR_WANT_READ)
      return;
  }
}

}  // namespace

TlsRelay::TlsRelay(const std::string& target, const std::string& folder) {
  std::signal(SIGPIPE, SIG_IGN);
  const std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  SSL_CTX_use_certificate_chain_file(context.get(), (folder + "/cert").c_str());
  SSL_CTX_use_PrivateKey_file(context.get(), (folder + "/key").c_str(), SSL_FILETYPE_PEM);
  SSL_CTX_set_alpn_protos(context.get(), reinterpret_cast<const unsigned char*>("\2h2"), 3);
  SSL_CTX_clear_mode(context.get(), SSL_MODE_AUTO_RETRY);
  thread_ = std::jthread(
      [target, context, listener = testing::ListenOn(address)](const std::stop_token& stop) {
        const testing::Socket closing(listener);
        const std::stop_callback wake(stop, [&] { shutdown(listener, SHUT_RDWR); });
        std::list<std::jthread> relays;
        for (int plain = 0; (plain = accept4(listener, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
          relays.emplace_back(Relay, plain, testing::ConnectTo(target), context.get());
        }
      });
}

}  // namespace enlist::bench
