// libenlist: the emergency number IEs of a REGISTRATION ACCEPT, looked up inside the AMF.
//
// A client follows the freshest Enlist server on threads of its own, and keeps its last table when
// every server is gone. An AMF needs two calls: enlist_connect at its start, and enlist_add for
// each downlink message. Readers, lookups and the splice are the parts of enlist_add, for an SNPN
// and for an AMF that encodes the IEs itself.
//
// Every pointer may be NULL, and each function says what it then does. So an AMF whose settings are
// wrong can go on with a NULL client, and loses only its lists.
//
// No struct here will ever grow. New settings come as keys of enlist_connect.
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
  bool ready;        // There is a table. Once true, it stays true, except in a forked child.
  bool connected;    // The stream that gave the table is still open.
  int64_t revision;  // Of the table. A database restore can lower it.
  // Since a server last confirmed the table against the database, or -1 with no table. Until one
  // has, it counts from when the client got the table. So the table of a cache file starts at 0,
  // however old it is: the log has its real age.
  int64_t age_ms;
  char error[256];  // A refused table, why there is no stream, or trouble with the cache file.
} enlist_status;

typedef enum enlist_access { ENLIST_ACCESS_3GPP, ENLIST_ACCESS_NON_3GPP } enlist_access;

typedef enum enlist_result {
  ENLIST_OK,         // Also for a network with no policy, which has no IEs.
  ENLIST_NOT_READY,  // No server has sent a table yet.
  ENLIST_INVALID,    // The network or ue_mcc is malformed, or a pointer is NULL.
  // Of enlist_add and enlist_splice:
  ENLIST_OTHER_MESSAGE,  // It is not one of the three accepts, or it has a security header.
  ENLIST_MALFORMED,      // It is cut short, or a list of its own that matters cannot be read.
  ENLIST_NO_ROOM,        // The result would pass `capacity`.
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

typedef enum enlist_level {
  ENLIST_LEVEL_INFO,
  ENLIST_LEVEL_WARNING,
  ENLIST_LEVEL_ERROR
} enlist_level;

// Gets one line, with no newline, for each change of state or trouble of enlist_add. The calls come
// one at a time, from enlist_connect or from the library's threads, until enlist_close returns. It
// must not close the client.
typedef void enlist_log_fn(void* context, enlist_level level, const char* line);

// Such a function. It writes to standard error, and does not read `context`.
void enlist_log_to_stderr(void* context, enlist_level level, const char* line);

// Starts to follow, without waiting for a server. Call it after any fork: in a child that is forked
// while a client is open, no client has a table, enlist_close does nothing, and this call fails.
//
// settings  Such as "servers=a:50051,b:50051 cache_file=/var/lib/amf/enlist". A value with blanks
//           goes in single quotes. With NULL or "", they are read from the variable ENLIST_CLIENT.
//           The keys are the fields of enlist_options, and:
//           - name: what `enlist status` calls this AMF. By default, HOST/PROGRAM.
//           - cache_file: keeps the last table, for the next enlist_connect to start with.
//           - database_id: takes tables of this database only.
// log       NULL is no log. It is given `context`, which the library does not read.
// error     Gets the reason for a failure, cut to `error_size` with its NUL. NULL gets none.
//
// Returns NULL if the settings are wrong or no thread can start, and logs why.
enlist_client* enlist_connect(const char* settings, enlist_log_fn* log, void* context, char* error,
                              size_t error_size);

// Puts a PLMN's IEs into a downlink message, if that is an accept which carries them. Any thread
// may call it. It does no I/O, takes no lock, and neither allocates nor frees. It counts each
// accept for `enlist status`, and the library's thread logs a failure, or a list of the core's that
// had to go.
//
// client    With NULL, an accept gets ENLIST_NOT_READY.
// plmn      The serving PLMN, in its three NAS octets (TS 24.008 10.5.1.13).
// message   Any plain, encoded message: before its ciphering and its security header.
// size      Its octets, before and after.
// capacity  The octets that `message` has room for, with those that it has.
//
// Whatever the result, the message is fit to send. On any but ENLIST_OK it is untouched.
enlist_result enlist_add(enlist_client* client, const uint8_t plmn[3], enlist_access access,
                         uint8_t* message, size_t* size, size_t capacity);

// A few words, for any value. The text is never freed.
const char* enlist_result_text(enlist_result result);

// As enlist_connect, with fewer settings and no log. NULL `options` are all unset, so they lack
// servers.
enlist_client* enlist_open(const enlist_options* options, char* error, size_t error_size);

// Stops following, tells a server so, closes its sockets, and brings the cache file up to date. It
// waits less than a second for a server, and a socket that is still connecting closes within 3 s.
// Every enlist_add must have returned, but readers that are still open keep the last table. With
// NULL it does nothing.
//
// An exit handler may call it. An exit stops every open client in the same way, and with no more
// calls of `log`, but frees nothing: other threads can go on with the last table.
void enlist_close(enlist_client* client);

// For start-up: waits up to `timeout_ms` until there is a table, and returns whether there is. With
// a NULL client it returns false at once.
bool enlist_wait_ready(const enlist_client* client, int timeout_ms);

// Never waits for a server. A NULL client is not ready, and has the error "there is no client".
enlist_status enlist_get_status(const enlist_client* client);

// Returns NULL if `client` is NULL, or memory has run out.
enlist_reader* enlist_reader_open(enlist_client* client);

// With NULL it does nothing.
void enlist_reader_close(enlist_reader* reader);

// Finds a network's IEs. It does no I/O, takes no lock, and neither allocates nor frees.
//
// plmn    The PLMN identity in its three NAS octets (TS 24.008 10.5.1.13).
// ue_mcc  The handset's country. NULL and "" mean that it is unknown.
// lists   Is always filled: with no IEs unless the result is ENLIST_OK.
//
// Returns ENLIST_OK, ENLIST_NOT_READY, or ENLIST_INVALID: `reader`, `plmn` or `lists` is NULL, or
// the network or `ue_mcc` is malformed.
enlist_result enlist_lookup_nas(enlist_reader* reader, const uint8_t plmn[3], enlist_access access,
                                const char* ue_mcc, enlist_lists* lists);

// The same for a network in digits, such as "262" and "01". `nid` is NULL except for an SNPN. A
// NULL `mnc` asks for the country's lists, and a NULL `mcc` is ENLIST_INVALID.
enlist_result enlist_lookup(enlist_reader* reader, const char* mcc, const char* mnc,
                            const char* nid, enlist_access access, const char* ue_mcc,
                            enlist_lists* lists);

// Puts the IEs into a message, each in its place. It does not allocate.
//
// lists     From a lookup. Each of its IEs replaces the message's own. The message's own copy of a
//           list that `lists` lacks stays, unless a number would then be in both lists.
// message   A plain, encoded REGISTRATION ACCEPT, ATTACH ACCEPT or TRACKING AREA UPDATE ACCEPT.
// size      Its octets, before and after.
// capacity  The octets that `message` has room for, with those that it has.
//
// Returns ENLIST_OK, ENLIST_OTHER_MESSAGE, ENLIST_MALFORMED, ENLIST_NO_ROOM, or ENLIST_INVALID if a
// pointer is NULL. On any result but ENLIST_OK the message is untouched.
enlist_result enlist_splice(const enlist_lists* lists, uint8_t* message, size_t* size,
                            size_t capacity);

// NOLINTEND(performance-enum-size)
#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif  // ENLIST_ENLIST_H_
