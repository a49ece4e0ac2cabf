// Both clients give the server's bytes, and splice them alike.

#include <list>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "tests/client/generated.h"
#include "tests/client/probe.h"

namespace enlist::testing {
namespace {

class BothClients : public Generated {
 protected:
  void SetUp() override {
    SKIP_WITHOUT(Language::kGo);
    Generated::SetUp();
    for (const Language language : {Language::kC, Language::kGo}) {
      Probe& probe = probes_.emplace_back(language, "servers=" + server_.amf_address);
      ASSERT_TRUE(Eventually([&] { return probe.status().ready; }));
    }
  }

  // What both say.
  std::string Ask(const std::string& question) {
    std::string answer = probes_.front().Ask(question);
    EXPECT_EQ(answer, probes_.back().Ask(question)) << question;
    return answer;
  }

  // A PLMN, as the probes take it.
  std::string AnyPlmn() {
    const std::string& name = networks_[Below(networks_.size())];
    return name.size() > 7 ? AnyPlmn() : absl::StrReplaceAll(name, {{"-", " "}});
  }

  std::list<Probe> probes_;
};

std::string HexOrHyphen(const Reply& reply, const char* ie, const char* form) {
  std::string octets;
  absl::Base64Unescape(reply.body.value(ie, Json::object()).value(form, ""), &octets);
  return octets.empty() ? "-" : absl::BytesToHexString(octets);
}

TEST_F(BothClients, GiveEveryFieldOfGetEmergencyLists) {
  const Words sources = {"SOURCE_NONE", "SOURCE_COUNTRY", "SOURCE_PLMN", "SOURCE_SNPN"};
  std::set<std::string> seen;
  for (const std::string& network : networks_) {
    Words parts = absl::StrSplit(network, '-');
    parts.resize(3, "-");
    for (const enlist_access access : {ENLIST_ACCESS_3GPP, ENLIST_ACCESS_NON_3GPP}) {
      for (const std::string ue_mcc : {"", "262", "316"}) {
        const Reply reply = Get(network, access, ue_mcc.c_str());
        const std::string source = *seen.insert(reply.body.value("source", "")).first;
        std::string expected =
            absl::StrCat("ok 1 ", std::ranges::find(sources, source) - sources.begin());
        for (const char* form : {"encoded", "value"}) {
          for (const char* ie :
               {"emergency_number_list", "extended_emergency_number_list", "non_3gpp_policies"}) {
            absl::StrAppend(&expected, " ", HexOrHyphen(reply, ie, form));
          }
        }
        const std::string question = absl::StrCat(
            "lookup ", absl::StrJoin(parts, " "),
            access == ENLIST_ACCESS_3GPP ? " 3gpp " : " non-3gpp ", ue_mcc.empty() ? "-" : ue_mcc);
        EXPECT_EQ(Ask(question), expected) << question;
      }
    }
  }
  EXPECT_EQ(seen.size(), sources.size());
}

// A message's start, and a valid example of each optional IE, in the order of its specification.
// The core's own lists hold 7 and 8, which no generated policy has.
struct Kind {
  const char* dissector;
  const char* start;
  const char* ies;
};
constexpr Kind kKinds[] = {
    {"nas-5gs", "7e00420101",
     "77000bf200f110cafe0000000001 4a0300f110 54070000f110000001 15020101 11021001 31020101 "
     "21020100 "
     "50020000 26020000 7200020126 b1 91 27070000f110000001 5e0106 5d0106 16012c 34030201f7 "
     "7a00040001f800 78000403010004 a1 510101 d0 60020000 6c0121"},
    {"nas-eps_plain", "07420149062300f110000100155201c101090908696e7465726e657405010a2d0002",
     "500bf600f11000020100000001 1300f1100001 2305f400000001 5302 1721 5921 4a0300f110 34030201f7 "
     "640105 "
     "f1 5e0106 6a0121 6e0125 e1 d0 6b0121 c1 6c0121 7a00040001f800 660100"},
    {"nas-eps_plain", "074900",
     "5a49 500bf600f11000020100000001 54060000f1100001 57020000 1300f1100001 2305f400000001 5302 "
     "1721 "
     "5921 4a0300f110 34030201f7 640105 f1 5e0106 6a0121 6e0125 68020000 e1 d0 6b0121 c1 6c0121 "
     "7a00040001f800 660100"},
};

TEST_F(BothClients, SpliceGeneratedMessagesSoThatTsharkReadsThemToTheEnd) {
  for (const auto& [dissector, start, examples] : kKinds) {
    std::string dump;
    constexpr int kMessages = 300;
    for (int i = 0; i < kMessages; ++i) {
      const std::string plmn = AnyPlmn();
      const Words ours = absl::StrSplit(server_.Get(absl::StrReplaceAll(plmn, {{" ", "-"}})).Ies(),
                                        ' ', absl::SkipEmpty());
      std::string message = start, expected = start;
      for (const std::string& ie : Words(absl::StrSplit(examples, ' '))) {
        const std::string own = Below(2) == 0 ? ie : "";
        const auto sent = std::ranges::find_if(ours, [&](const std::string& each) {
          return each.starts_with(ie.substr(0, ie[0] == 'd' ? 1 : 2));
        });
        message += own;
        expected += sent == ours.end() ? own : *sent;
      }
      const std::string answer = Ask(absl::StrCat("splice ", plmn, " ", message));
      ASSERT_EQ(answer, "ok " + expected);
      absl::StrAppend(&dump, "0000 ",
                      absl::StrJoin(absl::StrSplit(answer.substr(3), absl::ByLength(2)), " "),
                      "\n");
    }
    const TempDir directory;
    WriteAll(directory / "dump", dump);
    const std::string read = Execute({"sh", "-c", R"(text2pcap -q -P "$0" "$1" - | tshark -Vr -)",
                                      dissector, directory / "dump"})
                                 .output;
    EXPECT_EQ(Words(absl::StrSplit(read, " accept (0x4")).size() - 1, kMessages) << start;
    const size_t complaint = read.find("Expert Info");
    EXPECT_EQ(complaint, read.npos) << read.substr(complaint - 1500, 2000);
  }
}

TEST_F(BothClients, AgreeOnMessagesThatAreShuffledClashingOrDamaged) {
  std::map<std::string, int> results;
  for (int i = 0; i < 5000 && !HasFailure(); ++i) {
    const Kind& kind = kKinds[Below(std::size(kKinds))];
    const std::string plmn = AnyPlmn();
    Words ies = absl::StrSplit(kind.ies, ' ');
    // The network's own first numbers, each in the other list.
    const Words sent = absl::StrSplit(Ask(absl::StrCat("lookup ", plmn, " - 3gpp -")), ' ');
    if (sent[3].size() > 4 && sent[3].substr(4, 2) == "03")
      ies.push_back("7a00050002" + sent[3].substr(8, 4) + "00");
    if (sent[4].size() > 8 && sent[4].substr(8, 2) == "03")
      ies.push_back("34050401" + sent[4].substr(10, 6));
    ies.insert(ies.end(), {"3400", "7a0000", "340100", "7a00020005", "0f0100"});
    std::string message = kind.start;
    for (size_t count = Below(8); count > 0; --count)
      message += ies[ies.size() - 1 - Below(Below(2) == 0 ? 8 : ies.size())];
    if (Below(4) == 0) message[Below(message.size())] = "0123456789abcdef"[Below(16)];
    if (Below(8) == 0) message.resize(2 + 2 * Below(message.size() / 2));

    const std::pair<std::string, std::string> answer =
        absl::StrSplit(Ask(absl::StrCat("splice ", plmn, " ", message)), ' ');
    ++results[answer.first];
    if (answer.first != "ok") {
      EXPECT_EQ(answer.second, message);
    }
  }
  for (const char* result : {"ok", "malformed", "other_message"})
    EXPECT_GT(results[result], 50) << result;
}

}  // namespace
}  // namespace enlist::testing
