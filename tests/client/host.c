// host SCENARIO SETTINGS [MOMENT]: a plain C program that treats libenlist as AMFs do at their
// worst. It exits with 0 if it came to no harm. host_test.cc plays the operator.

#include <enlist/enlist.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition) check(condition, #condition)
#define AWAIT(condition) \
  while (!(condition)) usleep(100)

enum { kMaxDescriptors = 100, kNone = -1, kPolice = 1, kFire = 4 };

static const char* settings;
static const char* moment = "ready";
static enlist_client* client;

static void check(bool holds, const char* condition) {
  if (holds) return;
  fprintf(stderr, "it is not so that %s\n", condition);
  _exit(1);
}

// The category of the first number that an accept in 262-01 gets.
static int category(void) {
  uint8_t accept[100] = {0x7e, 0x00, 0x42, 0x01, 0x01};
  size_t size = 5;
  enlist_add(client, (uint8_t[]){0x62, 0xf2, 0x10}, ENLIST_ACCESS_3GPP, accept, &size, 100);
  return size > 5 ? accept[8] : kNone;
}

static bool has_error(const char* text) {
  const enlist_status status = enlist_get_status(client);
  return strstr(status.error, text) != NULL;
}

static bool has_socket(void) {
  struct stat file;
  for (int descriptor = 3; descriptor < kMaxDescriptors; ++descriptor) {
    if (fstat(descriptor, &file) == 0 && S_ISSOCK(file.st_mode)) return true;
  }
  return false;
}

static void open_client(void) {
  client = enlist_connect(settings, enlist_log_to_stderr, NULL, NULL, 0);
  CHECK(client != NULL);
}

static void close_client(void) { enlist_close(client); }

// Returns at the moment, which is "at_once", "connecting", "ready" or "changed".
static void start(void) {
  open_client();
  if (strcmp(moment, "connecting") == 0) AWAIT(has_socket());
  if (strcmp(moment, "ready") == 0) AWAIT(category() != kNone);
  if (strcmp(moment, "changed") == 0) AWAIT(category() == kFire);
}

// As the AMF's other threads may, while one exits.
static void use_client(void) { CHECK(!enlist_get_status(client).ready || category() != kNone); }

static void exit_without_close(void) {
  atexit(use_client);
  start();
}

static void close_in_an_early_handler(void) {
  atexit(close_client);
  start();
}

static void close_in_a_late_handler(void) {
  start();
  atexit(close_client);
}

static void exit_at_a_line(void* context, enlist_level level, const char* line) {
  enlist_log_to_stderr(context, level, line);
  exit(0);
}

static void exit_in_the_log(void) {
  CHECK(enlist_connect(settings, exit_at_a_line, NULL, NULL, 0) != NULL);
  AWAIT(false);
}

static bool taken[kMaxDescriptors];

static void take_every_descriptor(void) {
  CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){kMaxDescriptors, kMaxDescriptors}) == 0);
  for (int descriptor; (descriptor = dup(STDERR_FILENO)) >= 0;) taken[descriptor] = true;
}

// One at a time, so that the library meets each small number of them.
static void free_descriptors(void) {
  for (int descriptor = 0; descriptor < kMaxDescriptors; ++descriptor) {
    if (taken[descriptor]) close(descriptor);
    usleep(10000);
  }
}

static void start_without_descriptors(void) {
  take_every_descriptor();
  open_client();
  AWAIT(has_error("file descriptors"));
  CHECK(category() == kNone);
  free_descriptors();
  AWAIT(category() == kPolice);
  close_client();
}

static void dial_without_descriptors(void) {
  start();
  take_every_descriptor();
  fputs("no descriptors are left\n", stderr);
  AWAIT((take_every_descriptor(), has_error("file descriptors")));
  CHECK(category() == kPolice);
  fputs("the dial has failed\n", stderr);
  free_descriptors();
  AWAIT(category() == kFire);
  close_client();
}

static void in_a_child(void (*work)(void)) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(25);
    work();
    exit(0);
  }
  int status = -1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void use_an_inherited_client(void) {
  CHECK(category() == kNone);
  CHECK(!enlist_wait_ready(client, 1000000));
  CHECK(!enlist_get_status(client).ready && has_error("fork"));
  enlist_reader* reader = enlist_reader_open(client);
  enlist_lists lists;
  CHECK(enlist_lookup(reader, "262", "01", NULL, ENLIST_ACCESS_3GPP, NULL, &lists) ==
        ENLIST_NOT_READY);
  enlist_reader_close(reader);
  close_client();
  CHECK(enlist_connect(settings, enlist_log_to_stderr, NULL, NULL, 0) == NULL);
}

static void fork_with_a_client(void) {
  start();
  in_a_child(use_an_inherited_client);
  fputs("the child has ended\n", stderr);
  AWAIT(category() == kFire);
  close_client();
}

static void start_and_close(void) {
  start();
  close_client();
}

static void fork_after_close(void) {
  start_and_close();
  in_a_child(start_and_close);
  start_and_close();
}

int main(int argc, char** argv) {
  static const struct {
    const char* name;
    void (*run)(void);
  } scenarios[] = {{"exit_without_close", exit_without_close},
                   {"close_in_an_early_handler", close_in_an_early_handler},
                   {"close_in_a_late_handler", close_in_a_late_handler},
                   {"exit_in_the_log", exit_in_the_log},
                   {"start_without_descriptors", start_without_descriptors},
                   {"dial_without_descriptors", dial_without_descriptors},
                   {"fork_with_a_client", fork_with_a_client},
                   {"fork_after_close", fork_after_close}};
  CHECK(argc >= 3);
  settings = argv[2];
  if (argc > 3) moment = argv[3];
  alarm(60);  // A hang is harm too.
  for (size_t i = 0; i < sizeof scenarios / sizeof *scenarios; ++i) {
    if (strcmp(argv[1], scenarios[i].name) != 0) continue;
    scenarios[i].run();
    return 0;
  }
  return 2;
}
