// A Protocol Buffers message. protoc makes the included file from person.proto.
#include "person.pb.cc"

#include <cstring>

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
  for (int i = 0; i < 3000; i++) large.add_numbers(i), large.add_tags(std::to_string(i));
  // Removed strings and messages stay allocated, to be used again.
  erased = person;
  erased.clear_name();
  erased.mutable_numbers()->RemoveLast();
  erased.mutable_tags()->RemoveLast();
  erased.clear_friends();
  google::protobuf::Arena arena;
  auto &on_arena = *google::protobuf::Arena::CreateMessage<Person>(&arena);
  on_arena.CopyFrom(person);

  alignas(Person) char noise[sizeof(Person)];
  std::memset(noise, 0x5d, sizeof noise);
  auto &unbuilt = *reinterpret_cast<Person *>(noise);
  return unbuilt.numbers_size();  // @end
}
