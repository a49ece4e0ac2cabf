#include "server/formats/policy_file.h"

#include <google/protobuf/util/json_util.h>
#include <iconv.h>

#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "server/base/status.h"
#include "server/base/text.h"

namespace enlist::formats {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using Json = nlohmann::json;

// JSON starts with ASCII, so without a byte-order mark the zero bytes tell the encoding.
const char* WideEncodingOf(absl::string_view text) {
  if (text.size() < 4) return nullptr;
  const bool little = text[1] == '\0' || absl::StartsWith(text, "\xff\xfe");
  if (little) return text[2] == '\0' && text[3] == '\0' ? "UTF-32LE" : "UTF-16LE";
  return text[0] == '\0' || absl::StartsWith(text, "\xfe\xff") ? "UTF-16BE" : nullptr;
}

absl::StatusOr<std::string> ToUtf8(absl::string_view content) {
  std::string in(content);
  const char* encoding =
      absl::StartsWith(content, {"\0\0", 2}) ? "UTF-32BE" : WideEncodingOf(content);
  if (encoding == nullptr) return in;
  std::string out(2 * in.size(), '\0');
  char* from = in.data();
  char* to = out.data();
  size_t from_left = in.size();
  size_t to_left = out.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) != -1) {
    iconv(converter, &from, &from_left, &to, &to_left);
    iconv_close(converter);
  }
  if (from_left == 0) return out.substr(0, out.size() - to_left);
  return absl::InvalidArgumentError(absl::StrCat(
      "byte ", in.size() - from_left, " cannot be read as ", encoding, "; save the file as UTF-8"));
}

// Follows the JSON parser through the request's fields. Protobuf's own parser gives no line, and
// takes a field that appears twice.
class FieldChecker {
 public:
  // What is wrong at this point, or nothing.
  std::string Check(Json::parse_event_t event, const Json& value) {
    using Event = Json::parse_event_t;
    if (event == Event::object_end) objects_.pop_back();
    if (event == Event::key) return Enter(value.get<std::string>());
    if (event == Event::object_start && objects_.empty()) {
      objects_.push_back({v1::ApplyPoliciesRequest::descriptor()});
      return "";
    }
    if (event == Event::object_end || event == Event::array_end) return "";
    if (objects_.empty()) return R"(the file must be one object: {"policies": [...]})";

    const FieldDescriptor& field = *objects_.back().field;
    const bool wants_list = field.is_repeated() && !objects_.back().in_list;
    if (event == Event::array_start) {
      objects_.back().in_list = true;
      return wants_list ? "" : field.name() + " cannot be a list here";
    }
    if (event == Event::value && value.is_null() && !objects_.back().in_list) return "";
    if (wants_list) return field.name() + " must be a list; put [ ] around it";
    if (event == Event::value) return CheckValue(field, value);
    if (field.message_type() == nullptr) return field.name() + " cannot be an object";
    objects_.push_back({field.message_type()});
    return "";
  }

 private:
  struct Object {
    const Descriptor* type;
    std::set<const FieldDescriptor*> seen = {};
    const FieldDescriptor* field = nullptr;
    bool in_list = false;
  };

  std::string Enter(const std::string& key) {
    Object& object = objects_.back();
    std::vector<std::string> names;
    for (int i = 0; i < object.type->field_count(); ++i) {
      const FieldDescriptor* field = object.type->field(i);
      names.push_back(field->name());
      if (key != field->name() && key != field->json_name()) continue;
      object.field = field;
      object.in_list = false;
      return object.seen.insert(field).second ? "" : Quote(key) + " appears twice; merge the two";
    }
    return absl::StrCat(Quote(key), " is not a field of ", object.type->name(), "; write one of ",
                        absl::StrJoin(names, ", "));
  }

  static std::string CheckValue(const FieldDescriptor& field, const Json& value) {
    if (field.message_type() != nullptr) return field.name() + " must be an object";
    if (field.type() == FieldDescriptor::TYPE_STRING && !value.is_string()) {
      return absl::StrCat(field.name(), " is the bare value ", value.dump(),
                          "; put it in quotes, with any leading zeros");
    }
    const auto* type = field.enum_type();
    if (type == nullptr || (value.is_string() && type->FindValueByName(value) != nullptr))
      return "";
    std::vector<std::string> names;
    for (int i = 1; i < type->value_count(); ++i) names.push_back(type->value(i)->name());
    return absl::StrCat(field.name(), " cannot be ",
                        value.is_string() ? Quote(value.get<std::string>()) : value.dump(),
                        "; write one of ", absl::StrJoin(names, ", "));
  }

  std::vector<Object> objects_;
};

absl::Status CheckJson(const std::string& text) {
  std::istringstream in(text);
  const auto at_line = [&](absl::string_view problem) {
    // The parser is at most one character past the token.
    const auto read = std::max<ptrdiff_t>(std::ssize(text) - in.rdbuf()->in_avail() - 1, 0);
    return absl::InvalidArgumentError(absl::StrCat(
        "line ", 1 + std::count(text.begin(), text.begin() + read, '\n'), ": ", problem));
  };
  FieldChecker checker;
  try {
    std::ignore = Json::parse(in, [&](int, Json::parse_event_t event, const Json& value) {
      const std::string problem = checker.Check(event, value);
      if (!problem.empty()) throw std::invalid_argument(problem);
      return event != Json::parse_event_t::object_end;  // Keep nothing.
    });
  } catch (const Json::exception& error) {
    absl::string_view detail = error.what();
    detail.remove_prefix(detail.find(": ") == absl::string_view::npos ? 0 : detail.find(": ") + 2);
    if (absl::StrContains(detail, "ill-formed UTF-8")) {
      return at_line("a character is in a legacy code page; save the file as UTF-8");
    }
    return at_line(absl::StrCat("not JSON: ", detail));
  } catch (const std::invalid_argument& problem) {
    return at_line(problem.what());
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::ApplyPoliciesRequest> ParsePolicyFile(absl::string_view content) {
  ASSIGN_OR_RETURN(const std::string utf8, ToUtf8(content));
  const std::string text(absl::StripPrefix(utf8, "\ufeff"));
  RETURN_IF_ERROR(CheckJson(text));
  v1::ApplyPoliciesRequest request;
  if (const auto status = google::protobuf::util::JsonStringToMessage(text, &request);
      !status.ok()) {
    return absl::InvalidArgumentError(std::string(status.message()));
  }
  return request;
}

}  // namespace enlist::formats
