#include "common/base/address.h"

#include <gtest/gtest.h>

namespace enlist {
namespace {

TEST(Address, IsLoopbackOnlyIfNoOtherMachineCanReachIt) {
  for (const char* local :
       {"127.0.0.1:1", "127.9.9.9:1", "localhost:1", "[::1]:1", "[::1]", "dns:///localhost:1",
        "unix:/run/a", "unix:///run/a", "unix-abstract:a"}) {
    EXPECT_TRUE(Address::Parse(local).IsLoopback()) << local;
  }
  for (const char* open : {"0.0.0.0:1", ":1", "[::]:1", "192.0.2.1:1", "localhost.test:1",
                           "127.0.0.1.test:1", "unix.test:1", ""}) {
    EXPECT_FALSE(Address::Parse(open).IsLoopback()) << open;
  }
}

TEST(Address, SplitsIntoHostAndPort) {
  for (const auto& [text, host, port] : {std::tuple("a.test:1", "a.test", "1"),
                                         {"dns:///[::1]:2", "::1", "2"},
                                         {"dns:a.test:3", "a.test", "3"},
                                         {"[::1]", "::1", ""},
                                         {"unix:///run/a:b", "/run/a:b", ""}}) {
    EXPECT_EQ(Address::Parse(text).host, host);
    EXPECT_EQ(Address::Parse(text).port, port);
  }
}

TEST(Address, NeedsALookupOnlyForANameWithAPort) {
  for (const char* name : {"a.test:1", "dns:///a:1"})
    EXPECT_TRUE(Address::Parse(name).NeedsLookup());
  for (const char* other : {"127.0.0.1:1", "[::1]:1", "a.test", "unix:1", "unix-abstract:1",
                            "ipv4:127.0.0.1:1", "dns://192.0.2.1/a:1"}) {
    EXPECT_FALSE(Address::Parse(other).NeedsLookup()) << other;
  }
}

}  // namespace
}  // namespace enlist
