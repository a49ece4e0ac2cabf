// What some octets from a trace are: an accept, a part of one, or something that holds no lists.
#pragma once

#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"
#include "common/nas/ies.h"

namespace enlist::trace {

// How far the octets are understood, from least to most.
enum class Understood : uint8_t {
  kNothing,
  kOtherMessage,  // NAS, but no accept.
  kWrapped,       // In a cipher, NGAP, S1AP or a capture file.
  kMalformed,
  kNoNumbers,  // This and those below are answers.
  kBareValue,  // A list without its IEI, which only its inner lengths give away.
  kNumbers,
};
constexpr bool IsAnswer(Understood understood) { return understood >= Understood::kNoNumbers; }

struct Content {
  Understood understood = Understood::kNothing;
  std::string words = {};  // For an answer, what the octets are. Otherwise, the error.
  nas::Decoded decoded = {};
  std::string otherwise = {};  // The summary of another answer that they allow.
};

Content Recognize(absl::string_view octets);

// An answer's words, with its first numbers.
std::string Summarize(const Content& content);

// These go by the first octets alone.
bool IsCaptureFile(absl::string_view octets);
bool StartsLikeMessage(absl::string_view octets);

}  // namespace enlist::trace
