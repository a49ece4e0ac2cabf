// The first octet picks the message's kind, the IEs to send and the room.

#include <vector>

#include "common/nas/splice.h"
#include "tests/fuzz/fuzzer.h"

namespace nas = enlist::nas;

void Fuzz(absl::string_view input) {
  if (input.empty()) return;
  const uint8_t choice = input[0];
  const std::string starts[] = {"", {"\x7e\x00\x42", 3}, "\x07\x42", "\x07\x49"};
  const std::string before = starts[choice & 3] + std::string(input.substr(1));
  const std::string basic = (choice & 4) != 0 ? "\x34\x04\x03\x01\x11\xf0" : "";
  const std::string extended =
      (choice & 8) != 0 ? std::string("\x7a\x00\x05\x01\x02\x81\xf0\x00", 8) : "";
  const std::string non_3gpp = (choice & 16) != 0 ? "\xd1" : "";

  std::vector<char> buffer(before.begin(), before.end());
  buffer.resize(before.size() + 3 * (choice >> 5));
  buffer.shrink_to_fit();  // So that ASan sees a write past the room.
  size_t size = before.size();
  const auto splice = [&] {
    return nas::Splice(basic, extended, non_3gpp, buffer.data(), size, buffer.size());
  };
  const bool ok = splice() == nas::Spliced::kOk;
  const std::string after(buffer.data(), size);
  if (!ok || (choice & 28) == 0) return Require(after == before);
  for (const std::string& ie : {basic, extended, non_3gpp}) Require(after.find(ie) != after.npos);
  // The result is well formed, and has nothing left to replace.
  Require(splice() == nas::Spliced::kOk && std::string(buffer.data(), size) == after);
}
