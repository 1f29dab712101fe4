// JSON for Modern C++.
#include <nlohmann/json.hpp>

#include <cstring>

#include "keep.h"

using nlohmann::json;

int main() {
  json object = {{"name", "x"}, {"list", {1, "two", nullptr}}, {"pi", 3.5}, {"inner", {{"on", true}}}};
  json null, negative = -5, huge = UINT64_MAX, text = "grün", no_members = json::object(), no_elements = json::array();
  json discarded(json::value_t::discarded), binary = json::binary({1, 2}, 42), large, deep = 7;
  for (int i = 0; i < 3000; i++) large.push_back(i + 0.5);
  for (int i = 0; i < 100; i++) deep = json::array({std::move(deep)});
  json erased = {{"kept", 1.5}, {"gone", 2}};
  erased.erase("gone");
  nlohmann::ordered_json ordered;
  ordered["z"] = 0.5;
  ordered["a"] = "last";

  alignas(json) char noise[2][sizeof(json)];
  std::memset(noise, 0xcd, sizeof noise);
  noise[1][0] = static_cast<char>(json::value_t::object);
  auto &unbuilt = *reinterpret_cast<json(*)[2]>(noise);
  keep(object, null, negative, huge, text, no_members, no_elements, discarded, binary, large, deep, erased, ordered);
  keep(unbuilt);  // @end
}
