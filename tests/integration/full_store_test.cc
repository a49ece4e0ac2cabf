// A store at its limits, which takes too long to fill for a unit test.

#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using nas::ExtendedEntry;

// `count` PLMNs with these rules, a thousand to a country.
Edits Plmns(int count, const Rules& rules) {
  Edits edits;
  for (int i = 500'000; i < 500'000 + count; ++i) {
    edits.insert(Put(absl::StrCat(i).insert(3, "-"), rules));
  }
  return edits;
}

TEST(Limits, StoreHolds50000Policies) {
  MemoryStore store;
  ASSERT_THAT(store.Write(Plmns(50'000, {})), IsOk());
  EXPECT_THAT(store.Try({Put("262", {})}), IsRefusedWith("50001 policies"));
  EXPECT_THAT(store.Try({Put("262", {}), Delete("500-000")}), IsOk());
}

TEST(Limits, StoreHoldsNoMoreThanOneRequestCanLoad) {
  Rules large{.extended_numbers = Many<ExtendedEntry>(20)};
  for (ExtendedEntry& entry : large.extended_numbers) entry.sub_services = std::string(291, 'a');
  EXPECT_THAT(MemoryStore().Try(Plmns(2800, large)), IsRefusedWith("an export fits one request"));
}

}  // namespace
}  // namespace enlist
