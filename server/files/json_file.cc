#include "server/files/json_file.h"

#include <nlohmann/json.hpp>
#include <set>
#include <streambuf>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/base/text.h"
#include "server/files/category_words.h"
#include "server/files/encoding.h"

namespace enlist::files {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::json;
using Event = Json::parse_event_t;

// Follows the JSON parser through the request's fields, and fills them in.
class RequestBuilder {
 public:
  explicit RequestBuilder(Draft& draft) : draft_(draft) {}

  void Take(Event event, const Json& value, int line) {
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

  bool Fail(const auto&... words) {
    draft_.Error({line_}, words...);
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
      draft_.SetLine(object.path + names.back(), line_);
      return;
    }
    Fail(Quote(key), " is not a field of ", type.name(), "; write one of ",
         absl::StrJoin(names, ", "));
  }

  // A value, or the start of an object or a list. Returns whether it has a place in the request.
  bool Start(Event event, const Json& value) {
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
    if (field.is_repeated()) {
      draft_.MakeRoom(line_, field.name(), fields.FieldSize(message, &field));
      absl::StrAppend(&path, "[", fields.FieldSize(message, &field), "]");
    }
    if (field.enum_type() == nullptr) draft_.SetLine(path, line_);  // A name is judged right here.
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
      if (string_octets_ += text.size(); string_octets_ > kMaxJsonStringOctets) {
        draft_.Stop({line_}, "the values take over ", kMaxJsonStringOctets >> 20,
                    " MiB; split the file");
      }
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
  size_t string_octets_ = 0;
};

// Feeds the JSON parser, and passes its events on with their lines. The parser keeps all that it
// has read since the last string, so it gets only so much at a time.
class JsonReader final : public std::streambuf, public Json::json_sax_t {
 public:
  JsonReader(std::string& text, Draft& draft)
      : draft_(draft), builder_(draft), counted_(text.data()), end_(text.data() + text.size()) {
    AllowMoreFrom(text.data());
  }

  bool null() override { return Pass(Event::value); }
  bool boolean(bool value) override { return Pass(Event::value, value); }
  bool number_integer(int64_t value) override { return Pass(Event::value, value); }
  bool number_unsigned(uint64_t value) override { return Pass(Event::value, value); }
  bool number_float(double value, const std::string&) override { return Pass(Event::value, value); }
  bool string(std::string& value) override { return Pass(Event::value, value); }
  bool binary(binary_t&) override { return false; }
  bool key(std::string& key) override { return Pass(Event::key, key); }
  bool start_object(size_t) override { return Pass(Event::object_start); }
  bool end_object() override { return Pass(Event::object_end); }
  bool start_array(size_t) override { return Pass(Event::array_start); }
  bool end_array() override { return Pass(Event::array_end); }

  bool parse_error(size_t, const std::string& token, const Json::exception& error) override {
    // The parser has taken one of the three octets of U+FFFD.
    StopAtStrayByte(absl::string_view(gptr() - 1, end_ - gptr() + 1).substr(0, 3));
    absl::string_view detail = error.what();
    detail.remove_prefix(detail.find(": ") == absl::string_view::npos ? 0 : detail.find(": ") + 2);
    // Half a policy would draw errors that the file does not have.
    draft_.Stop({Line()},
                "not JSON: " + absl::StrReplaceAll(detail, {{"'" + token + "'", Quote(token)}}));
    return false;
  }

 private:
  bool Pass(Event event, const Json& value = {}) {
    if (value.is_string()) {
      AllowMoreFrom(gptr());
      StopAtStrayByte(value.get_ref<const std::string&>());
    }
    builder_.Take(event, value, Line());
    return !draft_.stopped();
  }

  void StopAtStrayByte(absl::string_view value) {
    if (const absl::Status utf8 = CheckUtf8(value); !utf8.ok())
      draft_.Stop({Line()}, utf8.message());
  }

  void AllowMoreFrom(char* next) {
    setg(next, next, next + std::min<size_t>(end_ - next, kMaxStretchOctets));
  }

  int_type underflow() override {
    if (gptr() != end_) {
      draft_.Stop({Line()}, "no name or string ends within ", kMaxStretchOctets >> 20,
                  " MiB; this is no policy file");
    }
    return traits_type::eof();
  }

  int Line() {
    // The parser is at most one character past the token.
    for (; counted_ + 1 < gptr(); ++counted_) line_ += *counted_ == '\n' ? 1 : 0;
    return line_;
  }

  Draft& draft_;
  RequestBuilder builder_;
  const char* counted_;
  char* const end_;
  int line_ = 1;
};

}  // namespace

void ReadJsonFile(std::string text, Draft& draft) {
  draft.has_field_names = true;
  JsonReader reader(text, draft);
  std::istream in(&reader);
  Json::sax_parse(in, &reader);
}

}  // namespace enlist::files
