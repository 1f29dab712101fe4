// Throws twice, and then deadlocks among many idle threads.
#include <condition_variable>
#include <cstdio>
#include <memory>
#include <mutex>
#include <pthread.h>
#include <stdexcept>
#include <string>
#include <thread>

namespace savings_and_loans {
template <typename Amount> struct Counter {
  int deposit(std::string owner, Amount amount) {
    return amount;  // @deposit
  }
};
}

std::mutex ledger, vault, desk;
std::condition_variable bell;
pthread_barrier_t both;
int auditors;

void audit() {
  std::unique_lock<std::mutex> lock(desk);
  auditors++;
  for (;;) bell.wait(lock);  // @audit
}

void transfer(std::mutex *first, std::mutex *second) {
  std::lock_guard<std::mutex> one(*first);
  pthread_barrier_wait(&both);
  std::lock_guard<std::mutex> two(*second);  // @transfer
}

void refund() { transfer(&vault, &ledger); }

int main() {
  auto counter = std::make_unique<savings_and_loans::Counter<int>>();
  counter->deposit("kim", 5);  // @call
  try { throw 4; } catch (int) {}
  try { throw std::overflow_error("the till is full"); } catch (...) {}  // @throw

  pthread_barrier_init(&both, nullptr, 2);
  for (int at = 0; at < 18; at++) std::thread(audit).detach();
  std::thread(refund).detach();
  std::thread pay(transfer, &ledger, &vault);
  std::puts("open");
  pay.join();
}
