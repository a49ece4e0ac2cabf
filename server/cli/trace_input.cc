#include "server/cli/trace_input.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "server/files/encoding.h"
#include "server/trace/capture.h"

namespace enlist::cli {
namespace {

constexpr size_t kMaxCaptureOctets = 512 << 20;

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
Stream Owned(std::FILE* stream) { return {stream, std::fclose}; }
Stream NewFileInMemory() { return Owned(fdopen(memfd_create("enlist", MFD_CLOEXEC), "w+")); }

bool IsCapture(absl::string_view start) {
  // pcapng; pcap in microseconds and nanoseconds, in both byte orders; gzip, zstd and lz4.
  constexpr absl::string_view kMagic[] = {
      "\x0a\x0d\x0d\x0a", "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d",
      "\x4d\x3c\xb2\xa1", "\x1f\x8b\x08",     "\x28\xb5\x2f\xfd", "\x04\x22\x4d\x18"};
  return std::ranges::any_of(kMagic, [&](auto magic) { return absl::StartsWith(start, magic); });
}

// The first line of what tshark says under its own name, which leaves out its warnings.
std::string ComplaintIn(std::FILE* errors) {
  lseek(fileno(errors), 0, SEEK_SET);
  const std::string text = ReadToEnd(fileno(errors), "", trace::kMaxTextOctets).value_or("");
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(text, absl::MaxSplits("tshark: ", 1));
  const absl::string_view line = parts.second.substr(0, parts.second.find('\n'));
  return line.empty() ? "it gives no reason" : files::ReplaceStrayBytes(line);
}

// Takes each row as tshark prints it, so the two work side by side.
absl::StatusOr<trace::Trace> Dissect(std::FILE* capture, const std::string& more_options) {
  Words words = absl::StrSplit("tshark -n -r - " + more_options, ' ', absl::SkipEmpty());
  std::ranges::move(trace::TsharkOptions(), std::back_inserter(words));
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

  int ends[2];
  const Stream errors = NewFileInMemory();
  if (!errors || pipe2(ends, O_CLOEXEC) != 0) return absl::ErrnoToStatus(errno, "tshark");
  Stream rows = Owned(fdopen(ends[0], "r"));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; const int stream : {fileno(capture), ends[1], fileno(errors.get())})
    posix_spawn_file_actions_adddup2(&actions, stream, i++);
  pid_t child = 0;
  const int error = posix_spawnp(&child, "tshark", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error == ENOENT) {
    return absl::InvalidArgumentError(
        "is a capture, and tshark is not installed; install it, or give the NAS message as hex");
  }
  if (error != 0) return absl::ErrnoToStatus(error, "tshark");

  trace::CaptureReader reader;
  absl::Status status;
  char* row = nullptr;
  const absl::Cleanup free_row = [&] { std::free(row); };
  size_t room = 0;
  for (ssize_t size = 0; status.ok() && (size = getline(&row, &room, rows.get())) > 0;)
    status = reader.AddRow({row, static_cast<size_t>(size - 1)});
  const bool is_all_read = std::feof(rows.get()) != 0;
  rows.reset();
  int code = -1;
  waitpid(child, &code, 0);
  RETURN_IF_ERROR(status);
  return std::move(reader).Finish(code == 0 && is_all_read ? "" : ComplaintIn(errors.get()));
}

}  // namespace

absl::StatusOr<std::variant<trace::Trace, std::string>> TraceInput::Read() const {
  const std::string file = path.value_or("-");
  if (file == "-" && isatty(STDIN_FILENO) != 0)
    std::fputs("Paste the trace, then press Enter and Ctrl-D.\n", stderr);
  const Stream in =
      Owned(file == "-" ? fdopen(dup(STDIN_FILENO), "r") : std::fopen(file.c_str(), "re"));
  // A copy, because a pipe cannot give tshark the first octets again.
  const Stream copy = in ? NewFileInMemory() : Owned(nullptr);
  if (!copy) return absl::ErrnoToStatus(errno, name());
  bool is_capture = form == "capture";
  char block[1 << 16];
  for (size_t total = 0; std::feof(in.get()) == 0;) {
    const size_t size = std::fread(block, 1, sizeof block, in.get());
    if (total == 0 && form.empty()) is_capture = IsCapture({block, size});
    const size_t limit = is_capture ? kMaxCaptureOctets : trace::kMaxTextOctets;
    if (total += size; total > limit) {
      return Invalid(name(), absl::StrCat("is over the limit of ", limit >> 20, " MiB for ",
                                          is_capture ? "a capture" : "text", "; split it"));
    }
    if (std::ferror(in.get()) != 0 || std::fwrite(block, 1, size, copy.get()) != size)
      return absl::ErrnoToStatus(errno, name());
  }
  if (std::fflush(copy.get()) != 0 || lseek(fileno(copy.get()), 0, SEEK_SET) != 0)
    return absl::ErrnoToStatus(errno, name());
  if (is_capture) return InField(name(), Dissect(copy.get(), tshark_args));

  ASSIGN_OR_RETURN(std::string octets,
                   ReadToEnd(fileno(copy.get()), name(), trace::kMaxTextOctets));
  absl::StatusOr<std::string> text = files::DecodeText(std::move(octets));
  if (text.ok()) return text;
  return Invalid(name(), absl::StrCat(text.status().message(),
                                      ". For a message's own octets, run: od -Ax -tx1 FILE"));
}

}  // namespace enlist::cli
