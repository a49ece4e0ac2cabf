// unload SETTINGS WAIT_MS: loads ENLIST_LIBRARY as a plug-in, uses it and unloads it, ten times.
// It prints how often it got a table.

#include <dlfcn.h>
#include <enlist/enlist.h>
#include <stdio.h>
#include <stdlib.h>

#define FROM(library, function) ((__typeof__(function)*)dlsym(library, #function))

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  int tables = 0;
  for (int i = 0; i < 10; ++i) {
    void* library = dlopen(ENLIST_LIBRARY, RTLD_NOW);
    if (library == NULL) return fprintf(stderr, "%s\n", dlerror()) != 0;
    enlist_client* client = FROM(library, enlist_connect)(argv[1], NULL, NULL, NULL, 0);
    if (client == NULL) return 1;
    tables += FROM(library, enlist_wait_ready)(client, (int)strtol(argv[2], NULL, 10));
    FROM(library, enlist_close)(client);
    if (dlclose(library) != 0) return 1;
  }
  printf("%d tables\n", tables);
  return 0;
}
