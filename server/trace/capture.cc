#include "server/trace/capture.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/trace/message.h"

namespace enlist::trace {
namespace {

constexpr absl::string_view kFields[] = {
    "frame.number",    "frame.protocols",    "frame.len",          "frame.cap_len",
    "_ws.malformed",   "ngap.procedureCode", "s1ap.procedureCode", "gsmtap.uplink",
    "gsmtap.version",  "ip.proto",           "ipv6.fraghdr.nxt",   "sctp.data_b_bit",
    "sctp.data_e_bit", "ip.fragment",        "ipv6.fragment",      "sctp.fragment",
    "ranap.NAS_PDU",   "data.data"};

using Texts = std::vector<absl::string_view>;

bool HasAny(const Texts& texts, std::initializer_list<absl::string_view> wanted) {
  return std::ranges::find_first_of(texts, wanted) != texts.end();
}

}  // namespace

struct CaptureReader::Frame {
  Texts fields, layers = {};

  Texts operator[](absl::string_view name) const {
    return absl::StrSplit(fields[std::ranges::find(kFields, name) - kFields], ',',
                          absl::SkipEmpty());
  }
  bool HasDataIn(std::initializer_list<absl::string_view> parents) const {
    return layers.size() > 1 && layers.back() == "data" && HasAny({layers.end()[-2]}, parents);
  }
  // Where whatever tshark cannot dissect may be an accept.
  bool IsSignalling() const {
    return HasAny(layers, {"sctp", "gsmtap", "user_dlt"}) || HasDataIn({"exported_pdu"});
  }
  // Initial UE Message, Uplink NAS Transport and NAS Non Delivery Indication. Versions of tshark
  // write a flag as a digit or as a word.
  bool IsUplink() const {
    return HasAny((*this)["ngap.procedureCode"], {"15", "46", "19"}) ||
           HasAny((*this)["s1ap.procedureCode"], {"12", "13", "16"}) ||
           HasAny((*this)["gsmtap.uplink"], {"1", "True"});
  }
};

std::vector<std::string> TsharkOptions() {
  // With its NAS dissectors off, tshark gives each message as data, whatever carries it and
  // ciphered or not. Only RANAP then drops it. With its analysis of SCTP on, it would skip a chunk
  // whose number it has seen before. The link types are srsRAN's.
  std::vector<std::string> options = absl::StrSplit(
      "--disable-protocol=nas-5gs --disable-protocol=nas-eps --disable-protocol=gsm_a.dtap "
      "-osctp.tsn_analysis:FALSE -osctp.reassembly:TRUE -osctp.ulp_dissection:TRUE -Tfields",
      ' ');
  for (const std::string link :
       {R"t(1 (DLT=148)","nas-eps)t", R"t(3 (DLT=150)","s1ap)t", R"t(5 (DLT=152)","ngap)t"})
    options.push_back(R"(-ouat:user_dlts:"User )" + link + R"(","0","","0","")");
  for (const absl::string_view field : kFields) options.push_back("-e" + std::string(field));
  return options;
}

void CaptureReader::AddMessage(const Frame& frame, const std::string& octets) {
  Message message = ReadMessage(octets);
  if (message.kind == Message::kNotNas) {
    // Call control, radio resources, SMS, sessions and services of 2G and 3G (TS 24.007 11.2.3).
    const bool is_of_2g =
        std::string_view("\x03\x06\x09\x0a\x0b").find(static_cast<char>(octets[0] & 0x0f)) !=
        std::string::npos;
    if (!frame.IsSignalling() || (is_of_2g && !frame.HasDataIn({"sctp", "m3ua", "sccp"})))
      message.kind = Message::kOther;
    message.seen.unread =
        "has data in SCTP, GSMTAP or the like that tshark does not dissect; name its protocol, "
        "such as --tshark_args='-d sctp.port==38413,ngap'";
  }
  if (!HasAny(frame.layers, {"sctp", "ngap", "s1ap"})) {  // So it is from a handset's own log.
    if (message.kind != Message::kCiphered) plain_.insert(message.generation);
    if (message.kind == Message::kCiphered) message.seen.source = Source::kModem;
  }
  if (message.kind == Message::kOther || (message.kind != Message::kAccept && frame.IsUplink())) {
    ++trace_.others;
  } else {
    trace_.Add(std::move(message.seen), frame_, message.kind == Message::kNotNas ? "" : octets);
  }
}

absl::Status CaptureReader::AddRow(absl::string_view row) {
  Frame frame{absl::StrSplit(row, '\t')};
  if (frame.fields.size() != std::size(kFields) || !absl::SimpleAtoi(frame.fields[0], &frame_))
    return absl::InvalidArgumentError("tshark prints " + Quote(row) + ", which is not our fields");
  frame.layers = absl::StrSplit(frame.fields[1], ':');
  if (HasAny(frame.layers, {"icmp", "icmpv6"})) {  // It may quote a frame that nobody listened to.
    ++trace_.others;
    return absl::OkStatus();
  }

  // A fragment of SCTP is unread until a frame names it among its parts.
  const bool is_sctp =
      HasAny(frame["ip.proto"], {"132"}) || HasAny(frame["ipv6.fraghdr.nxt"], {"132"});
  if (is_sctp && !HasAny(frame.layers, {"sctp"})) fragments_.insert(frame_);
  const Texts begins = frame["sctp.data_b_bit"], ends = frame["sctp.data_e_bit"];
  for (size_t i = 0; i < std::min(begins.size(), ends.size()); ++i) {
    if (HasAny({begins[i], ends[i]}, {"0", "False"})) fragments_.insert(frame_);
  }
  for (const char* field : {"ip.fragment", "ipv6.fragment", "sctp.fragment"}) {
    for (const absl::string_view part : frame[field]) {
      int number = 0;
      // A frame that IP has made whole has not waited itself.
      if (!absl::SimpleAtoi(part, &number) || (number == frame_ && *field == 'i')) continue;
      if (fragments_.extract(number) && number != frame_) ++trace_.others;
    }
  }

  Texts messages = frame["ranap.NAS_PDU"];
  // The payload of such as UDP, which no dissector has claimed, is users' traffic.
  if (frame.IsSignalling() || !frame.HasDataIn({"udp", "tcp", "ip", "ipv6", "ethertype", "llc"}))
    std::ranges::copy(frame["data.data"], std::back_inserter(messages));
  const bool is_whole =
      frame["frame.len"] == frame["frame.cap_len"] && frame["_ws.malformed"].empty();
  if (!frame["gsmtap.version"].empty() && !HasAny(frame["gsmtap.version"], {"2"})) {
    trace_.Add({.unread = "is of a GSMTAP version other than 2, which is not read"}, frame_);
  } else if (!is_whole && (frame.IsSignalling() || !messages.empty()) && !frame.IsUplink()) {
    trace_.Add({.unread = "is cut short or malformed; capture whole frames"}, frame_);
  } else {
    if (messages.empty() && !fragments_.contains(frame_)) ++trace_.others;
    for (const absl::string_view hex : messages) {
      ASSIGN_OR_RETURN(const std::string message, ParseHex(hex));
      AddMessage(frame, message);
    }
  }
  return absl::OkStatus();
}

Trace CaptureReader::Finish(const std::string& complaint) && {
  // A modem logs each message twice: as it came, and deciphered.
  std::erase_if(trace_.groups, [&](const Group& group) {
    const bool has_copy = group.seen.source == Source::kModem &&
                          plain_.contains(ReadMessage(group.octets).generation);
    if (has_copy) trace_.others += group.count;
    return has_copy;
  });
  for (const int frame : fragments_)
    trace_.Add({.unread = "has a part of an SCTP message, whose rest is missing"}, frame);
  if (!complaint.empty()) trace_.Add({.unread = "tshark stops: " + complaint}, frame_ + 1);
  return std::move(trace_);
}

}  // namespace enlist::trace
