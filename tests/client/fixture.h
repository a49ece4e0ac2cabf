// What the tests of libenlist and of its stream share.
#pragma once

#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "enlist/client.h"
#include "tests/support/authority.h"
#include "tests/support/server.h"

namespace enlist::testing {

// Policies, and their IEs by TS 24.008 10.5.3.13. Going from one to the other draws a doubt.
inline constexpr char kPolice[] = R"({"numbers": [{"digits": "110", "categories": ["POLICE"]}]})";
inline constexpr char kPoliceIe[] = "3404030111f0";
inline constexpr char kFire[] =
    R"({"numbers": [{"digits": "110", "categories": ["FIRE_BRIGADE"]}]})";
inline constexpr char kFireIe[] = "3404030411f0";

inline Reply LoadTheLargestLists(const Server& server, int networks) {
  Json request = InheritingTheLargestLists(networks);
  request["accept_findings"] = {"UNKNOWN_NUMBER", "NARROW_SERVICE", "UNREGISTERED_SUB_SERVICE",
                                "UNUSUAL_MNC_LENGTH"};
  return server.Admin("ApplyPolicies", request.dump());
}

inline absl::string_view Octets(enlist_bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data), bytes.size};
}

inline std::string Hex(enlist_bytes bytes) { return absl::BytesToHexString(Octets(bytes)); }

// In the form of Reply::Ies.
inline std::string Ies(const enlist_lists& lists) {
  std::string hex;
  for (const enlist_ie& ie : {lists.basic, lists.extended, lists.non_3gpp}) {
    if (ie.encoded.size > 0) hex += (hex.empty() ? "" : " ") + Hex(ie.encoded);
  }
  return hex;
}

// The files of a replica that takes only AMFs with a certificate, and of such an AMF.
class MutualTls {
 public:
  MutualTls() {
    const Authority authority;
    const Authority::Pem pem = authority.Issue("DNS:enlist.test");
    WriteAll(folder_ / "ca", authority.cert());
    WriteAll(folder_ / "cert", pem.cert);
    WriteAll(folder_ / "key", pem.key);
  }

  Words Flags() const {
    return {"--tls_ca=" + folder_ / "ca", "--tls_cert=" + folder_ / "cert",
            "--tls_key=" + folder_ / "key", "--tls_require_amf_cert=true"};
  }
  std::string Trust() const { return "server_name=enlist.test ca_file=" + folder_ / "ca"; }
  std::string Identity() const {
    return absl::StrCat("cert_file=", folder_ / "cert", " key_file=", folder_ / "key");
  }
  std::string Settings() const { return Trust() + " " + Identity(); }

 private:
  const TempDir folder_;
};

// The library as a single-threaded AMF holds it.
struct Amf {
  using Options = enlist::Client::Options;

  explicit Amf(const Options& options) : client(options) {}
  explicit Amf(const std::string& servers) : Amf(Options{servers}) {}

  bool Reaches(int64_t revision) const {
    return Eventually(
        [&] { return client.status().ready && client.status().revision == revision; });
  }
  // Whether 262-01 comes to have these IEs.
  bool ComesToSend(const std::string& ies) {
    return Eventually([&] { return Ies(reader.Lookup("262", "01")) == ies; });
  }
  bool ComesToHaveError(const std::string& error) const {
    return Eventually([&] { return std::string(client.status().error).find(error) != error.npos; });
  }

  enlist::Client client;
  Reader reader{client};
};

}  // namespace enlist::testing
