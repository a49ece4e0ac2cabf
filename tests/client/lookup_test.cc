// What libenlist answers, and what it leaves alone in its host.

#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/shared_tables.h"
#include "tests/client/allocations.h"
#include "tests/client/fixture.h"
#include "tests/client/generated.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Lookup = ServerTest;

TEST_F(Lookup, GivesValuePartsAndWholeIes) {
  ASSERT_THAT(ConfirmSet("310-410", R"({
    "numbers": [{"digits": "110", "categories": ["POLICE"]},
                {"digits": "119", "categories": ["AMBULANCE", "FIRE_BRIGADE"]}],
    "extended_numbers": [{"digits": "180", "sub_services": "gas"}, {"digits": "1234"}],
    "non_3gpp_numbers": "PERMITTED"})"),
              Succeeds());
  ASSERT_THAT(ConfirmSet("310-41", kPolice), Succeeds());
  Amf amf(server_.amf_address);
  ASSERT_TRUE(amf.client.WaitReady(std::chrono::seconds(30)));

  const Reader::Lists lists = amf.reader.Lookup({0x13, 0x00, 0x14});
  EXPECT_EQ(lists.result, ENLIST_OK);
  EXPECT_EQ(Ies(lists), "3408030111f0030611f9 7a000c010281f003e7f01c02214300 d1");
  EXPECT_EQ(Hex(lists.basic.value), "030111f0030611f9");
  EXPECT_EQ(Hex(lists.extended.value), "010281f003e7f01c02214300");
  EXPECT_EQ(Hex(lists.non_3gpp.value), "01");
  EXPECT_EQ(lists.revision, 2);
  EXPECT_EQ(lists.source, ENLIST_SOURCE_PLMN);
  EXPECT_EQ(Ies(amf.reader.Lookup({0x13, 0xf0, 0x14})), kPoliceIe);
}

TEST_F(Lookup, NeitherAllocatesNorFreesEvenAfterAnUpdate) {
  Amf amf(server_.amf_address);
  for (const char* policy : {kPolice, kFire, kPolice}) {
    ASSERT_TRUE(amf.Reaches(ConfirmSet("262", policy).revision()));
    const int before = HeapOperations();
    const size_t size = amf.reader.Lookup({0x62, 0xf2, 0x10}).basic.encoded.size;
    amf.reader.Lookup({0xff, 0xff, 0xff});
    amf.reader.Lookup("262", "01", "00007ed9d5a", ENLIST_ACCESS_NON_3GPP, "228");
    amf.reader.Lookup("a text too long for any small-string buffer", "1");
    uint8_t message[32] = {0x7e, 0x00, 0x42, 0x01, 0x01, 0x34, 0x03, 0x02, 0x01, 0xf7};
    size_t spliced = 10;
    const enlist_result result =
        amf.reader.Lookup("262", "01").Splice(message, spliced, sizeof message);
    EXPECT_EQ(HeapOperations(), before);
    EXPECT_EQ(result, ENLIST_OK);
    EXPECT_EQ(spliced, 11);
    EXPECT_EQ(size, 6);
  }
  const int before = HeapOperations();
  const Reader another(amf.client);
  EXPECT_GT(HeapOperations(), before) << "the count does not see into the library";
}

TEST_F(Lookup, AddNeitherAllocatesNorFreesInANewThreadWhateverBecomesOfTheMessage) {
  const Amf amf(server_.amf_address);
  ASSERT_TRUE(amf.Reaches(Set("262", kPolice).revision()));
  std::jthread([&] {
    const auto add = [&](std::array<uint8_t, 3> plmn, uint8_t type, size_t size, size_t capacity) {
      uint8_t message[32] = {0x7e, 0x00, type, 0x01, 0x01, 0x34, 0x03, 0x02, 0x01, 0xf7};
      return amf.client.Add(plmn, ENLIST_ACCESS_3GPP, message, size, capacity);
    };
    const int before = HeapOperations();
    const enlist_result results[] = {
        add({0x62, 0xf2, 0x10}, 0x42, 10, 32), add({0x22, 0xf8, 0x10}, 0x42, 5, 5),
        add({0x62, 0xf2, 0x10}, 0x42, 5, 10),  add({0x62, 0xf2, 0x10}, 0x42, 7, 32),
        add({0xff, 0xff, 0xff}, 0x42, 5, 32),  add({0xff, 0xff, 0xff}, 0x44, 5, 32)};
    EXPECT_EQ(HeapOperations(), before);
    EXPECT_THAT(results,
                ::testing::ElementsAre(ENLIST_OK, ENLIST_OK, ENLIST_NO_ROOM, ENLIST_MALFORMED,
                                       ENLIST_INVALID, ENLIST_OTHER_MESSAGE));
  }).join();
}

TEST_F(Lookup, BytesOutliveUpdatesAndTheClient) {
  Set("262", kPolice);
  auto amf = std::make_unique<Amf>(server_.amf_address);
  ASSERT_TRUE(amf->Reaches(1));
  Reader reader(amf->client);
  const Reader::Lists old = reader.Lookup("262", "01");
  ConfirmSet("262", kFire);
  ASSERT_TRUE(amf->ComesToSend(kFireIe));
  amf.reset();

  EXPECT_EQ(Ies(old), kPoliceIe);
  EXPECT_EQ(Ies(reader.Lookup("262", "01")), kFireIe);
}

// The server keeps the replies that it has made, so this asks for more than it has room for.
TEST_F(Lookup, ARepeatedGetIsCountedAndFollowsWrites) {
  for (int i = 0; i < 2; ++i) EXPECT_EQ(server_.Get("262-01").Ies(), "");
  EXPECT_EQ(server_.Metric("enlist_no_policy_answers_total"), 2);
  Set("262", kPolice);
  EXPECT_EQ(server_.Get("262-01").Ies(), kPoliceIe);
  for (int mnc = 0; mnc < 600; ++mnc) {
    ASSERT_EQ(server_.Get(absl::StrFormat("262-%03d", mnc)).Ies(), kPoliceIe);
    ASSERT_EQ(server_.Get(absl::StrFormat("228-%03d", mnc)).Ies(), "");
  }
}

TEST(SharedTables, FreesATableOnceNoReaderIsOnIt) {
  const auto shared = std::make_shared<client::SharedTables>();
  client::SharedTables::Reader reader(shared);
  const auto put = [&] {
    const auto table = std::make_shared<const Table>();
    shared->Put(table);
    return std::weak_ptr(table);
  };
  const auto read = put();
  reader.Get();
  const auto skipped = put();
  const auto newest = put();
  EXPECT_TRUE(skipped.expired());
  reader.Get();
  EXPECT_FALSE(read.expired());
  shared->Put(newest.lock());
  EXPECT_TRUE(read.expired());
  EXPECT_FALSE(newest.expired());
}

TEST(WithoutAServer, LookupsGiveNoIesAndSayWhy) {
  const std::string address = NewAddress();
  Amf amf(address);
  EXPECT_TRUE(amf.ComesToHaveError(address));
  EXPECT_THAT(amf.client.status().error, Not(HasSubstr("ca_file")));
  EXPECT_FALSE(amf.client.WaitReady({}));
  EXPECT_EQ(amf.client.status().age_ms, -1);
  EXPECT_EQ(amf.reader.Lookup("262", "01").result, ENLIST_NOT_READY);
  for (const Reader::Lists& lists :
       {amf.reader.Lookup({0x6a, 0xf2, 0x10}), amf.reader.Lookup({0x62, 0xe2, 0x10}),
        amf.reader.Lookup({0x62, 0xf2, 0xf0}), amf.reader.Lookup(nullptr, nullptr),
        amf.reader.Lookup("262", "1"), amf.reader.Lookup("-26", "01"),
        amf.reader.Lookup("262", "", "00007ed9d5a"), amf.reader.Lookup("262", "01", "7ed9d5a"),
        amf.reader.Lookup("262", "01", nullptr, ENLIST_ACCESS_NON_3GPP, "26")}) {
    EXPECT_EQ(lists.result, ENLIST_INVALID);
    EXPECT_EQ(Ies(lists), "");
  }
}

// A line of a thread's status in /proc, as a set of signals.
uint64_t Signals(const std::filesystem::path& thread, const std::string& field) {
  return NumberAfter(ReadAll(thread / "status"), field, 16);
}

TEST(Host, KeepsItsSignalsAndNoThreadOfTheLibraryTakesThem) {
  using Threads = std::filesystem::directory_iterator;
  const auto own = [] {
    constexpr uint64_t kStandard = 0x7fffffff;  // glibc keeps two higher ones for its threads.
    return std::tuple(Signals("/proc/thread-self", "SigBlk:"), Signals("/proc/self", "SigIgn:"),
                      Signals("/proc/self", "SigCgt:") & kStandard);
  };
  const auto before = own();
  const std::set<std::filesystem::path> hosts(Threads("/proc/self/task"), {});
  const std::string address = NewAddress();
  const Amf amf(address);
  ASSERT_TRUE(amf.ComesToHaveError(address));

  EXPECT_EQ(own(), before);
  int started = 0;
  for (const std::filesystem::path& thread : Threads("/proc/self/task")) {
    const std::string status = ReadAll(thread / "status");  // Empty if the thread has ended.
    if (hosts.contains(thread) || status.empty()) continue;
    ++started;
    for (const int signal : {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGUSR1}) {
      EXPECT_TRUE(NumberAfter(status, "SigBlk:", 16) >> (signal - 1) & 1) << status;
    }
  }
  EXPECT_GT(started, 0);
}

TEST(Host, SeesOnlyTheCInterfaceAndLoadsNoDatabaseLibrary) {
  const std::string symbols = Execute({"nm", "-Dj", "--defined-only", ENLIST_LIBRARY}).output;
  EXPECT_THAT(Words(absl::StrSplit(symbols, '\n', absl::SkipEmpty())),
              ::testing::Each(::testing::StartsWith("enlist_")));
  EXPECT_THAT(Execute({"ldd", ENLIST_LIBRARY}).output,
              AllOf(HasSubstr("libgrpc"), Not(HasSubstr("libpq"))));
}

TEST_F(Generated, TheExampleBuildsAgainstTheInstalledLibraryAndEqualsGetEmergencyLists) {
  const TempDir outside;
  const Finished built = Execute({ENLIST_SOURCE_DIR "/tests/client/build_example.sh",
                                  ENLIST_BUILD_DIR, outside.path(), ENLIST_SANITIZE});
  ASSERT_EQ(built.code, 0) << built.output;
  for (const enlist_access access : {ENLIST_ACCESS_3GPP, ENLIST_ACCESS_NON_3GPP}) {
    Words command = {"", server_.amf_address, access == ENLIST_ACCESS_3GPP ? "3gpp" : "non-3gpp"};
    std::string expected;
    for (const std::string& network : networks_) {
      command.push_back(network);
      const std::string ies = Get(network, access).Ies();
      expected += absl::StrFormat("%s:%s%s\n", network, ies.empty() ? "" : " ", ies);
    }
    for (const char* program : {"with-pkg-config", "with-cmake/lookup"}) {
      command[0] = outside / program;
      const Finished run = Execute(command);
      EXPECT_EQ(run.code, 0);
      EXPECT_EQ(run.output, expected) << program;
    }
  }
}

}  // namespace
}  // namespace enlist::testing
