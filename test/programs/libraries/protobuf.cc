// A Protocol Buffers message. protoc makes the included file from person.proto.
#include "person.pb.cc"

#include <google/protobuf/text_format.h>

#include <cstring>

#include "keep.h"

using Scores = google::protobuf::Map<int32_t, int32_t>;

/** Adds keys for as long as they fall into the first of 64 buckets or its neighbour, which then become a tree. */
void collide(Scores &map, std::vector<int> &keys) {
  for (int i = 0; i < 24; i++) map[i] = -i;
  for (int key = 24; map.size() < 45; key++) {
    if (map.elements_.BucketNumber(key) < 2) map[key] = -key;
  }
  if (!map.elements_.TableEntryIsTree(0)) abort();
  for (const auto &entry : map) keys.push_back(entry.first);
}

int main() {
  Person empty, person, large, erased;
  person.set_name("Ada");
  person.set_photo(std::string("a\0b", 3));
  person.add_numbers(111);
  person.add_numbers(112);
  person.add_weights(0.5);
  person.add_tags("first");
  person.add_tags("a tag that is too long to lie in the string");
  person.add_friends()->set_name("Charles");
  (*person.mutable_scores())[1] = 10;
  (*person.mutable_labels())["tree"] = "elm";
  (*person.mutable_children())[-5].set_name("Byron");
  for (int i = 0; i < 6000; i++) (*large.mutable_scores())[i] = -i - 1;
  for (int i = 1; i < 6000; i += 2) large.mutable_scores()->erase(i);
  for (int i = 0; i < 3000; i++) large.add_numbers(i), large.add_tags(std::to_string(i));
  // Removed strings and messages stay allocated, to be used again.
  erased = person;
  erased.clear_name();
  erased.mutable_numbers()->RemoveLast();
  erased.mutable_tags()->RemoveLast();
  erased.clear_friends();
  erased.mutable_scores()->erase(1);
  erased.clear_labels();
  google::protobuf::Arena arena;
  auto &on_arena = *google::protobuf::Arena::CreateMessage<Person>(&arena);
  on_arena.CopyFrom(person);
  Scores collided;
  std::vector<int> collided_keys;
  collide(collided, collided_keys);

  // Text is parsed by reflection, which leaves the maps themselves as they were until they are next asked for.
  Person parsed = person;
  const char *text = "scores {key: 2 value: 20} labels {key: 'bush' value: 'box'} children {key: 3 value {name: 'Anne'}}";
  google::protobuf::TextFormat::ParseFromString(text, &parsed);
  Person asked;
  google::protobuf::TextFormat::ParseFromString(text, &asked);
  asked.scores();

  alignas(Person) char noise[sizeof(Person)];
  std::memset(noise, 0x5d, sizeof noise);
  auto &unbuilt = *reinterpret_cast<Person *>(noise);
  // It claims more entries from reflection than it has.
  Person miscounted;
  google::protobuf::TextFormat::ParseFromString(text, &miscounted);
  reinterpret_cast<int *>(miscounted._impl_.scores_.repeated_field_)[2] = 5000;
  keep(miscounted, empty, person, large, erased, on_arena, collided, collided_keys, parsed, asked, unbuilt);  // @end
}
