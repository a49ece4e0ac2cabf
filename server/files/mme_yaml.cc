#include "server/files/mme_yaml.h"

#include <yaml-cpp/yaml.h>

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/files/encoding.h"

namespace enlist::files {
namespace {

using YamlNodes = std::vector<YAML::Node>;

Place PlaceOf(const YAML::Node& node) { return {node.Mark().line + 1}; }

class MmeReader {
 public:
  MmeReader(MmeView view, Draft& draft, MmeYaml& yaml) : view_(view), draft_(draft), yaml_(yaml) {}

  void Read(const YAML::Node& root, int line) {
    const YamlNodes mme = ItemsUnder({root}, "mme");
    const YamlNodes emergency = ItemsUnder(mme, "emergency");
    for (const YAML::Node& section : emergency) CheckKeys(section, "emergency", {"dnn", "number"});
    for (const YAML::Node& dnn : ItemsUnder(emergency, "dnn")) {
      draft_.Note(PlaceOf(dnn), "passed over, as the emergency DNN is no part of a policy");
    }
    YamlNodes numbers = ItemsUnder(emergency, "number");
    if (const YamlNodes lists = ItemsUnder(mme, "emergency_number_list"); !lists.empty()) {
      yaml_.is_fork = numbers.empty();
      draft_.Note(
          PlaceOf(lists.front()),
          yaml_.is_fork
              ? "emergency_number_list is read as it is written; only a fork of Open5GS knows it"
              : "passed over, as Open5GS reads emergency.number, and not emergency_number_list");
      if (yaml_.is_fork) {
        for (const YAML::Node& list : lists) CheckKeys(list, "emergency_number_list", {"eni"});
        numbers = ItemsUnder(lists, "eni");
      }
    }
    const YamlNodes tais = ItemsUnder(mme, "tai");
    if (view_ == MmeView::kMeant) {
      // An empty policy would replace the stored one, which the file does not ask for.
      if (numbers.empty())
        draft_.Error({line}, "mme.emergency.number has no entry; add the numbers");
      if (tais.empty()) draft_.Error({line}, "mme.tai has no entry; add the networks");
    }
    for (const YAML::Node& number : numbers) ReadNumber(number);
    for (const YAML::Node& tai : tais) {
      const YamlNodes plmns = ItemsUnder({tai}, "plmn_id");
      if (plmns.empty()) Fail(tai, "this tai has no plmn_id; add one, with mcc and mnc");
      for (const YAML::Node& plmn : plmns) ReadPlmn(plmn);
    }
  }

 private:
  std::nullopt_t Fail(const YAML::Node& node, const auto&... words) {
    draft_.Error(PlaceOf(node), words...);
    return std::nullopt;
  }

  // yaml-cpp keeps an aliased node once, but a walk meets it once for each alias. Returns whether
  // the walk may go on.
  bool Visit(const YAML::Node& node) {
    visits_ += 1 + node.Scalar().size() / 16;  // A long value counts as several.
    if (visits_ > kMaxYamlValues)
      draft_.Stop(PlaceOf(node), "with its aliases, the file has over ", kMaxYamlValues, " values");
    // In a key too, where it may be a no-break space that was meant to indent the line.
    if (const absl::Status utf8 = CheckUtf8(node.Scalar()); !utf8.ok())
      draft_.Stop(PlaceOf(node), utf8.message());
    return !draft_.stopped();
  }

  // The items under `key`. Open5GS reads a key each time that it appears, and takes one item in
  // place of a list.
  YamlNodes ItemsUnder(const YamlNodes& parents, absl::string_view key) {
    YamlNodes found;
    for (const YAML::Node& parent : parents) {
      if (!parent.IsMap()) continue;
      for (const auto& member : parent) {
        if (!Visit(member.first)) return {};
        if (member.first.Scalar() != key || member.second.IsNull()) continue;
        if (!member.second.IsSequence() && Visit(member.second)) found.push_back(member.second);
        if (!member.second.IsSequence()) continue;
        for (const YAML::Node& item : member.second) {
          if (Visit(item)) found.push_back(item);
        }
      }
    }
    return found;
  }

  // Returns whether it is a mapping at all.
  bool CheckKeys(const YAML::Node& node, const char* name,
                 const std::vector<absl::string_view>& keys) {
    const std::string choices = absl::StrJoin(keys, " and ");
    if (!node.IsMap()) {
      Fail(node, name, " must have the keys ", choices);
      return false;
    }
    for (const auto& member : node) {
      if (!Visit(member.first)) return false;
      if (std::ranges::count(keys, member.first.Scalar()) > 0) continue;
      const std::string text = absl::StrCat(Quote(member.first.Scalar()), " is not a key of ", name,
                                            ", which has ", choices);
      if (view_ == MmeView::kMeant) {
        Fail(member.first, text);
      } else {
        draft_.Note(PlaceOf(member.first), "passed over, as " + text);
      }
    }
    return true;
  }

  // As it is written, and never as YAML's number, so that 08 keeps its zero.
  std::optional<std::string> TextUnder(const YAML::Node& parent, const char* key) {
    const YamlNodes values = ItemsUnder({parent}, key);
    if (values.size() > 1)
      return Fail(values[1], key, " has a second value; start a new entry with -");
    if (values.empty() || values.front().Scalar().empty()) {
      return Fail(parent, key, " has no value; write one, in quotes if it starts with # or *");
    }
    return values.front().Scalar();
  }

  void ReadNumber(const YAML::Node& node) {
    const MmeYaml::Keys keys = yaml_.keys();
    if (!CheckKeys(node, keys.number, {keys.digits, keys.categories})) return;
    const std::optional<std::string> digits = TextUnder(node, keys.digits);
    std::vector<MmeYaml::Word> words;
    for (const YAML::Node& item : ItemsUnder({node}, keys.categories)) {
      if (!item.IsScalar())
        return draft_.Error(PlaceOf(item), keys.categories, " must be a list of words, or a mask");
      words.push_back({PlaceOf(item).line, item.Scalar()});
    }
    if (digits) yaml_.numbers.push_back({PlaceOf(node).line, *digits, std::move(words)});
  }

  void ReadPlmn(const YAML::Node& node) {
    if (!CheckKeys(node, "plmn_id", {"mcc", "mnc"})) return;
    const std::optional<std::string> mcc = TextUnder(node, "mcc");
    const std::optional<std::string> mnc = TextUnder(node, "mnc");
    if (!mcc || !mnc) return;
    const absl::StatusOr<Network> plmn = Network::Parse(*mcc, *mnc);
    if (!plmn.ok()) {
      const Violations errors = Violations::Of(plmn.status());
      for (const Violation& error : errors.listed())
        Fail(node, error.subject, ": ", error.description);
      return;
    }
    // A PLMN has many tracking areas.
    if (plmns_.insert(*plmn).second) yaml_.plmns.emplace_back(*plmn, PlaceOf(node).line);
  }

  const MmeView view_;
  Draft& draft_;
  MmeYaml& yaml_;
  std::set<Network> plmns_;
  size_t visits_ = 0;
};

// Other sections, such as an SGSN's, have an indented mme of their own.
std::vector<int> LinesThatStartMme(absl::string_view text) {
  std::vector<int> lines;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text.substr(0, kMaxStretchOctets), '\n')) {
    ++number;
    for (const absl::string_view key : {"mme", "\"mme\"", "'mme'"}) {
      if (!absl::ConsumePrefix(&line, key)) continue;
      if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(line), ":")) lines.push_back(number);
    }
  }
  return lines;
}

// Web pages and word processors have these for a blank. To YAML they are letters.
std::string WithPlainBlanks(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"\u00a0", " "},
                                    {"\u2002", " "},
                                    {"\u2003", " "},
                                    {"\u2007", " "},
                                    {"\u2009", " "},
                                    {"\u202f", " "},
                                    {"\u3000", " "}});
}

// The first line for which `holds` is true without its comment, and its number. Or else 0.
std::pair<int, absl::string_view> FindLine(absl::string_view text,
                                           bool (*holds)(absl::string_view)) {
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    line = line.substr(0, line.find('#'));
    if (holds(line)) return {number, line};
  }
  return {};
}

}  // namespace

bool LooksLikeOpen5gs(absl::string_view text) { return !LinesThatStartMme(text).empty(); }

void ParseMmeYaml(const std::string& text, MmeView view, Draft& draft, MmeYaml& yaml) {
  const std::vector<int> starts = LinesThatStartMme(text);
  if (starts.empty()) return draft.Error({}, "no line starts with \"mme:\"");
  if (starts.size() > 1)
    return draft.Error({starts[1]}, "this is a second mme section; keep each in a file of its own");
  // What would take yaml-cpp too much memory. A node takes a kilobyte, and has its own copy of what
  // a %TAG stands for.
  const auto too_much = [&](const auto&... words) {
    draft.Stop({}, words..., "; keep only its tai and emergency");
  };
  const auto starts_node = [](char c) { return absl::StrContains(",:?-[{", c); };
  if (text.size() > kMaxYamlOctets)
    return too_much("an mme.yaml is over the limit of ", kMaxYamlOctets >> 10, " KiB");
  if (std::ranges::count_if(text, starts_node) > kMaxYamlSigns)
    return too_much("the file has over ", kMaxYamlSigns, " of the signs , : ? - [ {");
  if (absl::StartsWith(text, "%TAG") || absl::StrContains(text, "\n%TAG"))
    return too_much("an mme.yaml has no use for %TAG");
  const auto has_odd_blank = [](absl::string_view line) { return WithPlainBlanks(line) != line; };
  if (const int line = FindLine(text, has_odd_blank).first) {
    draft.Note({line},
               "this is the first line with a no-break space or the like, which Open5GS does not "
               "take for a blank; type a plain one");
  }
  try {
    MmeReader(view, draft, yaml)
        .Read(YAML::Load(view == MmeView::kMeant ? WithPlainBlanks(text) : text), starts.front());
  } catch (const YAML::Exception& error) {
    constexpr size_t kLong = 100;  // Such a message repeats a value of the file.
    const char* hint = absl::StrContains(text, "\n\t") ? "; indent with blanks, and not tabs" : "";
    draft.Error({error.mark.line + 1},
                "not YAML: ", error.msg.size() > kLong ? Quote(error.msg) : error.msg, hint);
    const auto [number, line] = FindLine(text, [](auto one) { return !CheckUtf8(one).ok(); });
    if (number > 0) draft.Error({number}, CheckUtf8(line).message());
  }
}

}  // namespace enlist::files
