#include "daemon/values/json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <set>

#include "daemon/values/quoting.hpp"

namespace sterild::json {
namespace {

using Node = nlohmann::ordered_json;

// Follows the parser, and throws OverLimit.
class LimitGuard {
 public:
  explicit LimitGuard(Limits limits) : limits_{limits}, keys_(static_cast<std::size_t>(limits.depth) + 1) {}

  bool operator()(int depth, Node::parse_event_t event, const Node& parsed) {
    using Event = Node::parse_event_t;
    if (depth >= limits_.depth) throw OverLimit{fmt::format("JSON may nest {} deep at most", limits_.depth)};
    const auto level = static_cast<std::size_t>(depth);
    if (event == Event::value || event == Event::object_start || event == Event::array_start) ++values_;
    if (values_ > limits_.values || (event == Event::key && keys_[level].size() == limits_.members)) {
      throw OverLimit{
          fmt::format("a line may hold {} values at most, and an object {}", limits_.values, limits_.members)};
    }
    if (event == Event::object_start) keys_[level + 1].clear();
    if (event != Event::key) return true;
    const auto& key = *parsed.get_ptr<const std::string*>();
    if (!keys_[level].insert(key).second) throw OverLimit{fmt::format("{} is given twice", text::quote(key))};
    return true;
  }

 private:
  Limits limits_;
  std::size_t values_ = 0;
  std::vector<std::set<std::string>> keys_;  // of the open object at each depth
};

}  // namespace

struct Value::Library {
  static Value wrap(Node node) { return part_of(std::make_shared<Node>(std::move(node)), nullptr); }

  static Value part_of(const std::shared_ptr<void>& tree, Node* part) {
    Value value;
    value.node_ = {tree, part != nullptr ? part : tree.get()};
    return value;
  }

  static Node& node_of(const Value& value) {
    static Node null;
    return value.node_ ? *static_cast<Node*>(value.node_.get()) : null;
  }

  // A tree that nobody else refers to is moved, so that building from the leaves up takes linear time.
  static Node take(const Value& value) {
    if (value.node_.use_count() == 1) return std::move(node_of(value));
    return node_of(value);
  }
};

Value::Value(bool truth) : Value{Library::wrap(truth)} {}
Value::Value(std::int64_t number) : Value{Library::wrap(number)} {}
Value::Value(double number) : Value{Library::wrap(number)} {}
Value::Value(std::string text) : Value{Library::wrap(std::move(text))} {}

Value Value::array(std::vector<Value> items) {
  Node list(Node::value_t::array);
  for (auto& item : items) list.push_back(Library::take(std::exchange(item, {})));
  return Library::wrap(std::move(list));
}

Value Value::object(Members members) {
  Node object(Node::value_t::object);
  auto& entries = *object.get_ptr<Node::object_t*>();
  entries.reserve(members.size());
  for (auto& member : members)
    entries.emplace_back(std::move(member.first), Library::take(std::exchange(member.second, {})));
  return Library::wrap(std::move(object));
}

Value Value::parse(std::string_view text, std::optional<Limits> limits) try {
  // The parser would take a NUL for the end, and never see what follows it.
  if (text.find('\0') != std::string_view::npos) throw std::invalid_argument{"not valid JSON: the line has a NUL byte"};
  Node::parser_callback_t guard;
  if (limits) guard = LimitGuard{*limits};
  return Library::wrap(Node::parse(text, guard));
} catch (const Node::exception& error) {
  const std::string_view what = error.what();
  const auto cause = what.substr(0, what.find("; last read")).substr(what.find(' ') + 1, 200);
  throw std::invalid_argument{"not valid JSON: " + text::escaped(cause)};
}

std::string Value::line() const { return Library::node_of(*this).dump(-1, ' ', false, Node::error_handler_t::replace); }

bool Value::is_null() const { return Library::node_of(*this).is_null(); }
bool Value::is_array() const { return Library::node_of(*this).is_array(); }
bool Value::is_object() const { return Library::node_of(*this).is_object(); }

std::optional<bool> Value::truth() const {
  const auto* truth = Library::node_of(*this).get_ptr<const bool*>();
  return truth != nullptr ? std::optional{*truth} : std::nullopt;
}

std::optional<std::int64_t> Value::integer() const {
  const auto& node = Library::node_of(*this);
  const bool too_large = node.is_number_unsigned() && !std::in_range<std::int64_t>(node.get<std::uint64_t>());
  return node.is_number_integer() && !too_large ? std::optional{node.get<std::int64_t>()} : std::nullopt;
}

std::optional<double> Value::number() const {
  const auto& node = Library::node_of(*this);
  return node.is_number() ? std::optional{node.get<double>()} : std::nullopt;
}

std::optional<std::string> Value::text() const {
  const auto* text = Library::node_of(*this).get_ptr<const std::string*>();
  return text != nullptr ? std::optional{*text} : std::nullopt;
}

std::vector<Value> Value::items() const {
  std::vector<Value> items;
  if (auto* list = Library::node_of(*this).get_ptr<Node::array_t*>()) {
    for (auto& item : *list) items.push_back(Library::part_of(node_, &item));
  }
  return items;
}

Value::Members Value::members() const {
  Members members;
  if (auto* entries = Library::node_of(*this).get_ptr<Node::object_t*>()) {
    for (auto& [name, value] : *entries) members.emplace_back(name, Library::part_of(node_, &value));
  }
  return members;
}

std::optional<Value> Value::member(std::string_view name) const {
  if (auto* entries = Library::node_of(*this).get_ptr<Node::object_t*>()) {
    for (auto& [key, value] : *entries) {
      if (key == name) return Library::part_of(node_, &value);
    }
  }
  return std::nullopt;
}

}  // namespace sterild::json
