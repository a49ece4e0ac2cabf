#include "common/follow/endpoint.h"

#include <netdb.h>

#include <future>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "common/base/address.h"
#include "common/base/status.h"

namespace enlist::follow {
namespace {

// Long enough for the resolver to give up on one name server and ask the next.
constexpr std::chrono::seconds kMaxLookup{12};
constexpr std::chrono::milliseconds kLookForAStop{10};

using Found = absl::StatusOr<std::set<std::string>>;  // As "ipv4:192.0.2.1" and "ipv6:[::1]".

Found LookUp(const std::string& host) {
  addrinfo wanted{};
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &wanted, &first); error != 0) {
    return absl::UnavailableError(absl::StrCat("its name does not resolve: ", gai_strerror(error)));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owned(first, freeaddrinfo);
  std::set<std::string> addresses;
  for (const addrinfo* each = first; each != nullptr; each = each->ai_next) {
    char text[NI_MAXHOST];
    if (getnameinfo(each->ai_addr, each->ai_addrlen, text, sizeof text, nullptr, 0,
                    NI_NUMERICHOST) != 0)
      continue;
    addresses.insert(each->ai_family == AF_INET6 ? absl::StrCat("ipv6:[", text, "]")
                                                 : absl::StrCat("ipv4:", text));
  }
  return addresses;
}

// getaddrinfo cannot be cancelled, so a thread that may be left behind calls it.
Found LookUpUnlessStopped(const std::string& host, const std::stop_token& stop) {
  std::packaged_task<Found(const std::string&)> task(LookUp);
  std::future<Found> found = task.get_future();
  std::thread(std::move(task), host).detach();
  const auto deadline = std::chrono::steady_clock::now() + kMaxLookup;
  while (!stop.stop_requested() && std::chrono::steady_clock::now() < deadline) {
    if (found.wait_for(kLookForAStop) == std::future_status::ready) return found.get();
  }
  return absl::UnavailableError("its name does not resolve: no name server answers");
}

}  // namespace

absl::StatusOr<std::vector<Endpoint>> Resolve(const std::string& server,
                                              const std::stop_token& stop) {
  const Address address = Address::Parse(server);
  if (!address.NeedsLookup()) return std::vector<Endpoint>{{server}};
  ASSIGN_OR_RETURN(const std::set<std::string> found, LookUpUnlessStopped(address.host, stop));
  std::vector<Endpoint> endpoints;
  endpoints.reserve(found.size());
  for (const std::string& ip : found) {
    endpoints.push_back({absl::StrCat(ip, ":", address.port),
                         absl::StrCat(address.host, ":", address.port),
                         absl::StrCat(server, " (", ip.substr(sizeof "ipv4"), ")")});
  }
  return endpoints;
}

}  // namespace enlist::follow
