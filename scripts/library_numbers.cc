// Run by the build: writes libphonenumber's emergency numbers to a source file. The server then
// needs neither that library nor ICU, which would cost it more memory than its policies do.

#include <phonenumbers/phonemetadata.pb.h>

#include <fstream>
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

int main(int argc, char** argv) {
  namespace library = i18n::phonenumbers;
  library::PhoneMetadataCollection regions;
  if (argc != 2 ||
      !regions.ParseFromArray(library::short_metadata_get(), library::short_metadata_size())) {
    std::cerr << "usage: library_numbers OUTPUT, with a libphonenumber whose data can be read\n";
    return EXIT_FAILURE;
  }
  std::ofstream out(argv[1]);
  out << "// Generated from libphonenumber's data, which is under the Apache License 2.0.\n"
         "#include \"server/numbers/library_numbers.h\"\n\n"
         "std::span<const enlist::RegionNumbers> enlist::LibraryNumbers() {\n"
         "  static constexpr RegionNumbers kRegions[] = {\n";
  for (const library::PhoneMetadata& region : regions.metadata()) {
    out << "      {\"" << region.id() << "\", \""
        << Expansion(region.emergency().national_number_pattern()).From("") << "\"},\n";
  }
  out << "  };\n  return kRegions;\n}\n" << std::flush;
  return out ? EXIT_SUCCESS : EXIT_FAILURE;
}
