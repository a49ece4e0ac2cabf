#include "server/files/export.h"

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/base/text.h"
#include "server/api/convert.h"
#include "server/cli/admin_client.h"
#include "server/files/open5gs.h"

namespace enlist::cli {
namespace {

// Returns whether it names a whole day, which then starts at the request's time.
absl::StatusOr<bool> ReadAt(const std::string& typed, v1::ReadStoreRequest& request) {
  if (int64_t revision = 0; absl::SimpleAtoi(typed, &revision)) {
    request.set_revision(revision);
    return false;
  }
  constexpr absl::string_view kDay = "%E4Y-%m-%d";
  // Enlist prints a revision's time cut to the second, so that form means the second's end.
  constexpr absl::string_view kPrinted = "%E4Y-%m-%d %H:%M:%S UTC";
  // A time with no zone could be any.
  for (const absl::string_view form : std::initializer_list<absl::string_view>{
           "%E4Y-%m-%dT%H:%M:%E*S%Ez", kPrinted, "%E4Y-%m-%d %H:%M:%E*S%Ez", "%E4Y-%m-%dT%H:%M%Ez",
           kDay}) {
    absl::Time time;
    if (!absl::ascii_isdigit(typed[0]) || !absl::ParseTime(form, typed, &time, nullptr)) continue;
    if (form == kPrinted) time += absl::Seconds(1) - absl::Microseconds(1);
    *request.mutable_time() = ToTimestamp(time);
    return form == kDay;
  }
  return Invalid("--at", Quote(typed) +
                             " is no revision, day or time with a zone; write such as 7, "
                             "2026-12-21 or 2026-12-21T09:57:31+01:00");
}

// For a day that began with `first`, and has had others.
absl::Status NameRevisionsOfDay(AdminClient& admin, absl::Time end, int64_t first) {
  v1::ListRevisionsRequest request;
  *request.mutable_until() = ToTimestamp(end - absl::Microseconds(1));
  std::vector<std::string> lines;
  RETURN_IF_ERROR(admin.VisitRevisions(request, [&](const v1::Revision& revision) {
    if (revision.revision() <= first) return false;
    lines.push_back(absl::StrCat("  --at=", revision.revision(), "  from ",
                                 FormatTime(revision.time()), "  ", Printable(revision.author()),
                                 "  ", Printable(revision.reason())));
    return true;
  }));
  return Invalid(
      "--at",
      absl::StrCat("that day had more than one revision; write one of these\n  --at=", first,
                   "  as the day began\n", absl::StrJoin(lines.rbegin(), lines.rend(), "\n")));
}

absl::StatusOr<v1::ReadStoreResponse> FetchStore(AdminClient& admin, const std::string& typed_at,
                                                 const std::set<Network>& networks,
                                                 bool omit_accept) {
  v1::ReadStoreRequest request;
  request.set_omit_accept(omit_accept);
  for (const Network& network : networks) *request.add_networks() = feed::ToProto(network);
  const std::string at = FoldTyped(typed_at);
  ASSIGN_OR_RETURN(const bool is_day, typed_at.empty() ? false : ReadAt(at, request));
  v1::ReadStoreResponse store;
  RETURN_IF_ERROR(admin.Call("ReadStore", request, store));
  const absl::Time end = TimeIn(request.time()) + absl::Hours(24);
  if (is_day && store.has_until() && TimeIn(store.until()) < end)
    return NameRevisionsOfDay(admin, end, store.revision());
  if (!at.empty()) {
    std::cerr << absl::StrCat("enlist: this is revision ", store.revision(),
                              store.has_from() ? ", from " + FormatTime(store.from()) : "",
                              store.has_until() ? ", until " + FormatTime(store.until()) : "",
                              "\n");
  }
  return store;
}

absl::StatusOr<Catalog> CatalogIn(const v1::ReadStoreResponse& store) {
  Edits edits;
  for (const auto* part : {&store.exported().policies(), &store.inherited()}) {
    for (const v1::Policy& proto : *part) {
      ASSIGN_OR_RETURN(Policy policy, ParsePolicy(proto));
      edits.emplace_hint(edits.end(), policy.network(), std::move(policy));
    }
  }
  Marks marks;
  for (const v1::Revision::Mark& mark : store.marks()) {
    ASSIGN_OR_RETURN(const Network area, Network::Parse(mark.network()));
    marks[area] = MarkIn(mark);
  }
  Country::Overflows overflows;
  Catalog catalog = Catalog().Marked(marks).With(edits, overflows);
  if (overflows.empty()) return catalog;
  return absl::DataLossError(
      absl::StrCat("the lists of ", overflows.begin()->first.ToString(), " do not fit"));
}

files::Sent SentIn(const Catalog& catalog, const Network& network) {
  const Country& country = catalog.CountryOf(network);
  nas::Lists lists = country.ListsOf(network);
  const nas::ListKinds placeholders = AddPlaceholders(country.MarkOf(network), lists);
  return {network, std::move(lists), placeholders};
}

// Those that are named, and those of the named countries that have a policy or a mark.
absl::StatusOr<std::string> ToTable(const Catalog& catalog, const std::set<Network>& named) {
  std::set<Network> networks = named;
  for (const auto& [name, country] : catalog.countries()) {
    if (!named.empty() && !named.contains(name)) continue;
    for (const auto& [network, member] : country->members()) networks.insert(network);
    for (const auto& [area, kinds] : country->marks()) networks.insert(area);
  }
  std::vector<files::Sent> sent;
  sent.reserve(networks.size());
  for (const Network& network : networks) sent.push_back(SentIn(catalog, network));
  return files::WriteTable(sent);
}

// An error if one of `named` has none.
absl::StatusOr<std::vector<Policy>> PoliciesIn(const v1::ReadStoreResponse& store,
                                               std::set<Network> named) {
  std::vector<Policy> policies;
  for (const v1::Policy& proto : store.exported().policies()) {
    ASSIGN_OR_RETURN(Policy policy, ParsePolicy(proto));
    named.erase(policy.network());
    named.erase(policy.network().country());
    policies.push_back(std::move(policy));
  }
  if (named.empty()) return policies;
  return absl::NotFoundError(absl::StrCat(named.begin()->ToString(), " has no policy at revision ",
                                          store.revision(),
                                          "; --format=table shows what it sends"));
}

absl::StatusOr<std::string> ToOpen5gs(const files::Sent& sent, bool partial) {
  ASSIGN_OR_RETURN(files::Open5gsBlock block, files::WriteOpen5gs(sent, partial));
  for (const std::string& one : block.left_out) std::cerr << "enlist: left out: " << one << "\n";
  std::cerr << "enlist: " << files::kMmeSendsAtAttach << "\n";
  return std::move(block.yaml);
}

struct ExportCommand {
  Flags& flags;
  const Words& names = flags.Argument<Words>("[NETWORK...]");
  const std::string& typed_format =
      flags.Add("format", "json and sheet hold policies, and the others what is sent.",
                {.default_text = "json", .choices = {"json", "sheet", "table", "open5gs"}});
  const std::string& at = flags.Add(
      "at", "Show the past: a revision, a time such as 2026-12-21T09:57:31Z, or a day in UTC.",
      {.not_empty = true});
  const bool& partial = flags.Add<bool>(
      "partial", "With --format=open5gs, leave out what that MME cannot send, and name it.");
  AdminClient admin{flags};

  Exit Run() {
    const std::string format = absl::AsciiStrToLower(typed_format);
    if (format != "json" && format != "sheet" && format != "table" && format != "open5gs")
      return Invalid("--format", Quote(format) + " is none of json, sheet, table and open5gs");
    if (format == "open5gs" && names.size() != 1)
      return Invalid(
          "--format",
          "open5gs is for one PLMN; write such as `enlist export 262-01 --format=open5gs`");
    if (partial && format != "open5gs")
      return Invalid("--partial", "is for --format=open5gs; the other formats hold everything");
    std::set<Network> networks;
    for (const std::string& name : names) {
      ASSIGN_OR_RETURN(const Network network, Network::Parse(name));
      networks.insert(network);
    }
    const bool shows_what_is_sent = format == "table" || format == "open5gs";
    ASSIGN_OR_RETURN(
        const v1::ReadStoreResponse store,
        FetchStore(admin, at, networks, /*omit_accept=*/shows_what_is_sent && !admin.json));
    if (admin.json) return PrintJson(store);
    std::string text;
    if (shows_what_is_sent) {
      ASSIGN_OR_RETURN(const Catalog catalog, CatalogIn(store));
      ASSIGN_OR_RETURN(text, format == "table"
                                 ? ToTable(catalog, networks)
                                 : ToOpen5gs(SentIn(catalog, *networks.begin()), partial));
    } else {
      ASSIGN_OR_RETURN(const std::vector<Policy> policies, PoliciesIn(store, networks));
      if (format == "json") return PrintJson(store.exported());
      ASSIGN_OR_RETURN(text, files::WriteSheet(policies, store.exported().accept()));
    }
    std::cout << text;
    return absl::OkStatus();
  }
};

const bool kExport =
    Register<ExportCommand>("export", "Print policies or what networks send, now or in the past.");

}  // namespace
}  // namespace enlist::cli
