// Prints a REGISTRATION ACCEPT for 262-01 with its lists. The argument has the client's settings.
#include <enlist/enlist.h>
#include <stdio.h>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  enlist_client* client = enlist_connect(argv[1], enlist_log_to_stderr, NULL, NULL, 0);
  enlist_wait_ready(client, 60000);
  const uint8_t plmn[3] = {0x62, 0xf2, 0x10};
  uint8_t accept[256] = {0x7e, 0x00, 0x42, 0x01, 0x01};
  size_t size = 5;
  enlist_add(client, plmn, ENLIST_ACCESS_3GPP, accept, &size, sizeof accept);
  for (size_t i = 0; i < size; ++i) printf("%02x", accept[i]);
  enlist_close(client);
  return 0;
}
