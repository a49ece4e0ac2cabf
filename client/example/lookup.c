// Prints the IEs that an AMF would send in each network.
//
//   cc lookup.c -o lookup $(pkg-config --cflags --libs enlist)
//   ./lookup 127.0.0.1:50051 3gpp 001-01 262-02

#include <enlist/enlist.h>
#include <stdio.h>
#include <string.h>

static void print_ie(enlist_ie ie) {
  if (ie.encoded.size > 0) printf(" ");
  for (size_t i = 0; i < ie.encoded.size; ++i) printf("%02x", ie.encoded.data[i]);
}

int main(int argc, char** argv) {
  if (argc < 4 || (strcmp(argv[2], "3gpp") != 0 && strcmp(argv[2], "non-3gpp") != 0)) {
    fputs("usage: lookup HOST:PORT 3gpp|non-3gpp MCC-MNC[-NID]...\n", stderr);
    return 2;
  }
  const enlist_access access =
      strcmp(argv[2], "3gpp") == 0 ? ENLIST_ACCESS_3GPP : ENLIST_ACCESS_NON_3GPP;

  // Once, at start-up. An AMF would go on without a table, and send no lists until there is one.
  char error[256] = "out of memory";
  enlist_client* client = enlist_open(&(enlist_options){.servers = argv[1]}, error, sizeof error);
  enlist_reader* reader = client != NULL ? enlist_reader_open(client) : NULL;
  if (reader == NULL || !enlist_wait_ready(client, 10000)) {
    const enlist_status status = client != NULL ? enlist_get_status(client) : (enlist_status){0};
    fputs(reader == NULL ? error : status.error, stderr);
    fputs("\n", stderr);
    enlist_reader_close(reader);
    enlist_close(client);
    return 1;
  }

  // For each registration.
  for (int i = 3; i < argc; ++i) {
    printf("%s:", argv[i]);
    const char* mcc = strtok(argv[i], "-");
    const char* mnc = strtok(NULL, "-");
    const char* nid = strtok(NULL, "");
    enlist_lists lists;
    if (enlist_lookup(reader, mcc, mnc, nid, access, NULL, &lists) != ENLIST_OK) printf(" invalid");
    print_ie(lists.basic);
    print_ie(lists.extended);
    print_ie(lists.non_3gpp);
    printf("\n");
  }

  enlist_reader_close(reader);
  enlist_close(client);
  return 0;
}
