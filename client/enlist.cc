// The C interface. No exception leaves it.

#include "enlist/enlist.h"

#include <cstdio>

#include "absl/strings/ascii.h"
#include "client/host.h"
#include "client/session.h"
#include "common/follow/channel.h"
#include "common/nas/splice.h"

struct enlist_client : enlist::client::Session {
  using Session::Session;
};

struct enlist_reader : enlist::client::SharedTables::Reader {
  using Reader::Reader;
};

namespace enlist::client {
namespace {

static_assert(ENLIST_MAX_BASIC_VALUE == nas::kMaxBasicOctets);
static_assert(ENLIST_SOURCE_COUNTRY == static_cast<int>(Source::kCountry) &&
              ENLIST_SOURCE_PLMN == static_cast<int>(Source::kPlmn) &&
              ENLIST_SOURCE_SNPN == static_cast<int>(Source::kSnpn));

const char* OrEmpty(const char* text) { return text == nullptr ? "" : text; }

void Require(const absl::Status& status) {
  if (!status.ok()) throw std::invalid_argument(std::string(status.message()));
}

template <typename Read>
enlist_client* Open(const Read& read_settings, enlist_log_fn* log, void* context, char* error,
                    size_t error_size) {
  const char* cause = "";
  try {
    if (IsForked()) throw std::logic_error(kForked);
    cause = "the settings are wrong: ";
    const absl::StatusOr<follow::Settings> settings = read_settings();
    Require(settings.status());
    if (settings->ServerList().empty()) {
      throw std::invalid_argument(
          "servers is missing; write servers=HOST:PORT, or several with commas, in the settings or "
          "in ENLIST_CLIENT");
    }
    const follow::Tls& tls = settings->tls;
    if (tls.ca_file.empty() && !(tls.cert_file.empty() && tls.server_name.empty())) {
      throw std::invalid_argument("ca_file is missing, and without it there is no TLS");
    }
    Require(follow::CheckTls(tls));
    cause = "the client cannot start: ";
    return new enlist_client(*settings, log, context);
  } catch (const std::exception& failure) {
    if (error != nullptr) std::snprintf(error, error_size, "%s", failure.what());
    char line[1024] = {};  // On the stack, since the failure may be a lack of memory.
    std::snprintf(line, sizeof line, "no lists will be sent, because %s%s", cause, failure.what());
    std::ranges::replace_if(line, [](char c) { return c != '\0' && absl::ascii_iscntrl(c); }, ' ');
    if (log != nullptr) log(context, ENLIST_LEVEL_ERROR, line);
    return nullptr;
  }
}

absl::string_view Whole(const enlist_ie& ie) {
  return {reinterpret_cast<const char*>(ie.encoded.data), ie.encoded.size};
}

enlist_bytes ToBytes(absl::string_view octets) {
  return {reinterpret_cast<const uint8_t*>(octets.data()), octets.size()};
}

// As nas::BasicValue and nas::ExtendedValue, without a branch that the processor cannot predict.
enlist_ie ToIe(absl::string_view ie, size_t header_octets) {
  const enlist_bytes whole = ToBytes(ie);
  const size_t skipped = std::min(header_octets, whole.size);
  return {{whole.data + skipped, whole.size - skipped}, whole};
}

Access ToAccess(enlist_access access) {
  return access == ENLIST_ACCESS_3GPP ? Access::k3gpp : Access::kNon3gpp;
}

enlist_result Fail(enlist_result result, enlist_lists& lists) {
  lists = {};
  return result;
}

enlist_result Lookup(enlist_reader* reader, const std::optional<Network>& network,
                     enlist_access access, const char* ue_mcc, enlist_lists* out) {
  if (out == nullptr) return ENLIST_INVALID;
  enlist_lists& lists = *out;
  if (reader == nullptr || !network) return Fail(ENLIST_INVALID, lists);
  std::optional<Network> ue_country;
  if (*OrEmpty(ue_mcc) != '\0') {
    ue_country = Network::TryParse(ue_mcc);
    if (!ue_country) return Fail(ENLIST_INVALID, lists);
  }
  const Table* table = reader->Get();
  if (table == nullptr) return Fail(ENLIST_NOT_READY, lists);

  const Answer answer = table->Lookup(*network, ToAccess(access), ue_country);
  lists.basic = ToIe(answer.basic, 2);
  lists.extended = ToIe(answer.extended, 3);
  lists.non_3gpp = {ToBytes(nas::Non3gppValue(answer.non_3gpp)), ToBytes(answer.non_3gpp)};
  lists.revision = table->revision();
  lists.source = static_cast<enlist_source>(answer.source);
  return ENLIST_OK;
}

enlist_status Unconnected(bool ready, const char* error) {
  enlist_status status = {ready, false, 0, -1, {}};
  std::snprintf(status.error, sizeof status.error, "%s", error);
  return status;
}

enlist_result ToResult(nas::Spliced spliced) {
  constexpr enlist_result kInOrder[] = {ENLIST_OK, ENLIST_OTHER_MESSAGE, ENLIST_MALFORMED,
                                        ENLIST_NO_ROOM};
  return kInOrder[static_cast<int>(spliced)];
}

enlist_result AddToAccept(Session& session, const uint8_t* plmn, enlist_access access,
                          char* message, size_t& size, size_t capacity) {
  const auto count = [&](Tally::Event event, enlist_result result = ENLIST_OK) {
    session.tally().Count(event, plmn);
    return result;
  };
  const std::optional<Network> network = plmn != nullptr ? Network::TryFromNas(plmn) : std::nullopt;
  if (!network) return count(Tally::kInvalid, ENLIST_INVALID);
  const SharedTables::ScopedReader reader(*session.tables());
  if (reader.table() == nullptr) return count(Tally::kNotReady, ENLIST_NOT_READY);

  const Answer answer = reader.table()->Lookup(*network, ToAccess(access));
  nas::OwnList own = nas::OwnList::kKept;
  const enlist_result result = ToResult(
      nas::Splice(answer.basic, answer.extended, answer.non_3gpp, message, size, capacity, &own));
  if (result != ENLIST_OK)
    return count(result == ENLIST_NO_ROOM ? Tally::kNoRoom : Tally::kMalformed, result);
  if (own != nas::OwnList::kKept)
    count(own == nas::OwnList::kDropped ? Tally::kDropped : Tally::kReplaced);
  return count(answer.source == Source::kNone ? Tally::kNoPolicy : Tally::kAdded);
}

}  // namespace
}  // namespace enlist::client

using enlist::Network;
using enlist::client::IsForked;
using enlist::client::Lookup;
using enlist::client::Open;
using enlist::client::OrEmpty;
using enlist::client::Unconnected;
using enlist::client::Whole;

enlist_client* enlist_connect(const char* settings, enlist_log_fn* log, void* context, char* error,
                              size_t error_size) {
  const char* text = *OrEmpty(settings) != '\0' ? settings : OrEmpty(std::getenv("ENLIST_CLIENT"));
  return Open([&] { return enlist::follow::ParseSettings(text); }, log, context, error, error_size);
}

enlist_client* enlist_open(const enlist_options* options, char* error, size_t error_size) {
  const auto read = [given = options != nullptr ? *options : enlist_options{}] {
    return enlist::follow::Settings{OrEmpty(given.servers),
                                    {OrEmpty(given.ca_file), OrEmpty(given.cert_file),
                                     OrEmpty(given.key_file), OrEmpty(given.server_name)}};
  };
  return Open(read, nullptr, nullptr, error, error_size);
}

void enlist_close(enlist_client* client) {
  if (!IsForked()) delete client;  // Or it would wait for threads that only the parent has.
}

bool enlist_wait_ready(const enlist_client* client, int timeout_ms) {
  return client != nullptr && !IsForked() &&
         client->WaitReady(std::chrono::milliseconds(timeout_ms));
}

enlist_status enlist_get_status(const enlist_client* client) {
  if (client == nullptr) return Unconnected(false, "there is no client");
  if (IsForked()) return Unconnected(false, enlist::client::kForked);
  try {
    return client->status();
  } catch (const std::bad_alloc&) {
    return Unconnected(client->WaitReady({}), "out of memory");
  }
}

enlist_reader* enlist_reader_open(enlist_client* client) {
  try {
    return client != nullptr ? new enlist_reader(client->tables()) : nullptr;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void enlist_reader_close(enlist_reader* reader) { delete reader; }

// Flattened, because the calls inside would cost as much as the work.
[[gnu::flatten]] enlist_result enlist_lookup_nas(enlist_reader* reader, const uint8_t plmn[3],
                                                 enlist_access access, const char* ue_mcc,
                                                 enlist_lists* lists) {
  return Lookup(reader, plmn != nullptr ? Network::TryFromNas(plmn) : std::nullopt, access, ue_mcc,
                lists);
}

[[gnu::flatten]] enlist_result enlist_lookup(enlist_reader* reader, const char* mcc,
                                             const char* mnc, const char* nid, enlist_access access,
                                             const char* ue_mcc, enlist_lists* lists) {
  return Lookup(reader, Network::TryParse(OrEmpty(mcc), OrEmpty(mnc), OrEmpty(nid)), access, ue_mcc,
                lists);
}

enlist_result enlist_splice(const enlist_lists* lists, uint8_t* message, size_t* size,
                            size_t capacity) {
  if (lists == nullptr || message == nullptr || size == nullptr) return ENLIST_INVALID;
  return enlist::client::ToResult(
      enlist::nas::Splice(Whole(lists->basic), Whole(lists->extended), Whole(lists->non_3gpp),
                          reinterpret_cast<char*>(message), *size, capacity));
}

[[gnu::flatten]] enlist_result enlist_add(enlist_client* client, const uint8_t plmn[3],
                                          enlist_access access, uint8_t* message, size_t* size,
                                          size_t capacity) {
  if (message == nullptr || size == nullptr) return ENLIST_INVALID;
  char* const octets = reinterpret_cast<char*>(message);
  if (!enlist::nas::TakesSplice({octets, *size})) return ENLIST_OTHER_MESSAGE;
  if (client == nullptr) return ENLIST_NOT_READY;
  return enlist::client::AddToAccept(*client, plmn, access, octets, *size, capacity);
}

const char* enlist_result_text(enlist_result result) {
  constexpr const char* kTexts[] = {
      "success",
      "there is no table yet",
      "the network is malformed, or a pointer is NULL",
      "the message is not a plain accept that carries emergency numbers",
      "the message is malformed",
      "the buffer has no room for the lists"};
  const auto index = static_cast<size_t>(result);
  return index < std::size(kTexts) ? kTexts[index] : "an unknown result";
}

void enlist_log_to_stderr(void* /*context*/, enlist_level level, const char* line) {
  const char* kind = level == ENLIST_LEVEL_INFO      ? ""
                     : level == ENLIST_LEVEL_WARNING ? "warning: "
                                                     : "error: ";
  std::fprintf(stderr, "enlist: %s%s\n", kind, OrEmpty(line));
}
