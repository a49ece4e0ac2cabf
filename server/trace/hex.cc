// NAS messages in hex: one to a line, or in rows with offsets. Any other line is an error, since
// it could hold an accept that nobody would miss.

#include <re2/re2.h>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/trace/message.h"

namespace enlist::trace {
namespace {

struct Conversion {
  const char *sign, *from, *command;
};
// The first whose sign the text has. This chooses advice, and never a reading.
constexpr Conversion kConversions[] = {
    {R"("_source"|"layers"|<field name=)", "Wireshark's JSON or PDML",
     R"sh(grep -Pzo '(NAS_PDU"(: ?|[^>]* value=)|(nas.5gs|nas.eps|dtap)_raw": ?\[\s*))sh"
     R"sh("\K[0-9a-f:]+' FILE | tr '\0' '\n')sh"},
    {R"(\b0{4,}:? +[[:xdigit:]]{2})", "a dump among other text (a log may cut it short)",
     R"(grep -oiE '\b0[0-9a-f]{2,6}0:? +[0-9a-f]{2}.*' FILE)"},
    {R"(\\x|[{\[]\s*0x|0x\w+,)", "an array or a string of source code",
     R"(grep -oiE '[0\]x[0-9a-f]+' FILE | tr '\\' 0 | paste -s)"},
    {"", "hex among a log's words", R"(grep -owiE '([0-9a-f]{2}[ :]?){5,}' FILE)"}};

absl::Status WrongLine(const std::string& text, int number, const std::string& line,
                       absl::string_view problem) {
  const Conversion& advice = *std::ranges::find_if(
      kConversions, [&](const Conversion& one) { return RE2::PartialMatch(text, RE2(one.sign)); });
  return InvalidArgument("line ", number, ": ", Quote(line), " ", problem, ". To convert ",
                         advice.from, ", run: ", advice.command);
}

void AddOctets(absl::string_view octets, int line, absl::string_view advice, Trace& trace) {
  if (nas::IsEmergencyIei(octets[0]) && octets.size() <= kMaxMessageOctets)
    return trace.Add(ReadIes(octets), line);
  Message message = ReadMessage(octets);
  if (message.kind == Message::kNotNas)
    message.seen.unread = absl::StrCat("is no NAS message of up to 16 KiB. ", advice);
  if (message.kind != Message::kOther) return trace.Add(std::move(message.seen), line);
  ++trace.others;
}

std::string LettersAndDigitsOf(absl::string_view text) {
  std::string kept(text);
  std::erase_if(kept, std::not_fn(absl::ascii_isalnum));
  return kept;
}

// The octets of a row, after its offset. Plain `hexdump` and `od -x` write words of two octets with
// the low one first, and unlike xxd and tcpdump no colon.
absl::StatusOr<std::string> ReadRow(re2::StringPiece rest, bool has_colon, bool& has_words) {
  constexpr size_t kMaxTextColumn = 80;
  static const LazyRE2 kWord = {R"((\s+)(\S+))"}, kGroup = {"([[:xdigit:]]{2})+"};
  std::string octets, blanks, word;
  while (!rest.empty()) {
    // The column of text can look like hex, so it is told by what it shows.
    const absl::string_view tail = absl::StripLeadingAsciiWhitespace({rest.data(), rest.size()});
    const bool may_be_text = !octets.empty() && tail.size() <= kMaxTextColumn;
    const bool is_text = may_be_text && LettersAndDigitsOf(tail) == LettersAndDigitsOf(octets);
    const bool is_hex =
        RE2::Consume(&rest, *kWord, &blanks, &word) && RE2::FullMatch(word, *kGroup);
    if (is_hex ? is_text && blanks.size() > 1
               : is_text || (may_be_text && absl::StrContains(word, "..")))
      break;
    if (!is_hex) return absl::InvalidArgumentError("is no row of a hex dump");
    ASSIGN_OR_RETURN(std::string some, ParseHex(word));
    has_words = !has_colon && some.size() == 2;
    if (has_words) std::swap(some[0], some[1]);
    octets += some;
  }
  return octets;
}

// One message of a dump, as far as its rows have come.
struct Dumped {
  std::string octets = {}, last_row = {};
  int line = 0;
  int radix = 0;         // Of the offsets: od writes octal or decimal. The second row shows it.
  bool repeats = false;  // After a *, which stands for rows like the last.
  bool has_words = false;

  // Returns whether this is where the rows have come to. The last word may have a padding octet.
  bool Reaches(const std::string& digits) {
    for (const int base : {16, 8, 10}) {
      char* end = nullptr;
      const size_t offset = std::strtoull(digits.c_str(), &end, base);
      if ((radix != 0 && base != radix) || *end != '\0' || offset > 4 * kMaxMessageOctets) continue;
      while (repeats && !last_row.empty() && octets.size() < offset) octets += last_row;
      if (has_words && offset + 1 == octets.size() && octets.ends_with('\0')) octets.pop_back();
      if (offset != octets.size()) continue;
      radix = base;
      repeats = false;
      return true;
    }
    return false;
  }
};

}  // namespace

absl::Status ReadHex(const std::string& text, Trace& trace) {
  constexpr absl::string_view kAdvice =
      "Join the lines of one message with `paste -s`. For a basic list's value part, run: "
      R"sh(printf '34%02x%s' $(xxd -r -p FILE | wc -c) "$(cat FILE)")sh";
  // IEs are one run, however many lines they take.
  if (const auto all = ParseHex(text.substr(0, 8 * kMaxMessageOctets));
      all.ok() && !all->empty() && nas::IsEmergencyIei(all->front())) {
    AddOctets(*all, 1, kAdvice, trace);
    return absl::OkStatus();
  }
  for (int number = 0; const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    const absl::StatusOr<std::string> octets = ParseHex(line);
    if (!octets.ok()) return WrongLine(text, number, FoldTyped(line), "is not a message in hex");
    if (!octets->empty()) AddOctets(*octets, number, kAdvice, trace);
  }
  return absl::OkStatus();
}

absl::Status ReadDump(const std::string& text, Trace& trace) {
  static const LazyRE2 kOffset = {R"((?:0x)?([[:xdigit:]]{2,16})(:?))"};
  Dumped message;
  const auto finish = [&] {
    if (message.repeats) {
      trace.Add({.unread = "is cut short: no offset follows its *"}, message.line);
    } else if (!message.octets.empty()) {
      AddOctets(message.octets, message.line,
                "If it is a whole frame, make a capture, with -l 101 unless it starts with "
                "Ethernet; run: text2pcap -q FILE -",
                trace);
    }
  };
  for (int number = 0; const absl::string_view raw : absl::StrSplit(text, '\n')) {
    ++number;
    const std::string line = FoldTyped(raw);
    message.repeats |= line == "*";
    if (line.empty() || line == "*") continue;
    re2::StringPiece rest = line;
    std::string offset, colon;
    if (!RE2::Consume(&rest, *kOffset, &offset, &colon))
      return WrongLine(text, number, line, "is no row of a hex dump");
    if (offset.find_first_not_of('0') == std::string::npos) {
      finish();
      message = {.line = number};
    } else if (!message.Reaches(offset)) {
      return WrongLine(text, number, line, "has an offset that the rows above do not add up to");
    }
    const absl::StatusOr<std::string> row = ReadRow(rest, !colon.empty(), message.has_words);
    if (!row.ok()) return WrongLine(text, number, line, row.status().message());
    message.octets += message.last_row = *row;
  }
  finish();
  return absl::OkStatus();
}

}  // namespace enlist::trace
