#include "server/files/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "server/files/limits.h"

namespace enlist::files {
namespace {

constexpr absl::string_view kByteOrderMark = "\ufeff";

constexpr std::pair<absl::string_view, absl::string_view> kSignatures[] = {
    {"PK\x03\x04", "a workbook (.xlsx, .ods) or another ZIP archive; save it as CSV"},
    {"\xd0\xcf\x11\xe0", "an .xls or a password-protected workbook; save it as CSV"},
    {"%PDF-", "a PDF; open the spreadsheet that it was made from, and save it as CSV"},
    {"{\\rtf", "rich text; save it as plain text"},
    {"\x1f\x8b", "compressed with gzip; unpack it"},
};

// These files start with ASCII, so without a byte-order mark the zero bytes tell the encoding.
const char* WideEncodingOf(absl::string_view text) {
  if (text.size() < 4) return nullptr;
  if (text[0] == '\0' && text[1] == '\0') return "UTF-32BE";
  if (text[0] == '\0' || absl::StartsWith(text, "\xfe\xff")) return "UTF-16BE";
  if (text[1] != '\0' && !absl::StartsWith(text, "\xff\xfe")) return nullptr;
  return text[2] == '\0' && text[3] == '\0' ? "UTF-32LE" : "UTF-16LE";
}

// Gives the result to `take`, a piece at a time.
absl::Status Recode(std::string& content, const char* from, const char* to,
                    absl::FunctionRef<void(absl::string_view)> take) {
  char* next_in = content.data();
  size_t in_left = content.size();
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) != -1) {
    for (bool more = true; more;) {
      char piece[1 << 16];
      char* next_out = piece;
      size_t out_left = sizeof piece;
      more =
          iconv(converter, &next_in, &in_left, &next_out, &out_left) == SIZE_MAX && errno == E2BIG;
      take({piece, sizeof piece - out_left});
    }
    iconv_close(converter);
  }
  if (in_left == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "byte ", content.size() - in_left, " cannot be read as ", from, "; save the file as UTF-8"));
}

absl::StatusOr<DecodedText> ToUtf8(std::string content) {
  const char* encoding = WideEncodingOf(content);
  const bool narrow = encoding == nullptr;
  if (narrow) {
    // From UTF-8 to UTF-8, iconv would let through what is no Unicode character.
    absl::Status utf8 = std::ranges::all_of(content, absl::ascii_isascii)
                            ? absl::OkStatus()
                            : Recode(content, "UTF-8", "UTF-16LE", [](absl::string_view) {});
    if (utf8.ok()) return DecodedText{std::move(content)};
    if (absl::StartsWith(content, kByteOrderMark)) return utf8;
    encoding = "Windows-1252";
  }
  size_t size = 0;
  RETURN_IF_ERROR(
      Recode(content, encoding, "UTF-8", [&](absl::string_view piece) { size += piece.size(); }));
  if (size > kMaxFileOctets) {
    return absl::InvalidArgumentError(
        absl::StrCat("as UTF-8, the file is over the limit of ", kMaxFileOctets >> 20, " MiB"));
  }
  DecodedText decoded{"", narrow};
  decoded.text.reserve(size);
  RETURN_IF_ERROR(Recode(content, encoding, "UTF-8",
                         [&](absl::string_view piece) { absl::StrAppend(&decoded.text, piece); }));
  return decoded;
}

}  // namespace

absl::StatusOr<DecodedText> DecodeText(std::string content) {
  for (const auto& [signature, what] : kSignatures) {
    if (!absl::StartsWith(content, signature)) continue;
    return absl::InvalidArgumentError(absl::StrCat("the file is ", what));
  }
  ASSIGN_OR_RETURN(DecodedText decoded, ToUtf8(std::move(content)));
  absl::string_view text = decoded.text;
  while (absl::ConsumePrefix(&text, kByteOrderMark)) continue;
  absl::ConsumeSuffix(&text, "\x1a");  // DOS's end of file, which `copy` still appends.
  if (absl::StrContains(text, '\0')) {
    return absl::InvalidArgumentError("the file has NUL bytes; save it as text, in UTF-8");
  }
  // In place, because a file may take a third of the memory.
  size_t size = 0;
  while (!text.empty()) {
    const char next = text.front();
    text.remove_prefix(1);
    if (next == '\r' && !absl::ConsumePrefix(&text, "\r\n")) absl::ConsumePrefix(&text, "\n");
    decoded.text[size++] = next == '\r' ? '\n' : next;
  }
  decoded.text.resize(size);
  return decoded;
}

}  // namespace enlist::files
