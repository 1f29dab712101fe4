// Boost's containers and wrappers. Stop in ready.
#include <boost/array.hpp>
#include <boost/circular_buffer.hpp>
#include <boost/container/deque.hpp>
#include <boost/container/flat_map.hpp>
#include <boost/container/flat_set.hpp>
#include <boost/container/list.hpp>
#include <boost/container/map.hpp>
#include <boost/container/set.hpp>
#include <boost/container/slist.hpp>
#include <boost/container/small_vector.hpp>
#include <boost/container/stable_vector.hpp>
#include <boost/container/static_vector.hpp>
#include <boost/container/string.hpp>
#include <boost/container/vector.hpp>
#include <boost/intrusive_ptr.hpp>
#include <boost/optional.hpp>
#include <boost/scoped_array.hpp>
#include <boost/scoped_ptr.hpp>
#include <boost/shared_array.hpp>
#include <boost/shared_ptr.hpp>
#include <boost/unordered_map.hpp>
#include <boost/unordered_set.hpp>
#include <boost/weak_ptr.hpp>
#include <cstring>
#include <string>
namespace bc = boost::container;

// With Clang, GDB does not learn of its alignment.
struct Aligned { alignas(16) int n; };
struct Counted { int n; };
void intrusive_ptr_add_ref(Counted *) {}
void intrusive_ptr_release(Counted *) {}

bc::vector<int> vector{1, 2, 3}, noVector;
bc::small_vector<int, 2> inPlace{1}, spilled{1, 2, 3};
bc::static_vector<int, 4> fixed{4, 5};
bc::stable_vector<int> stable{1, 2, 3}, noStable;
bc::deque<int> deque, noDeque;
bc::list<int> list{1, 2, 3}, noList;
bc::slist<int> singly{4, 5};
bc::map<int, int> map, noMap;
bc::multiset<int> multiset{2, 1, 2};
bc::flat_map<int, int> flatMap{{2, 20}, {1, 10}};
bc::flat_set<int> flatSet{2, 1};
bc::string shortText = "elm", longText = "a text that is too long to lie inside", noText;
boost::array<int, 2> array{{6, 7}};
boost::unordered_map<int, int> hashed, noHashed;
boost::unordered_multiset<int> hashedSet{3, 3};
boost::circular_buffer<int> wrapped(3), noRing;
boost::optional<int> some = 61, none;
boost::optional<std::string> someText = std::string("oak"), noneText;
int referent = 4;
boost::optional<int &> someReference = referent;
boost::shared_ptr<int> shared(new int(71)), noShared;
boost::weak_ptr<int> weak = shared, expired;
boost::scoped_ptr<int> scoped(new int(8));
boost::intrusive_ptr<Counted> intrusive(new Counted{9});

bc::vector<int> longVector(3000, 7);
bc::small_vector<int, 2> noSmall, shrunk{1, 2, 3};
bc::static_vector<int, 4> noFixed, full{1, 2, 3, 4};
bc::stable_vector<int> longStable(3000, 7), emptiedStable{1};
bc::deque<int> drained;
bc::list<int> longList(3000, 7);
bc::slist<int> noSingly, cutSingly{1, 2, 3};
bc::slist<Aligned> alignedSingly{{1}, {2}};
bc::stable_vector<Aligned> alignedStable{{3}};
bc::map<int, Aligned> alignedMap{{4, {5}}};
bc::set<int> set, noSet;
bc::multimap<char, double> multimap{{'b', 0.5}, {'a', 1.5}, {'a', 1.5}};
bc::flat_map<int, int> noFlatMap, longFlatMap;
bc::flat_multiset<int> flatMultiset{2, 1, 2, 3};
bc::string cutText = longText, hugeText(3000, 'x'), fullText(sizeof(bc::string) - 2, 'f');
bc::wstring wideText = L"wide 世界", shortWide = L"世";
boost::unordered_set<int> noHashedSet, emptiedSet{1};
boost::unordered_multimap<char, double> hashedMultimap{{'a', 1.5}, {'a', 1.5}};
boost::circular_buffer<int> longRing(1000), cutRing(4);
boost::optional<int> reset = 1;
boost::scoped_array<int> scopedArray(new int[2]{3, 4});
boost::shared_array<int> sharedArray(new int[2]{5, 6});

alignas(16) unsigned char garbage[128];
auto &wildVector = *(bc::vector<int> *)garbage;
auto &wildDeque = *(bc::deque<int> *)garbage;
auto &wildList = *(bc::list<int> *)garbage;
auto &wildMap = *(bc::map<int, int> *)garbage;
auto &wildHashed = *(boost::unordered_map<int, int> *)garbage;
auto &wildRing = *(boost::circular_buffer<int> *)garbage;
auto &wildOptional = *(boost::optional<int> *)garbage;
auto &wildSmall = *(bc::small_vector<int, 2> *)garbage;
auto &wildFixed = *(bc::static_vector<int, 4> *)garbage;
auto &wildStable = *(bc::stable_vector<int> *)garbage;
auto &wildSingly = *(bc::slist<int> *)garbage;
auto &wildSet = *(bc::set<int> *)garbage;
auto &wildFlatMap = *(bc::flat_map<int, int> *)garbage;
auto &wildFlatSet = *(bc::flat_set<int> *)garbage;
auto &wildText = *(bc::string *)garbage;
auto &wildHashedSet = *(boost::unordered_set<int> *)garbage;

extern "C" __attribute__((noinline)) void ready() { asm volatile("" : : : "memory"); }

int main() {
  memset(garbage, 0xa5, sizeof garbage);
  vector.erase(vector.begin());
  stable.erase(stable.begin() + 1);
  list.remove(2);
  for (int i = 1; i <= 5; i++) wrapped.push_back(i);
  for (int i = 0; i < 3000; i++) map[i] = hashed[i] = 2 * i;
  for (int i = 1000; i < 3000; i++) map.erase(i), hashed.erase(i);
  for (int i = 0; i < 500; i++) deque.push_back(500 + i), deque.push_front(499 - i);
  expired = boost::shared_ptr<int>(new int(1));
  shrunk.erase(shrunk.begin(), shrunk.end() - 1), emptiedStable.clear(), cutSingly.remove(2), flatMultiset.erase(3);
  for (int i = 0; i < 2500; i++) drained.push_back(i), longRing.push_back(i), set.insert(i), longFlatMap[i] = 2 * i;
  for (int i = 1000; i < 2500; i++) set.erase(i), longFlatMap.erase(i);
  drained.erase(drained.begin(), drained.end() - 2);
  for (int i = 1; i <= 6; i++) cutRing.push_back(i);
  cutRing.erase(cutRing.begin() + 1);
  cutText.erase(6), emptiedSet.erase(1), reset.reset();
  ready();
}
