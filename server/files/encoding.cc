#include "server/files/encoding.h"

#include <iconv.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"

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

absl::StatusOr<std::string> Recode(absl::string_view content, const char* from, const char* to) {
  std::string in(content);
  std::string out(3 * in.size(), '\0');  // A byte of Windows-1252 takes up to three of UTF-8.
  char* next_in = in.data();
  char* next_out = out.data();
  size_t in_left = in.size();
  size_t out_left = out.size();
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) != -1) {
    iconv(converter, &next_in, &in_left, &next_out, &out_left);
    iconv_close(converter);
  }
  if (in_left == 0) return out.substr(0, out.size() - out_left);
  return absl::InvalidArgumentError(absl::StrCat(
      "byte ", in.size() - in_left, " cannot be read as ", from, "; save the file as UTF-8"));
}

absl::StatusOr<DecodedText> ToUtf8(absl::string_view content) {
  const char* encoding = WideEncodingOf(content);
  const bool narrow = encoding == nullptr;
  if (narrow) {
    // From UTF-8 to UTF-8, iconv would let through what is no Unicode character.
    absl::Status utf8 = std::ranges::all_of(content, absl::ascii_isascii)
                            ? absl::OkStatus()
                            : Recode(content, "UTF-8", "UTF-16LE").status();
    if (utf8.ok()) return DecodedText{std::string(content)};
    if (absl::StartsWith(content, kByteOrderMark)) return utf8;
    encoding = "Windows-1252";
  }
  ASSIGN_OR_RETURN(std::string text, Recode(content, encoding, "UTF-8"));
  return DecodedText{std::move(text), narrow};
}

}  // namespace

absl::StatusOr<DecodedText> DecodeText(absl::string_view content) {
  for (const auto& [signature, what] : kSignatures) {
    if (!absl::StartsWith(content, signature)) continue;
    return absl::InvalidArgumentError(absl::StrCat("the file is ", what));
  }
  ASSIGN_OR_RETURN(DecodedText decoded, ToUtf8(content));
  absl::string_view text = decoded.text;
  while (absl::ConsumePrefix(&text, kByteOrderMark)) continue;
  absl::ConsumeSuffix(&text, "\x1a");  // DOS's end of file, which `copy` still appends.
  if (absl::StrContains(text, '\0')) {
    return absl::InvalidArgumentError("the file has NUL bytes; save it as text, in UTF-8");
  }
  decoded.text = absl::StrReplaceAll(text, {{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}});
  return decoded;
}

}  // namespace enlist::files
