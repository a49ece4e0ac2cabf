// Prints libphonenumber's emergency numbers, with a line for each region, for `./dev numbers`.

#include <phonenumbers/phonemetadata.pb.h>

#include <iostream>
#include <regex>
#include <string>

// The library's classes can test a number but not list them. It exports their data without a
// header.
namespace i18n::phonenumbers {
int short_metadata_size();
const void* short_metadata_get();
}  // namespace i18n::phonenumbers

namespace {

// Every number that a pattern matches, each after a blank.
class Expansion {
 public:
  explicit Expansion(const std::string& pattern) : whole_(pattern), start_(StartsOf(pattern)) {}

  std::string From(const std::string& prefix) const {
    constexpr size_t kLongest = 20;
    if (prefix.size() > kLongest || !std::regex_match(prefix, start_)) return "";
    std::string numbers = !prefix.empty() && std::regex_match(prefix, whole_) ? " " + prefix : "";
    for (char digit = '0'; digit <= '9'; ++digit) numbers += From(prefix + digit);
    return numbers;
  }

 private:
  // Lets the text end in place of any digit or class of digits. A digit in {} is a count.
  static std::string StartsOf(const std::string& pattern) {
    static const std::regex kDigit(R"(\\d|\[[^\]]*\]|\d(?![\d,]*\}))");
    return std::regex_replace(pattern, kDigit, "(?:$&|$$)");
  }

  std::regex whole_;
  std::regex start_;
};

}  // namespace

int main() {
  namespace library = i18n::phonenumbers;
  library::PhoneMetadataCollection regions;
  if (!regions.ParseFromArray(library::short_metadata_get(), library::short_metadata_size())) {
    std::cerr << "the data of this libphonenumber cannot be read\n";
    return EXIT_FAILURE;
  }
  for (const library::PhoneMetadata& region : regions.metadata()) {
    const std::string& pattern = region.emergency().national_number_pattern();
    std::cout << region.id() << Expansion(pattern).From("") << "\n";
  }
  return std::cout.flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
