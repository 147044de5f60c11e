#include "runtime/pipeline/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

namespace zmelt::runtime {
namespace {

using Json = nlohmann::ordered_json;

/// Builds a Value from the parser's events, and knows its place in the document at each.
class ValueBuilder final : public nlohmann::json_sax<Json> {
 public:
  ValueBuilder(std::string_view text, std::string origin)
      : text_(text), origin_(std::move(origin)) {}

  Value take() { return std::move(root_); }

  bool null() override { return add(Value()); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override {
    if (value.find('\0') != std::string::npos) {
      fail("text may not hold a NUL character");
    }
    return add(std::move(value));
  }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    open_.back().key = name;
    if (!open_.back().keys.insert(name).second) {
      fail(fmt::format("the key \"{}\" is repeated; keep one", name));
    }
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& error) override {
    const std::string_view before = text_.substr(0, position == 0 ? 0 : position - 1);
    const auto line = std::count(before.begin(), before.end(), '\n') + 1;
    const std::size_t column = before.size() - (before.rfind('\n') + 1) + 1;
    // The library's message is "[id] where - cause" or "[id] cause".
    std::string cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.erase(0, dash == std::string::npos ? cause.find(' ') + 1 : dash + 3);
    const std::size_t previous = before.find_last_not_of(" \t\n");
    if (previous != std::string_view::npos && before[previous] == ',' &&
        text_.find_first_of("]}", before.size()) == before.size()) {
      cause = "remove the comma before this bracket";
    }
    throw InputError(fmt::format("{}: line {}, column {}: malformed JSON: {:.200}", origin_, line,
                                 column, cause));
  }

 private:
  struct Container {
    bool is_object = false;
    Value::Object members = {};
    Value::List elements = {};
    std::string key = {};
    std::set<std::string> keys = {};
  };

  [[noreturn]] void fail(const std::string& cause) const {
    std::string pointer;
    for (const Container& each : open_) {
      pointer += "/" + (each.is_object ? each.key : std::to_string(each.elements.size()));
    }
    throw InputError(fmt::format("{}: {}: {}", origin_, pointer, cause));
  }

  bool add(Value value) {
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (open_.back().is_object) {
      open_.back().members.emplace_back(open_.back().key, std::move(value));
    } else {
      open_.back().elements.push_back(std::move(value));
    }
    return true;
  }

  bool open(bool is_object) {
    if (open_.size() == deepest_nesting) {
      fail(fmt::format("nesting is deeper than the limit of {} levels", deepest_nesting));
    }
    open_.push_back({is_object});
    return true;
  }

  bool close() {
    Container done = std::move(open_.back());
    open_.pop_back();
    return add(done.is_object ? Value(std::move(done.members)) : Value(std::move(done.elements)));
  }

  std::string_view text_;
  std::string origin_;
  std::vector<Container> open_;
  Value root_;
};

Json convert(const Value& value) {
  switch (value.type()) {
    case Value::Type::null:
      break;
    case Value::Type::boolean:
      return value.boolean();
    case Value::Type::number: {
      const double number = value.number();
      const bool whole = std::abs(number) <= 0x1p53 && number == std::floor(number);
      return whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
    }
    case Value::Type::text:
      return value.text();
    case Value::Type::list: {
      Json list = Json::array();
      for (const Value& element : value.list()) {
        list.push_back(convert(element));
      }
      return list;
    }
    case Value::Type::object: {
      Json object = Json::object();
      for (const auto& [key, member] : value.object()) {
        object[key] = convert(member);
      }
      return object;
    }
  }
  return nullptr;
}

}  // namespace

Value parse_json(std::string_view text, const std::string& origin) {
  ValueBuilder builder(text, origin);
  if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos) {
    // The parser would take it for the end of the text, and drop the rest in silence.
    throw InputError(fmt::format("{}: byte {}: malformed JSON: a NUL character", origin, nul + 1));
  }
  Json::sax_parse(text.begin(), text.end(), &builder, Json::input_format_t::json, true, true);
  return builder.take();
}

std::string to_json(const Value& value, int indent) {
  return convert(value).dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace zmelt::runtime
