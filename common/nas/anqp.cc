#include "common/nas/anqp.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"

namespace enlist::nas {
namespace {

constexpr absl::string_view kPrefix = "urn:3gpp:sos-anqp:";
constexpr size_t kMaxUnitOctets = 255;
// Of hostapd 2.10.
constexpr size_t kMaxHostapdElementOctets = 1400;
constexpr size_t kMaxHostapdLineOctets = 4095;

bool IsDecimal(absl::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

void Append(const std::string& head, const AnqpNumber& number, AnqpElement& element) {
  std::string text = absl::StrCat(":", number.digits);
  for (const std::string& sub_services : number.sub_services) {
    absl::StrAppend(&text, sub_services.empty() ? ":sos" : ":sos.", sub_services);
  }
  if (number.sub_services.empty()) text += ":sos";

  if (!IsDecimal(number.digits)) {
    element.left_out.push_back(absl::StrCat(number.digits, ": ANQP takes decimal digits only"));
  } else if (head.size() + text.size() > kMaxUnitOctets) {
    element.left_out.push_back(absl::StrCat(number.digits, ": its URN passes a unit's 255 octets"));
  } else {
    if (element.urns.empty() || element.urns.back().size() + text.size() > kMaxUnitOctets) {
      element.urns.push_back(head);
    }
    element.urns.back() += text;
  }
}

}  // namespace

std::string AnqpElement::HostapdLine() const {
  std::string units;
  for (const std::string& urn : urns) units += static_cast<char>(urn.size()) + urn;
  return units.empty() ? "" : absl::StrCat("anqp_elem=259:", Hex(units));
}

AnqpElement EncodeAnqp(absl::string_view mcc, const Lists& lists) {
  const std::string head = absl::StrCat(kPrefix, "mcc", mcc);
  AnqpElement element;
  for (const BasicEntry& entry : lists.basic) {
    Append(head, {entry.digits, SubServices(entry.categories)}, element);
  }
  for (const ExtendedEntry& entry : lists.extended) {
    Append(head, {entry.digits, {entry.sub_services}}, element);
  }
  element.warnings = AnqpWarnings(
      lists.basic.size() + lists.extended.size() - element.left_out.size(), element.urns.size());
  size_t octets = 4;  // The element's id and length.
  for (const std::string& urn : element.urns) octets += 1 + urn.size();
  if (octets > kMaxHostapdElementOctets) {
    element.warnings.push_back(absl::StrCat("the element has ", octets,
                                            " octets, and hostapd leaves out one of over ",
                                            kMaxHostapdElementOctets, " without a word"));
  }
  if (const size_t line = element.HostapdLine().size(); line > kMaxHostapdLineOctets) {
    element.warnings.push_back(absl::StrCat("the line for hostapd has ", line,
                                            " bytes, and hostapd reads at most ",
                                            kMaxHostapdLineOctets));
  }
  return element;
}

std::vector<std::string> AnqpWarnings(size_t numbers, size_t units) {
  std::vector<std::string> warnings;
  if (numbers > kMaxWlanNumbers) {
    warnings.push_back(absl::StrCat("there are ", numbers, " numbers, and a handset may keep only ",
                                    kMaxWlanNumbers, " (TS 24.302 4.7)"));
  }
  if (units > 1) {
    warnings.push_back(absl::StrCat("there are ", units,
                                    " units, and how a handset combines them is unconfirmed, so it "
                                    "may keep only the numbers of one"));
  }
  return warnings;
}

BasicEntry AnqpNumber::ToBasic() const {
  BasicEntry entry{digits};
  for (size_t bit = 0; bit < entry.categories.size(); ++bit) {
    entry.categories[bit] = std::ranges::count(sub_services, kCategories[bit].sub_service) > 0;
  }
  return entry;
}

std::string AnqpUrn::Describe() const {
  if (mcc.empty()) return "an ANQP URN in the draft form";
  return absl::StrCat(
      "an ANQP URN for MCC ", mcc,
      numbers.empty() ? " with no number, which clears a handset's WLAN numbers" : "");
}

std::vector<std::string> AnqpUrn::BrokenRules() const {
  std::vector<std::string> broken;
  std::set<absl::string_view> seen;
  for (const AnqpNumber& number : numbers) {
    if (!seen.insert(number.digits).second) broken.push_back(number.digits + " is listed twice");
  }
  return broken;
}

absl::StatusOr<AnqpUrn> DecodeAnqp(absl::string_view urn) {
  const std::string text = absl::AsciiStrToLower(FoldTyped(urn));
  const auto error = [&](absl::string_view at, absl::string_view reason) {
    return absl::InvalidArgumentError(
        absl::StrCat("offset ", at.data() - text.data(), ": ", Quote(at), " ", reason));
  };
  absl::string_view rest = text;
  if (text.size() > kMaxUnitOctets) return error(text, "passes a unit's 255 octets");
  if (!absl::ConsumePrefix(&rest, kPrefix)) return error(text, "does not start urn:3gpp:sos-anqp:");

  AnqpUrn result;
  const std::vector<absl::string_view> parts = absl::StrSplit(rest, ':');
  for (size_t i = 0; i < parts.size(); ++i) {
    const absl::string_view part = parts[i];
    const bool published = !result.mcc.empty();
    if (i == 0 && absl::StartsWith(part, "mcc")) {
      if (part.size() != 6 || !IsDecimal(part.substr(3))) return error(part, "needs three digits");
      result.mcc = std::string(part.substr(3));
    } else if (IsDecimal(part)) {
      if (!published && i > 0) return error(part, "is a second number, which needs an mcc part");
      if (published && (i + 1 == parts.size() || IsDecimal(parts[i + 1]))) {
        return error(part, "needs a label after it, such as sos");
      }
      result.numbers.push_back({std::string(part), {}});
    } else if (result.numbers.empty()) {
      return error(part, "is not a decimal number");
    } else if (part == "sos" || (absl::StartsWith(part, "sos.") && IsSubServices(part))) {
      result.numbers.back().sub_services.emplace_back(absl::ClippedSubstr(part, 4));
    } else {
      return error(part, "is neither a decimal number nor a label such as sos.police");
    }
  }
  return result;
}

}  // namespace enlist::nas
