// libenlist: the emergency number IEs of a REGISTRATION ACCEPT, looked up inside the AMF.
//
// A client follows an Enlist server on a thread of its own, and keeps its last table when every
// server is gone. Each thread of the AMF looks up through a reader.
#ifndef ENLIST_ENLIST_H_
#define ENLIST_ENLIST_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)
// NOLINTBEGIN(performance-enum-size): C cannot choose one.

typedef struct enlist_client enlist_client;  // Safe to share between threads.
typedef struct enlist_reader enlist_reader;  // For one thread at a time.

// NULL and "" both mean unset. The files hold PEM, and are read again for each new connection.
typedef struct enlist_options {
  const char* servers;      // "HOST:PORT", or several with commas, which are tried in turn.
  const char* ca_file;      // The CAs that sign the servers. Without it, there is no TLS.
  const char* cert_file;    // This AMF's certificate chain, where the servers require one.
  const char* key_file;     // The key of cert_file.
  const char* server_name;  // The name in the servers' certificates, if it is not HOST.
} enlist_options;

typedef struct enlist_status {
  bool ready;        // There is a table. Once true, it stays true.
  bool connected;    // The stream that gave the table is still open.
  int64_t revision;  // Of the table. A database restore can lower it.
  int64_t age_ms;    // Since a server last confirmed the table, or -1 if there is none.
  char error[256];   // Why the last stream ended. Empty while connected.
} enlist_status;

typedef enum enlist_access { ENLIST_ACCESS_3GPP, ENLIST_ACCESS_NON_3GPP } enlist_access;

typedef enum enlist_result {
  ENLIST_OK,         // Also for a network with no policy, which has no IEs.
  ENLIST_NOT_READY,  // No server has sent a table yet.
  ENLIST_INVALID,    // The network or ue_mcc is malformed.
} enlist_result;

// Whose policy an answer came from.
typedef enum enlist_source {
  ENLIST_SOURCE_NONE,
  ENLIST_SOURCE_COUNTRY,
  ENLIST_SOURCE_PLMN,
  ENLIST_SOURCE_SNPN,
} enlist_source;

typedef struct enlist_bytes {
  const uint8_t* data;
  size_t size;
} enlist_bytes;

// Sizes of 0 mean: leave this IE out.
typedef struct enlist_ie {
  enlist_bytes value;    // Without IEI and length. For non_3gpp, the low half-octet as one octet.
  enlist_bytes encoded;  // The whole IE.
} enlist_ie;

#define ENLIST_MAX_BASIC_VALUE 48

// All of one revision. The bytes stay valid until their reader's next lookup, or its close.
typedef struct enlist_lists {
  enlist_ie basic;     // IEI 34. The value never passes ENLIST_MAX_BASIC_VALUE octets.
  enlist_ie extended;  // IEI 7A. The value starts at the EENLV octet.
  enlist_ie non_3gpp;  // IEI D-. Always absent over non-3GPP access.
  int64_t revision;
  enlist_source source;
} enlist_lists;

// Starts to follow, without waiting for a server. Call it after any fork. If the options are
// wrong, it returns NULL and puts the reason in `error`, which may be NULL.
enlist_client* enlist_open(const enlist_options* options, char* error, size_t error_size);
// Stops following. Readers that are still open keep the last table. NULL is allowed.
void enlist_close(enlist_client* client);

// For start-up: waits until there is a table, and returns whether there is.
bool enlist_wait_ready(const enlist_client* client, int timeout_ms);
enlist_status enlist_get_status(const enlist_client* client);

// NULL only if memory has run out.
enlist_reader* enlist_reader_open(enlist_client* client);
// NULL is allowed.
void enlist_reader_close(enlist_reader* reader);

// A lookup does no I/O, takes no lock, and neither allocates nor frees. Whatever the result, it
// fills `lists`: with no IEs unless it is ENLIST_OK. `ue_mcc` is the handset's country, or NULL.
//
// For a PLMN identity in its three NAS octets (TS 24.008 10.5.1.13).
enlist_result enlist_lookup_nas(enlist_reader* reader, const uint8_t plmn[3], enlist_access access,
                                const char* ue_mcc, enlist_lists* lists);
// For a network in digits, such as "262" and "01". `nid` is NULL except for an SNPN.
enlist_result enlist_lookup(enlist_reader* reader, const char* mcc, const char* mnc,
                            const char* nid, enlist_access access, const char* ue_mcc,
                            enlist_lists* lists);

// NOLINTEND(performance-enum-size)
#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif  // ENLIST_ENLIST_H_
