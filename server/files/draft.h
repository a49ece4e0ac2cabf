// A policy file as a reader leaves it: a request, where each part came from, and what was wrong.
//
// A reader goes on after an error, so that one run shows them all.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "server/api/batch.h"

namespace enlist::files {

struct Place {
  int line = 0;             // From 1. With 0, the file as a whole.
  std::string column = {};  // Of a spreadsheet, such as "B (digits)".
};

struct Remark {
  enum class Kind : uint8_t {
    kError,    // The file cannot be read, or a server would refuse it.
    kFinding,  // A server would store it, and say this.
    kNote,     // How the file was read, such as what was passed over.
  };

  Kind kind;
  Place place;
  std::string text;

  // Such as `line 3, column B (digits): "11o" is not a number`, with `label` before the text.
  std::string ToString(absl::string_view label = "") const;
};

struct Draft {
  v1::ApplyPoliciesRequest request;
  std::map<std::string, int> lines;  // By field, such as "policies[0].numbers[1]".
  bool has_field_names = false;      // Whether the file's author would recognise such a path.
  std::vector<Remark> remarks;

  void Error(Place place, std::string text) {
    remarks.push_back({Remark::Kind::kError, std::move(place), std::move(text)});
  }
  void Note(Place place, std::string text) {
    remarks.push_back({Remark::Kind::kNote, std::move(place), std::move(text)});
  }
  // Of the field or, if the file lacks it, of the nearest one around it.
  Place PlaceOf(std::string field) const;
};

}  // namespace enlist::files
