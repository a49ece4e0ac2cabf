#include "server/files/open5gs.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/base/text.h"
#include "common/feed/feed.h"
#include "server/api/convert.h"
#include "server/files/category_words.h"
#include "server/files/export.h"

namespace enlist::files {
namespace {

absl::StatusOr<nas::Categories> ParseMask(const std::string& text) {
  char* end = nullptr;
  const uint64_t mask = std::strtoull(text.c_str(), &end, 0);  // As Open5GS does: 010 is 8.
  if (*end == '\0' && nas::Categories(mask).to_ullong() == mask) return nas::Categories(mask);
  return absl::InvalidArgumentError("is not a mask of the five categories; write 0x01 to 0x1f");
}

// The entry that its author means. Nothing after an error.
std::optional<nas::BasicEntry> AsMeant(const MmeYaml& yaml, const MmeYaml::Number& number,
                                       Draft& draft) {
  const auto fail = [&](int line, const auto&... words) {
    draft.Error({line}, words...);
    return std::nullopt;
  };
  const absl::StatusOr<std::string> digits = ParseDigits(number.digits);
  if (!digits.ok()) fail(number.line, yaml.keys().digits, ": ", digits.status().message());
  const char* key = yaml.keys().categories;
  nas::Categories all;
  for (const auto& [line, text] : number.categories) {
    const bool mask = !yaml.is_fork && IsCategoryNumber(text);
    const absl::StatusOr<nas::Categories> some = mask ? ParseMask(text) : ParseCategoryWords(text);
    if (!some.ok()) return fail(line, key, ": ", Quote(text), " ", some.status().message());
    if (mask ? number.categories.size() > 1 : some->count() > 1) {
      return fail(line, key, ": with ", Quote(text),
                  ", Open5GS would not send all that is written; write a list of words, as "
                  "[police, fire], or one mask");
    }
    all |= *some;
  }
  if (!digits.ok()) return std::nullopt;
  return nas::BasicEntry{*digits, all};
}

// The entry that Open5GS's MME makes. It sends none that has no category.
nas::BasicEntry AsSent(const MmeYaml::Number& number) {
  nas::BasicEntry entry{number.digits};
  // It keeps the low half of each character, whatever that is, so # becomes 3 and a blank 0.
  for (char& digit : entry.digits) digit = "0123456789*#abcf"[digit & 0x0f];
  uint8_t mask = 0;
  for (const MmeYaml::Word& word : number.categories) {
    const auto* first = std::ranges::find_if(nas::kCategories, [&](const nas::Category& category) {
      return absl::StrContains(word.text, category.sub_service);
    });
    // Any other word is a mask, which replaces all before it. One that is no number is 0.
    mask = static_cast<uint8_t>(first == std::end(nas::kCategories)
                                    ? std::strtol(word.text.c_str(), nullptr, 0)
                                    : mask | 1 << (first - nas::kCategories));
  }
  if (nas::Categories(mask).to_ulong() == mask) entry.categories = mask;
  return entry;
}

// Says where Open5GS sends something else than the author has `meant`.
void NoteSurprises(const MmeYaml::Number& number, const std::optional<nas::BasicEntry>& meant,
                   Draft& draft) {
  const nas::BasicEntry sent = AsSent(number);
  const auto note = [&](const auto&... words) {
    draft.Note({number.line}, Quote(number.digits), words...);
  };
  constexpr char kWords[] =
      "; it knows police, ambulance, fire, marine and mountain, in lower case and one to an item";
  if (sent.categories.none()) {
    return meant && meant->categories.none()
               ? note(" has no category, so Open5GS leaves it out")
               : note(" has no category for Open5GS, which leaves it out", kWords);
  }
  if (!meant || sent.categories != meant->categories) {
    note(" is ", absl::StrJoin(nas::SubServices(sent.categories), " and "), " for Open5GS", kWords);
  }
  if (sent.digits != number.digits) note(" is sent by Open5GS as ", Quote(sent.digits));
}

}  // namespace

void ReadOpen5gs(const std::string& text, Draft& draft) {
  MmeYaml yaml;
  ParseMmeYaml(text, MmeView::kMeant, draft, yaml);
  v1::Policy shared;                 // What every PLMN gets.
  std::map<std::string, int> lines;  // By digits.
  for (const MmeYaml::Number& number : yaml.numbers) {
    const std::optional<nas::BasicEntry> entry = AsMeant(yaml, number, draft);
    if (!entry) continue;
    if (const auto [first, is_new] = lines.emplace(entry->digits, number.line); !is_new) {
      draft.Error({number.line}, entry->digits, " is on line ", first->second,
                  " too; merge the two");
      continue;
    }
    if (!yaml.is_fork) NoteSurprises(number, entry, draft);
    *shared.add_numbers() = ToProto(*entry);
  }
  for (const auto& [plmn, plmn_line] : yaml.plmns) {
    const std::string field = PolicyField(draft.request.policies_size());
    *(*draft.request.add_policies() = shared).mutable_network() = feed::ToProto(plmn);
    draft.SetLine(field, plmn_line);
    for (int i = 0; i < shared.numbers_size(); ++i) {
      const int line = lines.at(shared.numbers(i).digits());
      if (i == 0) draft.SetLine(field + ".numbers", line);
      draft.SetLine(absl::StrCat(field, ".numbers[", i, "]"), line);
    }
    // They all get the same list, so one that is too long is worth one error.
    if (std::cmp_greater(shared.numbers_size(), nas::kMaxBasicEntries)) break;
  }
}

std::vector<std::string> KeepToOpen5gs(nas::Lists& lists) {
  std::vector<std::string> lost;
  const auto add = [&](const auto&... words) { lost.push_back(absl::StrCat(words...)); };
  nas::Lists kept;
  for (const nas::BasicEntry& entry : lists.basic) {
    const auto& [digits, categories] = entry;
    if (digits.empty() || digits.find_first_not_of("0123456789*") != std::string::npos) {
      add(Quote(digits), ": Open5GS knows only 0-9 and *, and sends # as 3");
    } else if (categories.none()) {
      add(digits, ": Open5GS sends no number without a category");
    } else if (kept.basic.size() == kMaxMmeNumbers) {
      add(nas::Describe(entry), ": Open5GS keeps only eight numbers");
    } else {
      kept.basic.push_back(entry);
    }
  }
  for (const nas::ExtendedEntry& entry : lists.extended)
    add(nas::Describe(entry), ": Open5GS has no extended list");
  if (lists.non_3gpp_permitted) add("non_3gpp_numbers: Open5GS has no such setting");
  lists = std::move(kept);
  return lost;
}

absl::StatusOr<Open5gsBlock> WriteOpen5gs(const Sent& sent, bool partial) {
  const std::string name = sent.network.ToString();
  const auto refuse = [&](const auto&... words) {
    return absl::FailedPreconditionError(absl::StrCat(words...));
  };
  if (!sent.network.is_plmn()) {
    return refuse(name, " is not a PLMN; name the one that the MME serves, such as ",
                  sent.network.mcc(), "-01");
  }
  nas::Lists lists = sent.lists;
  std::vector<std::string> lost = KeepToOpen5gs(lists);
  // A list with a placeholder has no other entry, and the basic list's come first.
  if (sent.placeholders.basic) lost.front().insert(0, "the placeholder ");
  if (sent.placeholders.extended)
    lost.end()[sent.lists.non_3gpp_permitted ? -2 : -1].insert(0, "the placeholder ");
  if (!lost.empty() && (!partial || lists.basic.empty())) {
    return refuse("an mme.yaml cannot hold all that ", name, " sends:\n  ",
                  absl::StrJoin(lost, "\n  "),
                  "\nAn MME that links libenlist sends it all: see docs/amf.md. ",
                  lists.basic.empty() ? "A stock one can send none of it."
                                      : "To export the rest, add --partial.");
  }
  if (lists.basic.empty())
    return refuse(name, " sends no number; remove emergency.number from the mme.yaml");

  std::string yaml = absl::StrCat(
      "mme:\n"
      "  tai:  # This says whose numbers these are. Keep the MME's own tai.\n"
      "    - plmn_id: {mcc: \"",
      sent.network.mcc(), "\", mnc: \"", sent.network.mnc(),
      "\"}\n"
      "  emergency:\n"
      "    number:\n");
  for (const auto& [digits, categories] : lists.basic) {
    absl::StrAppend(&yaml, "      - digits: \"", digits, "\"\n        categories: [",
                    absl::StrJoin(nas::SubServices(categories), ", "), "]\n");
  }
  for (const std::string& one : lost) absl::StrAppend(&yaml, "# Left out: ", one, "\n");
  return Open5gsBlock{std::move(yaml), std::move(lost)};
}

absl::StatusOr<MmeList> ReadMmeList(const std::string& text) {
  Draft draft, unheard;  // What is wrong with a number as policy does not stop Open5GS.
  MmeYaml yaml;
  ParseMmeYaml(text, MmeView::kSent, draft, yaml);
  MmeList list;
  for (const auto& [plmn, line] : yaml.plmns) list.plmns.push_back(plmn);
  for (const MmeYaml::Number& number : yaml.numbers) {
    const std::optional<nas::BasicEntry> meant =
        AsMeant(yaml, number, yaml.is_fork ? draft : unheard);
    if (yaml.is_fork) {
      if (meant) list.basic.push_back(*meant);
      continue;
    }
    NoteSurprises(number, meant, draft);
    const nas::BasicEntry sent = AsSent(number);
    if (sent.categories.none()) continue;
    list.basic.push_back(sent);
    const bool is_ninth = list.basic.size() > kMaxMmeNumbers;
    if (is_ninth || nas::BasicOctets(list.basic) > nas::kMaxBasicOctets) {
      list.basic.pop_back();
      draft.Note({number.line}, is_ninth ? "the MME keeps eight numbers" : "the list is full",
                 ", so Open5GS leaves out this number and all after it");
      break;
    }
  }
  std::ranges::stable_sort(draft.remarks, {},
                           [](const Remark& remark) { return remark.place.line; });
  for (const Remark& remark : draft.remarks) list.notes.push_back(remark.ToString());
  // A note, such as one on a no-break space, may have an error's cause.
  if (!draft.has_errors()) return list;
  return absl::InvalidArgumentError(absl::StrJoin(list.notes, "\n"));
}

}  // namespace enlist::files
