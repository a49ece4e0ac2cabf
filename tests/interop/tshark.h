// Captures made by text2pcap, and read by tshark.
#pragma once

#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/support/process.h"

namespace enlist::testing {

// What the three IEs say, and then tshark's complaints.
inline Words ListFields() {
  // Versions differ on nas_eps and nas-eps.
  static const std::string kExtended =
      Execute({"sh", "-c",
               "tshark -G fields 2> /dev/null | grep -m1 -o 'nas.eps.emm.ext_emerg_num_list.' | "
               "head -1 | tr -d '\\n'"})
          .output;
  return {"gsm_a.dtap.emergency_bcd_num",
          "gsm_a.dtap.serv_cat_b1",
          "gsm_a.dtap.serv_cat_b2",
          "gsm_a.dtap.serv_cat_b3",
          "gsm_a.dtap.serv_cat_b4",
          "gsm_a.dtap.serv_cat_b5",
          kExtended + "emerg_num",
          kExtended + "sub_serv_field",
          kExtended + "eenlv",
          "gsm_a.gm.gmm.n3en_ind",
          "_ws.expert"};
}

// `options` are text2pcap's, and say what the packets are.
inline void WriteCapture(const std::string& path, const Words& hex_packets, Words options) {
  std::string dump;
  for (const std::string& hex : hex_packets) {
    absl::StrAppend(&dump, "0000 ", absl::StrJoin(absl::StrSplit(hex, absl::ByLength(2)), " "),
                    "\n");
  }
  WriteAll(path + ".txt", dump);
  options.insert(options.begin(), "text2pcap");
  options.insert(options.end(), {path + ".txt", path});
  EXPECT_EQ(Execute(options).code, 0);
}

// One line for each packet: these fields, with | between them and commas between their values.
// The link type 147 is 5G NAS, 148 is 4G NAS, and 149 is that of 2G and 3G.
inline Words Tshark(const Words& hex_packets, const char* link_type, const Words& fields) {
  const TempDir directory;
  WriteCapture(directory / "pcap", hex_packets, {"-l", link_type});
  Words command = {"sh", "-c", R"("$@" 2> /dev/null)", "sh", "tshark",
                   "-n", "-r", directory / "pcap"};
  for (int i = 0; const char* dissector : {"nas-5gs", "nas-eps", "gsm_a_dtap"}) {
    command.push_back(absl::StrCat("-ouat:user_dlts:\"User ", i, " (DLT=", 147 + i, ")\",\"",
                                   dissector, R"(","0","","0","")"));
    ++i;
  }
  command.insert(command.end(), {"-onas-5gs.null_decipher:TRUE", "-Tfields", "-Eseparator=|"});
  for (const std::string& field : fields) command.insert(command.end(), {"-e", field});
  // Newer versions write flags as words.
  const std::string output =
      absl::StrReplaceAll(Execute(command).output, {{"True", "1"}, {"False", "0"}});
  return absl::StrSplit(output, '\n', absl::SkipEmpty());
}

}  // namespace enlist::testing
