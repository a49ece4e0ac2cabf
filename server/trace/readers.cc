// The choice of a text's reader, and the readers that only hand over to a parser.

#include <re2/re2.h>

#include "absl/strings/escaping.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/api/convert.h"
#include "server/files/encoding.h"
#include "server/files/open5gs.h"
#include "server/files/spreadsheet.h"
#include "server/trace/message.h"

namespace enlist::trace {
namespace {

absl::Status ReadMme(const std::string& text, Trace& trace) {
  ASSIGN_OR_RETURN(const files::MmeList mme, files::ReadMmeList(text));
  const nas::Lists lists{.basic = mme.basic};
  const nas::Decoded decoded{lists, {}, nas::BrokenRules(lists)};
  trace.Add({Source::kMme, "the MME's list", decoded, {mme.plmns.begin(), mme.plmns.end()}}, 0);
  trace.notes = mme.notes;
  trace.notes.emplace(trace.notes.begin(), files::kMmeSendsAtAttach);
  return absl::OkStatus();
}

absl::Status ReadTable(const std::string& text, Trace& trace) {
  files::Draft draft;
  files::ReadSpreadsheet(text, draft, files::SheetKind::kTable);
  for (const files::Remark& remark : draft.remarks) {
    trace.notes.push_back(remark.ToString());
    if (remark.kind == files::Remark::Kind::kError) return InvalidArgument(remark.ToString());
  }
  for (int i = 0; const v1::Policy& rows : draft.request.policies()) {
    Sighting seen{Source::kTable, "the rows", {}, {*feed::ParseNetwork(rows.network())}};
    nas::Lists& lists = seen.decoded.lists;
    for (const auto& number : rows.numbers()) lists.basic.push_back(*ParseNumber(number));
    for (const auto& number : rows.extended_numbers())
      lists.extended.push_back({number.digits(), number.sub_services()});
    lists.plmn_only = rows.extended_validity() == v1::PLMN_ONLY;
    seen.shows_validity = rows.extended_validity() != 0;
    seen.shows_non_3gpp = draft.PlaceOf("non_3gpp_numbers").line > 0;
    if (rows.non_3gpp_numbers() != 0)
      lists.non_3gpp_permitted = rows.non_3gpp_numbers() == v1::PERMITTED;
    // Past kMaxGroups, since a table may have all the networks of a store.
    trace.groups.push_back({std::move(seen), {draft.PlaceOf(PolicyField(i++)).line}, 1});
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> FromBase64(std::string text) {
  std::erase(text, '"');
  std::string octets;
  if (absl::Base64Unescape(text, &octets) || absl::WebSafeBase64Unescape(text, &octets))
    return octets;
  return InvalidArgument(Quote(text) + " is not base64");
}

absl::Status ReadBase64(const std::string& text, Trace& trace) {
  ASSIGN_OR_RETURN(const std::string octets, FromBase64(text));
  const Message message = ReadMessage(octets);
  Sighting seen = message.kind <= Message::kCiphered ? message.seen : ReadIes(octets);
  if (!seen.what.empty()) seen.unread = "is base64; run: base64 -di FILE | od -Ax -tx1";
  trace.Add(seen, 1);
  return absl::OkStatus();
}

// A reply of GetEmergencyLists or PreviewLists, or a field of it, as grpcurl prints it.
absl::Status ReadReply(const std::string& text, Trace& trace) {
  static const LazyRE2 kField = {R"re("(encoded|hex)": *"([^"]*)")re"};
  std::string octets, name, value;
  for (re2::StringPiece rest = text; RE2::FindAndConsume(&rest, *kField, &name, &value);) {
    ASSIGN_OR_RETURN(const std::string ie, name == "hex" ? ParseHex(value) : FromBase64(value));
    octets += ie;
  }
  trace.Add(ReadIes(octets), 1);
  return absl::OkStatus();
}

const char* FormBySign(const std::string& text) {
  const auto has = [&](const char* pattern) { return RE2::PartialMatch(text, pattern); };
  if (has(R"((?i)\+CEN[0-9?])")) return "cen";
  if (has("EmergencyNumber(:|List=)|Emergency Number List for Phone")) return "android";
  if (files::LooksLikeOpen5gs(text)) return "open5gs";
  if (files::FindHeader(text).line > 0) return "table";
  if (has(R"((?m)^\s*(0x)?0{4,}:?[ \t]+\w)")) return "dump";
  if (has(R"re("(encoded|hex)":|"source": *"SOURCE_)re")) return "reply";
  // How an accept or one of our IEs starts in base64. None of that is hex.
  return has(R"(^\s*"?(N[A-D]|[ef]g|0[AQ]=|B[0Q][IJk]|[FJR][w-z0-3]|CA[IJk])[\w+/=\n-]*"?\s*$)")
             ? "base64"
             : "hex";
}

struct Form {
  const char *name, *description;
  absl::Status (*read)(const std::string& text, Trace& trace);
};
constexpr Form kForms[] = {{"cen", "a modem's answer to AT+CEN?", ReadCen},
                           {"android", "Android's dumpsys", ReadAndroid},
                           {"open5gs", "an Open5GS mme.yaml", ReadMme},
                           {"table", "a table", ReadTable},
                           {"dump", "a hex dump", ReadDump},
                           {"hex", "hex", ReadHex},
                           {"reply", "JSON", ReadReply},
                           {"base64", "base64", ReadBase64}};

}  // namespace

absl::StatusOr<Trace> ReadText(std::string text, std::string form) {
  if (text.size() > kMaxTextOctets) return InvalidArgument("is over the limit of 15 MiB");
  ASSIGN_OR_RETURN(text, files::DecodeText(std::move(text)));
  if (form.empty()) form = FormBySign(text);
  const Form* chosen = std::ranges::find_if(kForms, [&](auto& one) { return one.name == form; });
  if (chosen == std::end(kForms))
    return InvalidArgument(Quote(form) +
                           " is none of the forms cen, android, open5gs, table, dump and hex");
  Trace trace{chosen->description};
  RETURN_IF_ERROR(chosen->read(text, trace));
  return trace;
}

}  // namespace enlist::trace
