// What an Open5GS mme.yaml has of emergency numbers and networks, as it is written.
#pragma once

#include <string>
#include <vector>

#include "common/nas/network.h"
#include "server/files/draft.h"

namespace enlist::files {

struct MmeYaml {
  struct Word {
    int line;
    std::string text;
  };
  struct Number {
    int line;
    std::string digits;
    std::vector<Word> categories;
  };
  struct Keys {
    const char *number, *digits, *categories;
  };

  Keys keys() const {
    return is_fork ? Keys{"eni", "bcd", "services"} : Keys{"number", "digits", "categories"};
  }

  // The numbers are from emergency_number_list, which only Omnitouch's fork of Open5GS reads.
  bool is_fork = false;
  std::vector<Number> numbers;
  std::vector<std::pair<Network, int>> plmns;  // Those of mme.tai, each once and with its line.
};

enum class MmeView : uint8_t {
  kMeant,  // As policy. It needs numbers and networks, and nothing in it may be lost.
  kSent,   // As Open5GS sees it, which passes over a key that it does not know.
};

// Whether a line starts the mme section.
bool LooksLikeOpen5gs(absl::string_view text);

// A part that has an error is left out.
void ParseMmeYaml(const std::string& text, MmeView view, Draft& draft, MmeYaml& yaml);

}  // namespace enlist::files
