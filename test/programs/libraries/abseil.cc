// Abseil's hash tables and InlinedVector.
#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>
#include <absl/container/node_hash_map.h>
#include <absl/container/node_hash_set.h>

#include <cstring>
#include <string>

#include "keep.h"

template <class T> struct Tagged : std::allocator<T> {
  template <class U> struct rebind { using other = Tagged<U>; };
  long tag = 77;
};

struct Everything {
  absl::flat_hash_map<int, int> map;
  absl::flat_hash_set<int> set;
  absl::node_hash_map<int, int> node_map;
  absl::node_hash_set<int> node_set;
  absl::InlinedVector<int, 4> vector;
};

int main() {
  absl::flat_hash_map<int, int> empty, one{{1, 91}}, three{{1, 91}, {2, 92}, {3, 93}}, thinned, cleared = three;
  for (int i = 0; i < 6000; i++) thinned[i] = -i - 1;
  for (int i = 1; i < 6000; i += 2) thinned.erase(i);
  cleared.clear();
  auto moved_from = three;
  auto moved_to = std::move(moved_from);
  absl::flat_hash_map<std::string, absl::InlinedVector<int, 4>> nested{{"only", {5}}};
  absl::flat_hash_set<int> set{3, 1, 2}, single{7}, emptied{8};
  emptied.erase(8);
  absl::node_hash_map<int, std::string> node_map{{1, "one"}};
  absl::node_hash_set<int> node_set{4, 5, 6};
  absl::InlinedVector<int, 4> no_elements, inlined{1, 2, 3, 4}, spilt{1, 2, 3, 4, 5}, shrunk = spilt;
  shrunk.erase(shrunk.begin(), shrunk.end() - 1);
  absl::InlinedVector<int, 4, Tagged<int>> stateful{6, 7};
  absl::InlinedVector<int, 4> long_vector(3000, 7);
  absl::node_hash_map<int, int> no_nodes, thinned_nodes(thinned.begin(), thinned.end());
  absl::node_hash_set<int> no_node_set;
  for (int i = 2000; i < 6000; i++) thinned_nodes.erase(i);

  alignas(Everything) char noise[sizeof(Everything)];
  std::memset(noise, 0xcd, sizeof noise);
  auto &unbuilt = *reinterpret_cast<Everything *>(noise);
  keep(empty, one, three, thinned, cleared, moved_from, moved_to, nested, set, single, emptied, node_map, node_set);
  keep(no_elements, inlined, spilt, shrunk, stateful, long_vector, no_nodes, thinned_nodes, no_node_set, unbuilt);  // @end
}
