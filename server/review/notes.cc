#include "absl/strings/str_cat.h"
#include "server/review/checks.h"

namespace enlist {
namespace {

// A network's own such entries. An SNPN's inherited ones count too, since it sends them otherwise.
std::vector<nas::BasicEntry> WithSeveralCategories(const Network& network, const Country& country) {
  const Policy* own = country.Find(network);
  if (own == nullptr) return {};
  std::vector<nas::BasicEntry> entries = own->rules().numbers;
  if (network.is_snpn()) {
    const Network as_plmn = *Network::Parse(network.mcc(), network.mnc());
    entries = Resolve(as_plmn, country.Find(network.country()), own).basic;
  }
  std::erase_if(entries, [](const auto& entry) { return entry.categories.count() < 2; });
  return entries;
}

}  // namespace

void NoteCategories(const Network& network, const Country& before, const Country& after,
                    FindingSink found) {
  const std::vector<nas::BasicEntry> known = WithSeveralCategories(network, before);
  for (const nas::BasicEntry& entry : WithSeveralCategories(network, after)) {
    if (std::ranges::count(known, entry) > 0) continue;
    const FindingCode code =
        network.is_snpn() ? v1::SNPN_LOSES_CATEGORIES : v1::URN_DEPENDS_ON_HANDSET;
    found(FindingId::OfNumber(code, network, entry.digits, nas::SubServices(entry.categories)),
          [&]() -> Objection {
            if (network.is_snpn()) {
              return {"it sends " + nas::Describe(entry) + " as plain sos",
                      "list it in extended_numbers to name one service"};
            }
            return {nas::Describe(entry) +
                        " reaches any one of these services or plain sos, as the handset's policy "
                        "decides",
                    "route each of those"};
          });
  }
}

void NoteKeptNumbers(const Network& name, const Country& before, const Country& after,
                     FindingSink found) {
  const nas::Lists was = before.ListsOf(name), now = after.ListsOf(name);
  for (const std::string& digits : DigitsOf(was.basic, was.extended)) {
    const std::optional<Service> service = ServiceOf(now, digits);
    if (service == ServiceOf(was, digits)) continue;
    for (const auto& member : after.members()) {
      const Network& network = member.first;
      const std::optional<Service> own = OwnServiceOf(&member.second->policy, digits);
      if (!own || own == service || own != OwnServiceOf(before.Find(network), digits)) continue;
      found({v1::PLMN_KEEPS_NUMBER, network, digits}, [&]() -> Objection {
        return {
            absl::StrCat("it lists ", digits, " itself, so it goes on sending it as ",
                         DescribeService(*own), " while ", name.ToString(),
                         service ? " changes it to " + DescribeService(*service) : " withdraws it"),
            "remove it from " + network.ToString() + " to follow the country"};
      });
    }
  }
}

}  // namespace enlist
