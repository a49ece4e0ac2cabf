// The C interface. No exception leaves it.

#include "enlist/enlist.h"

#include <cstdio>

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
  try {
    const absl::StatusOr<follow::Settings> settings = read_settings();
    Require(settings.status());
    if (settings->ServerList().empty()) {
      throw std::invalid_argument("servers is missing; write HOST:PORT, or several with commas");
    }
    const follow::Tls& tls = settings->tls;
    if (tls.ca_file.empty() && !(tls.cert_file.empty() && tls.server_name.empty())) {
      throw std::invalid_argument("ca_file is missing, and without it there is no TLS");
    }
    Require(follow::CheckTls(tls));
    return new enlist_client(*settings, log, context);
  } catch (const std::exception& failure) {
    if (error != nullptr) std::snprintf(error, error_size, "%s", failure.what());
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

  const Answer answer = table->Lookup(
      *network, access == ENLIST_ACCESS_3GPP ? Access::k3gpp : Access::kNon3gpp, ue_country);
  lists.basic = ToIe(answer.basic, 2);
  lists.extended = ToIe(answer.extended, 3);
  lists.non_3gpp = {ToBytes(nas::Non3gppValue(answer.non_3gpp)), ToBytes(answer.non_3gpp)};
  lists.revision = table->revision();
  lists.source = static_cast<enlist_source>(answer.source);
  return ENLIST_OK;
}

}  // namespace
}  // namespace enlist::client

using enlist::Network;
using enlist::client::Lookup;
using enlist::client::Open;
using enlist::client::OrEmpty;
using enlist::client::Whole;

enlist_client* enlist_connect(const char* settings, enlist_log_fn* log, void* context, char* error,
                              size_t error_size) {
  return Open([&] { return enlist::follow::ParseSettings(OrEmpty(settings)); }, log, context, error,
              error_size);
}

enlist_client* enlist_open(const enlist_options* options, char* error, size_t error_size) {
  const auto read = [given = options != nullptr ? *options : enlist_options{}] {
    return enlist::follow::Settings{OrEmpty(given.servers),
                                    {OrEmpty(given.ca_file), OrEmpty(given.cert_file),
                                     OrEmpty(given.key_file), OrEmpty(given.server_name)}};
  };
  return Open(read, nullptr, nullptr, error, error_size);
}

void enlist_close(enlist_client* client) { delete client; }

bool enlist_wait_ready(const enlist_client* client, int timeout_ms) {
  return client != nullptr && client->WaitReady(std::chrono::milliseconds(timeout_ms));
}

enlist_status enlist_get_status(const enlist_client* client) {
  if (client == nullptr) return {false, false, 0, -1, "there is no client"};
  try {
    return client->status();
  } catch (const std::bad_alloc&) {
    return {client->WaitReady({}), false, 0, -1, "out of memory"};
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
  constexpr enlist_result kInOrder[] = {ENLIST_OK, ENLIST_OTHER_MESSAGE, ENLIST_MALFORMED,
                                        ENLIST_NO_ROOM};
  return kInOrder[static_cast<int>(
      enlist::nas::Splice(Whole(lists->basic), Whole(lists->extended), Whole(lists->non_3gpp),
                          reinterpret_cast<char*>(message), *size, capacity))];
}
