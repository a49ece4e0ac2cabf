#include "server/files/draft.h"

#include "absl/strings/str_cat.h"

namespace enlist::files {

std::string Remark::ToString(absl::string_view label) const {
  if (place.line == 0) return absl::StrCat(label, text);
  return absl::StrCat("line ", place.line, place.column.empty() ? "" : ", column ", place.column,
                      ": ", label, text);
}

Place Draft::PlaceOf(std::string field) const {
  while (!lines.contains(field)) {
    const size_t last = field.find_last_of(".[");
    if (last == std::string::npos) return {};
    field.resize(last);
  }
  return {lines.at(field)};
}

}  // namespace enlist::files
