#include "server/cli/printer.h"

#include <google/protobuf/util/json_util.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/time.h"
#include "common/base/text.h"
#include "server/api/convert.h"

namespace enlist::cli {
namespace {

bool WantsColour(int descriptor) {
  const auto variable = [](const char* name) {
    return absl::NullSafeStringView(std::getenv(name));
  };
  return isatty(descriptor) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

void PrintFinding(const v1::Finding& finding, const files::Place& place, const Printer& printer) {
  const std::string where =
      place.line == 0 ? "" : absl::StrCat(" (", place.file, ": line ", place.line, ")");
  printer.Line(
      absl::StrCat("  ! ", finding.id(), where, finding.refuses() ? " refuses the write" : ""),
      finding.refuses() ? Printer::Style::kRed : Printer::Style::kBold);
  printer.Line("    " + finding.message());
}

}  // namespace

std::ostream& Printer::out() const { return json_ ? std::cerr : std::cout; }

void Printer::Line(absl::string_view text, Style style) const {
  if (style != Style::kPlain && WantsColour(json_ ? STDERR_FILENO : STDOUT_FILENO)) {
    out() << absl::StrCat("\x1b[", static_cast<int>(style), "m", Printable(text), "\x1b[0m\n");
  } else {
    out() << Printable(text) + "\n";
  }
}

void Printer::Difference(absl::string_view indent, Change::Kind kind,
                         const std::string& line) const {
  if (kind == Change::Kind::kAdd) {
    Line(absl::StrCat(indent, "+ ", line), Style::kGreen);
  } else if (kind == Change::Kind::kRemove) {
    Line(absl::StrCat(indent, "- ", line), Style::kRed);
  } else {
    Line(absl::StrCat(indent, "~ ", line), Style::kYellow);
  }
}

void Printer::Plan(const v1::Plan& plan, const files::PolicyFiles& sources) const {
  struct Group {
    const v1::WriteResponse::Change* change = &v1::WriteResponse::Change::default_instance();
    std::vector<const v1::Finding*> findings;
  };
  std::map<std::string, Group> networks;
  size_t changes = 0;
  for (const v1::WriteResponse::Change& change : plan.changes()) {
    networks[change.network()].change = &change;
    changes += change.differences_size();
  }
  for (const v1::Finding& finding : plan.findings())
    networks[finding.network()].findings.push_back(&finding);
  for (const auto& [name, group] : networks) {
    Line(name.empty() ? "The whole write" : name, Style::kBold);
    for (int i = 0; i < std::min(group.change->details_size(), group.change->differences_size());
         ++i) {
      Difference("  ", static_cast<Change::Kind>(group.change->details(i).kind()),
                 group.change->differences(i));
    }
    const absl::StatusOr<Network> network = Network::Parse(name);
    for (const v1::Finding* finding : group.findings) {
      PrintFinding(*finding,
                   network.ok() ? sources.PlaceOf(*network, finding->digits()) : files::Place(),
                   *this);
    }
  }
  if (!networks.empty()) Line("");
  for (const v1::Revision& revision : plan.taken_back()) {
    Line(absl::StrCat("Takes back revision ", revision.revision(), "  ",
                      FormatTime(revision.time()), "  ", revision.author(),
                      revision.reason().empty() ? "" : "  ", revision.reason()));
  }
  if (plan.taken_back_left_out() > 0)
    Line("and " + Counted(plan.taken_back_left_out(), "earlier revision"));
  if (!plan.kept_networks().empty()) {
    Line("Not in the files, and kept without --prune: " + absl::StrJoin(plan.kept_networks(), ", "),
         Style::kYellow);
  }
  // "No changes" would mislead someone who has just deleted a country's last row.
  if (changes == 0 && plan.kept_countries() > 0)
    Line(
        absl::StrCat("Countries that are not in the files, and are kept: ", plan.kept_countries()));
  const size_t doubts = std::ranges::count_if(plan.findings(), &v1::Finding::refuses);
  const size_t notes = plan.findings_size() - doubts;
  Line(absl::StrCat("Plan ", plan.id(), ": ",
                    changes == 0 ? (plan.refusal().empty() ? "no changes" : "refused")
                                 : Counted(changes, "change") + " in " +
                                       Counted(plan.changes_size(), "network"),
                    doubts == 0 ? "" : ", " + Counted(doubts, "doubt"),
                    notes == 0 ? "" : ", " + Counted(notes, "note")),
       Style::kBold);
}

absl::Status PrintJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.preserve_proto_field_names = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(message, &json, options).ok())
    return absl::InternalError("the reply cannot be put into JSON");
  std::cout << json << std::flush;
  return absl::OkStatus();
}

std::string FormatTime(const google::protobuf::Timestamp& time) {
  return absl::FormatTime("%Y-%m-%d %H:%M:%S UTC", TimeIn(time), absl::UTCTimeZone());
}

std::string Counted(size_t count, absl::string_view thing) {
  return absl::StrCat(count, " ", thing, count == 1 ? "" : "s");
}

}  // namespace enlist::cli
