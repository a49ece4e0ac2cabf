#include <enlist/enlist.h>
#include <stdio.h>

static enlist_client* client;
static enlist_reader* reader;  // One for each thread that builds messages.

static void log_line(void* context, enlist_level level, const char* line) {
  fprintf(context, "enlist: %s%s\n", level == ENLIST_LEVEL_INFO ? "" : "warning: ", line);
}

// At start-up, after any fork. It waits for no server.
bool emergency_start(const char* settings) {
  char error[256] = "out of memory";
  client = enlist_connect(settings, log_line, stderr, error, sizeof error);
  reader = client != NULL ? enlist_reader_open(client) : NULL;
  if (reader == NULL) log_line(stderr, ENLIST_LEVEL_ERROR, error);
  return reader != NULL;
}

// Between encoding and ciphering, with the serving PLMN in NAS order. Send the message either way.
bool emergency_add(const uint8_t plmn[3], bool on_3gpp, uint8_t* nas, size_t* size, size_t room) {
  const enlist_access access = on_3gpp ? ENLIST_ACCESS_3GPP : ENLIST_ACCESS_NON_3GPP;
  enlist_lists lists;
  return enlist_lookup_nas(reader, plmn, access, NULL, &lists) == ENLIST_OK &&
         enlist_splice(&lists, nas, size, room) == ENLIST_OK;
}

void emergency_stop(void) {
  enlist_reader_close(reader);
  enlist_close(client);
}
