#include "server/files/json_file.h"

#include <bit>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/files/category_words.h"

namespace enlist::files {
namespace {

using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::json;

// An error continues a sentence that starts with the value.
absl::StatusOr<int> ParseEnumName(const EnumDescriptor& type, const std::string& text) {
  const std::string name =
      absl::StrReplaceAll(absl::AsciiStrToUpper(FoldTyped(text)), {{" ", "_"}, {"-", "_"}});
  if (const auto* value = type.FindValueByName(name)) return value->number();
  if (&type == v1::Category_descriptor()) {
    ASSIGN_OR_RETURN(const nas::Categories categories, ParseCategoryWords(text));
    if (categories.count() == 1) return v1::POLICE + std::countr_zero(categories.to_ulong());
  }
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) names.emplace_back(type.value(i)->name());
  return absl::InvalidArgumentError("is not one of " + absl::StrJoin(names, ", "));
}

// Follows the JSON parser through the request's fields, and fills them in.
class RequestBuilder {
 public:
  explicit RequestBuilder(Draft& draft) : draft_(draft) {}

  void Take(Json::parse_event_t event, const Json& value, int line) {
    using Event = Json::parse_event_t;
    line_ = line;
    const bool opens = event == Event::object_start || event == Event::array_start;
    const bool closes = event == Event::object_end || event == Event::array_end;
    if (skipped_depth_ > 0) {
      skipped_depth_ += opens ? 1 : closes ? -1 : 0;
    } else if (event == Event::object_end) {
      objects_.pop_back();
    } else if (event == Event::key) {
      Enter(value.get<std::string>());
    } else if (!closes && !Start(event, value) && opens) {
      skipped_depth_ = 1;
    }
  }

 private:
  struct Object {
    Message* message;
    std::string path;  // Empty, or with a dot at the end.
    std::set<const FieldDescriptor*> seen = {};
    const FieldDescriptor* field = nullptr;  // Null after a wrong key.
    bool in_list = false;
  };

  template <typename... Words>
  bool Fail(const Words&... words) {
    draft_.Error({line_}, absl::StrCat(words...));
    return false;
  }

  void Enter(const std::string& key) {
    Object& object = objects_.back();
    object.field = nullptr;
    object.in_list = false;
    const auto& type = *object.message->GetDescriptor();
    std::vector<std::string> names;
    for (int i = 0; i < type.field_count(); ++i) {
      const FieldDescriptor* field = type.field(i);
      names.emplace_back(field->name());
      if (!absl::EqualsIgnoreCase(key, field->name()) &&
          !absl::EqualsIgnoreCase(key, field->json_name())) {
        continue;
      }
      if (!object.seen.insert(field).second) Fail(Quote(key), " appears twice; merge the two");
      object.field = field;
      draft_.lines[object.path + names.back()] = line_;
      return;
    }
    Fail(Quote(key), " is not a field of ", type.name(), "; write one of ",
         absl::StrJoin(names, ", "));
  }

  // A value, or the start of an object or a list. Returns whether it has a place in the request.
  bool Start(Json::parse_event_t event, const Json& value) {
    using Event = Json::parse_event_t;
    if (objects_.empty()) {
      if (event != Event::object_start)
        return Fail(R"(the file must be one object: {"policies": [...]})");
      objects_.push_back({&draft_.request, ""});
      return true;
    }
    Object& object = objects_.back();
    if (object.field == nullptr) return false;
    const FieldDescriptor& field = *object.field;
    const bool wants_list = field.is_repeated() && !object.in_list;
    if (event == Event::array_start) {
      if (!wants_list) return Fail(field.name(), " cannot be a list here");
      object.in_list = true;
      return true;
    }
    if (event == Event::value && value.is_null() && !object.in_list) return true;
    if (wants_list) return Fail(field.name(), " must be a list; put [ ] around it");

    Message& message = *object.message;
    const auto& fields = *message.GetReflection();
    std::string path = absl::StrCat(object.path, field.name());
    if (field.is_repeated()) absl::StrAppend(&path, "[", fields.FieldSize(message, &field), "]");
    draft_.lines[path] = line_;
    if (event == Event::value) return Set(message, field, value);
    if (field.message_type() == nullptr) return Fail(field.name(), " cannot be an object");
    objects_.push_back({field.is_repeated() ? fields.AddMessage(&message, &field)
                                            : fields.MutableMessage(&message, &field),
                        path + "."});
    return true;
  }

  // The request has messages, strings, enums and bools, and no list of bools.
  bool Set(Message& message, const FieldDescriptor& field, const Json& value) {
    if (field.message_type() != nullptr) return Fail(field.name(), " must be an object");
    const auto& fields = *message.GetReflection();
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    const std::string shown = value.is_string() ? Quote(text) : text;

    if (field.type() == FieldDescriptor::TYPE_STRING) {
      // Even a bare value is set, or its absence would be a second error.
      field.is_repeated() ? fields.AddString(&message, &field, text)
                          : fields.SetString(&message, &field, text);
      return value.is_string() || Fail(field.name(), " is the bare value ", shown,
                                       "; put it in quotes, with any leading zeros");
    }
    if (field.enum_type() != nullptr) {
      const absl::StatusOr<int> number = ParseEnumName(*field.enum_type(), text);
      if (!number.ok()) {
        return Fail(field.name(), " cannot be ", shown, ", which ", number.status().message());
      }
      field.is_repeated() ? fields.AddEnumValue(&message, &field, *number)
                          : fields.SetEnumValue(&message, &field, *number);
      return true;
    }
    bool truth = false;
    if (value.is_number() || !absl::SimpleAtob(text, &truth)) {
      return Fail(field.name(), " cannot be ", shown, "; write true or false");
    }
    fields.SetBool(&message, &field, truth);
    return true;
  }

  Draft& draft_;
  std::vector<Object> objects_;
  int skipped_depth_ = 0;  // Inside an object or a list that has no place.
  int line_ = 0;
};

}  // namespace

void ReadJsonFile(const std::string& text, Draft& draft) {
  draft.has_field_names = true;
  std::istringstream in(text);
  auto counted = text.begin();
  int line = 1;
  const auto line_now = [&] {
    // The parser is at most one character past the token.
    const auto reached =
        text.begin() + std::max<ptrdiff_t>(std::ssize(text) - in.rdbuf()->in_avail() - 1, 0);
    if (reached > counted)
      line += static_cast<int>(std::count(std::exchange(counted, reached), reached, '\n'));
    return line;
  };
  RequestBuilder builder(draft);
  try {
    std::ignore = Json::parse(in, [&](int, Json::parse_event_t event, const Json& value) {
      builder.Take(event, value, line_now());
      return event != Json::parse_event_t::object_end;  // Keep nothing.
    });
  } catch (const Json::exception& error) {
    absl::string_view detail = error.what();
    detail.remove_prefix(detail.find(": ") == absl::string_view::npos ? 0 : detail.find(": ") + 2);
    draft.Error({line_now()}, absl::StrCat("not JSON: ", detail));
    draft.request.Clear();  // Half a policy would draw errors that the file does not have.
  }
}

}  // namespace enlist::files
