#include <enlist/enlist.h>

// Put these in a header. amf_log stands for the AMF's own log.
void lists_start(void);
void lists_stop(void);
size_t lists_add(const uint8_t plmn[3], bool non_3gpp, uint8_t* nas, size_t size, size_t capacity);
void amf_log(bool is_problem, const char* line);

static enlist_client* client;

static void to_log(void* context, enlist_level level, const char* line) {
  (void)context;
  amf_log(level != ENLIST_LEVEL_INFO, line);
}

void lists_start(void) { client = enlist_connect(NULL, to_log, NULL, NULL, 0); }
void lists_stop(void) { enlist_close(client); }

// Returns the new size.
size_t lists_add(const uint8_t plmn[3], bool non_3gpp, uint8_t* nas, size_t size, size_t capacity) {
  const enlist_access access = non_3gpp ? ENLIST_ACCESS_NON_3GPP : ENLIST_ACCESS_3GPP;
  enlist_add(client, plmn, access, nas, &size, capacity);
  return size;
}
