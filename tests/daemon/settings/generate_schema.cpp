#include <fmt/ranges.h>

#include <regex>

#include "tests/daemon/settings/described.hpp"

namespace sterild::settings {
namespace {

using Kind = Setting::Kind;

Json word_or_number(const std::string& text) {
  const auto parsed = Json::parse(text, nullptr, false);
  return parsed.is_discarded() ? Json(text) : parsed;
}

Json without(Json object, const std::vector<std::string>& keys) {
  for (const auto& key : keys) object.erase(key);
  return object;
}

// Two schemas are of one form if they differ only in the optional parts that their examples had.
bool are_one_form(const Json& first, const Json& second) {
  const auto form = [](const Json& schema) {
    return Json::array({without(schema, {"properties", "items", "additionalProperties", "examples", "description"}),
                        schema.value("/properties/model"_json_pointer, Json())});
  };
  return form(first) == form(second);
}

Json forms_of(const Json& schema) { return schema.value("anyOf", Json::array({schema})); }

void merge(Json& into, const Json& other) {
  if (into.is_null() || into == other) return void(into = other);
  auto forms = forms_of(into);
  for (const auto& form : forms_of(other)) {
    const auto same =
        std::find_if(forms.begin(), forms.end(), [&](const Json& known) { return are_one_form(known, form); });
    if (same == forms.end()) {
      forms.push_back(form);
      continue;
    }
    const auto properties = form.value("properties", Json::object());
    for (const auto& [key, property] : properties.items()) merge((*same)["properties"][key], property);
    for (const auto* key : {"items", "additionalProperties"}) {
      if (form.value(key, Json()).is_object()) merge((*same)[key], form[key]);
    }
  }
  into = forms.size() == 1 ? forms[0] : Json{{"anyOf", forms}};
}

// Leaves out the optional mappings and lists, which have examples of their own.
Json least_example(const Setting& setting, Json example) {
  if (setting.kind != Kind::mapping) return example;
  for (const auto& part : setting.parts) {
    if (!example.contains(part.key)) continue;
    if (example[part.key].is_structured() && !part.is_required) {
      example.erase(part.key);
    } else {
      example[part.key] = least_example(part, example[part.key]);
    }
  }
  return example;
}

Json schema_of(const Setting& setting, const Json& example);

Json schema_of_mapping(const Setting& setting, const Json& example) {
  Json schema{{"type", "object"}, {"additionalProperties", false}, {"required", Json::array()}};
  for (const auto& part : setting.parts) {
    if (part.kind == Kind::unread) continue;
    if (part.is_required) schema["required"].push_back(part.key);
    auto& property = schema["properties"][part.key] = schema_of(part, example.value(part.key, Json::object()));
    if (part.key == "model" || part.key == "version") property = {{"enum", {example[part.key]}}};
    if (part.usual && part.otherwise.empty()) property["default"] = word_or_number(*part.usual);
    static const std::regex link{R"(\[([^\]]*)\]\([^)]*\))"};
    if (!part.help.empty()) property["description"] = std::regex_replace(std::string{part.help}, link, "$1");
  }
  schema["examples"] = Json::array({least_example(setting, example)});
  return schema;
}

Json schema_of(const Setting& setting, const Json& example) {
  const auto item = [&] {
    return schema_of(setting.parts.front(), example.is_structured() ? example.front() : example);
  };
  const auto defined = [](const std::string& name) { return Json{{"$ref", "#/$defs/" + name}}; };
  Json schema;
  switch (setting.kind) {
    case Kind::mapping: return schema_of_mapping(setting, example);
    case Kind::named: return {{"type", "object"}, {"additionalProperties", setting.parts.empty() ? Json() : item()}};
    case Kind::list: return {{"type", "array"}, {"items", setting.parts.empty() ? Json() : item()}};
    case Kind::one_or_many: return {{"anyOf", {item(), {{"type", "array"}, {"minItems", 1}, {"items", item()}}}}};
    case Kind::integer:
      return {
          {"type", "integer"}, {"minimum", std::stoi(setting.allowed[0])}, {"maximum", std::stoi(setting.allowed[1])}};
    case Kind::choice:
      for (const auto& word : setting.allowed) schema["enum"].push_back(word_or_number(word));
      return schema;
    case Kind::flag: return {{"type", "boolean"}};
    case Kind::name: return defined("name");
    case Kind::pin: return defined("pin");
    case Kind::time: return defined("time");
    default: return {{"type", {"string", "number"}}};
  }
}

// Models that take the same keys share a form.
void join_models(Json& forms) {
  const auto model = "/properties/model/enum"_json_pointer;
  Json joined;
  for (const auto& form : forms) {
    auto as_last = form;
    if (!joined.empty()) as_last[model] = joined.back()[model];
    if (!joined.empty() && without(as_last, {"examples"}) == without(joined.back(), {"examples"})) {
      joined.back()[model].push_back(form[model][0]);
    } else {
      joined.push_back(form);
    }
  }
  forms = joined;
}

// One key to a line.
std::string laid_out(const Json& value, const std::string& indent, bool is_open = false) {
  if (!is_open && value.dump().find("\"properties\"") == std::string::npos) return value.dump();
  const bool is_listed = is_open || value.is_array();
  const auto inner = is_listed ? indent + "  " : indent;
  std::vector<std::string> parts;
  for (const auto& [key, part] : value.items()) {
    parts.push_back((value.is_object() ? Json(key).dump() + ": " : "") +
                    laid_out(part, inner, key == "properties" || key == "$defs"));
  }
  const std::string brackets = value.is_object() ? "{}" : "[]";
  if (!is_listed) return fmt::format("{{{}}}", fmt::join(parts, ", "));
  return fmt::format("{}\n{}{}\n{}{}", brackets[0], inner, fmt::join(parts, ",\n" + inner), indent, brackets[1]);
}

}  // namespace

std::string generate_schema() {
  Json merged;
  const auto add = [&](const std::vector<Example>& examples) {
    for (const auto& example : examples) merge(merged, schema_of(example.declared, example.file));
  };
  add(cabinet_examples());
  for (const auto& family : display_families()) {
    for (std::size_t wiring = 0; wiring < family.wirings.size(); ++wiring) add(family.examples(wiring));
  }
  join_models(merged["properties"]["displays"]["items"]["anyOf"]);

  auto schema = Json::parse(R"json({
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    "title": "sterild settings",
    "description": "For editors, and generated from the loader. `sterild --check` has the last word.",
    "$defs": {
      "pin": {"anyOf": [{"type": "integer", "minimum": 0, "maximum": 63},
                        {"type": "string", "pattern": "^([Gg][Pp][Ii][Oo])?[0-9]+$"}]},
      "time": {"type": "string", "pattern": "^ *([0-9]+([.][0-9]+)? *[A-Za-z]+ *)+$"},
      "name": {"type": ["string", "number"], "minLength": 1, "maxLength": 40}
    }
  })json");
  schema.update(merged);
  return laid_out(schema, "", true) + "\n";
}

}  // namespace sterild::settings
