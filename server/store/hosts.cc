#include "server/store/hosts.h"

#include <libpq-fe.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "server/store/url.h"

namespace enlist::store {
namespace {

// Each host's own settings. Lists that do not match stay whole, for libpq to refuse.
std::vector<Settings> SplitHosts(const Settings& settings) {
  std::map<std::string, std::vector<std::string>> lists;
  size_t count = 1;
  for (const char* key : {"host", "hostaddr", "port"}) {
    if (!settings.contains(key)) continue;
    lists[key] = absl::StrSplit(settings.at(key), ',');
    if (key != std::string("port")) count = std::max(count, lists[key].size());
  }
  std::vector<Settings> hosts(count, settings);
  for (const auto& [key, values] : lists) {
    if (key == "port" && values.size() == 1) continue;
    if (values.size() != count) return {settings};
    for (size_t i = 0; i < count; ++i) hosts[i][key] = values[i];
  }
  return hosts;
}

}  // namespace

struct Hosts::Search {
  std::unique_ptr<Connection> primary, standby;
  std::vector<std::string> problems;
  std::vector<std::string> unopened;  // The conninfos that gave no connection at all.
};

absl::StatusOr<Hosts> Hosts::Parse(const std::string& url) {
  ASSIGN_OR_RETURN(Settings settings, ParseUrl(url));
  const std::string wanted = settings["target_session_attrs"];
  Hosts hosts;
  hosts.want_primary_ =
      wanted.empty() || wanted == "read-write" || wanted == "primary" || wanted == "any";
  if (!hosts.want_primary_) {
    hosts.conninfos_ = {ToConninfo(settings)};
    return hosts;
  }
  settings["target_session_attrs"] = "any";
  for (const Settings& host : SplitHosts(settings)) hosts.conninfos_.push_back(ToConninfo(host));
  hosts.allow_standby_ = wanted == "any" || (wanted.empty() && hosts.conninfos_.size() == 1);
  return hosts;
}

Hosts::Search Hosts::Find() const {
  // A pooler takes the connection though its server is dead, and must not hold up the next host.
  const std::chrono::seconds patience = conninfos_.size() > 1 ? kPatience / 2 : kPatience;
  Search search;
  for (const std::string& host : conninfos_) {
    // The second try is for a name with several addresses, of which the first was a standby.
    for (const std::string again : {"", "target_session_attrs=read-write"}) {
      std::unique_ptr<Connection> connection;
      try {
        connection = std::make_unique<Connection>(host + again);
        if (connection->Run(absl::StrCat("SELECT ", kIsReadOnly), {}, patience).at(0)[0] == "f") {
          search.primary = std::move(connection);
          return search;
        }
      } catch (const Failure& failure) {
        if (!again.empty()) break;
        search.problems.emplace_back(failure.what());
        if (connection == nullptr) search.unopened.push_back(host);
        break;
      }
      if (search.standby == nullptr) search.standby = std::move(connection);
    }
  }
  return search;
}

std::unique_ptr<Connection> Hosts::Connect() const {
  if (!want_primary_) return std::make_unique<Connection>(conninfos_.front());
  Search search = Find();
  if (search.primary != nullptr) return std::move(search.primary);
  if (search.standby != nullptr && allow_standby_) return std::move(search.standby);
  if (search.standby != nullptr) {
    search.problems.insert(search.problems.begin(),
                           "no host takes writes, and one is a standby or read-only");
  }
  throw Failure(absl::StrJoin(search.problems, "; "), "");
}

bool Hosts::MayGainAPrimary() const {
  const Search search = Find();
  const auto refuses = [](const std::string& host) { return PQping(host.c_str()) == PQPING_OK; };
  return search.primary == nullptr &&
         std::cmp_less(std::ranges::count_if(search.unopened, refuses), conninfos_.size());
}

}  // namespace enlist::store
