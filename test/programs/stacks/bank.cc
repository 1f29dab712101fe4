// Two transfers that lock the same two accounts in opposite orders, and three auditors behind them.
#include <atomic>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

struct Account {
  std::string owner;
  long balance;
  std::mutex guard;
};

Account alice{"alice", 100}, bob{"bob", 250};
std::atomic<int> holding;

void transfer(Account &from, Account &to, long amount) {
  std::lock_guard<std::mutex> first(from.guard);
  for (holding++; holding < 2;) std::this_thread::yield();
  std::lock_guard<std::mutex> second(to.guard); // @second
  from.balance -= amount;
  to.balance += amount;
}

void audit() {
  while (holding < 2) std::this_thread::yield();
  std::lock_guard<std::mutex> lock(alice.guard); // @audit
}

int main() {
  std::vector<std::thread> threads;
  threads.emplace_back([] { transfer(alice, bob, 30); });
  threads.emplace_back([] { transfer(bob, alice, 45); });
  for (int i = 0; i < 3; i++) threads.emplace_back(audit);
  for (auto &thread : threads) thread.join();
}
