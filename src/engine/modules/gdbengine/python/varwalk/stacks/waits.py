"""Who waits for what in one process, and who holds it."""
from __future__ import annotations

from typing import Any, NamedTuple

import gdb

from .callers import Caller
from .futexes import futex_wait, read_number, register
from .glibc import Lock, is_parked, lock_of, tid_of
from .inheritance import contended_mutexes
from .lock_names import name_at


class _Wait(NamedTuple):
    lock: Lock
    timed: bool


class Waits:
    def __init__(self) -> None:
        self.waits: dict[int, _Wait] = {}
        self.parked: list[int] = []
        # For each thread, its `pthread_t` and the kernel id that GDB sees.
        self.identities: dict[int, tuple[int, int]] = {}

    def add(self, thread: gdb.InferiorThread, caller: Caller) -> None:
        """Takes the selected thread."""
        frame = gdb.newest_frame()
        self.identities[thread.global_num] = (register(frame, "fs_base"), thread.ptid[1] or thread.ptid[0])
        wait = None if caller.is_sleep else futex_wait(frame)
        if wait is None:
            return
        if is_parked(wait, caller):
            self.parked.append(thread.global_num)
            return
        lock = lock_of(wait, caller) if caller.is_glibc else Lock(caller.function or "futex", wait.address)
        # If the word has changed, the thread goes on as soon as the program does.
        if lock.owner_tid or wait.expected is None or read_number(wait.address, 4) in (wait.expected, None):
            self.waits[thread.global_num] = _Wait(lock, wait.timed)

    def _threads_by_tid(self) -> dict[int, int | None]:
        """By the id that each writes into the locks it takes. None where raw clones share one."""
        threads: dict[int, int | None] = {}
        for number, (handle, seen) in self.identities.items():
            tid = tid_of(handle) or seen
            threads[tid] = None if tid in threads else number
        return threads

    def _find_forgotten_mutex(self, parked: int, threads: dict[int, int | None]) -> Lock | None:
        """The kernel has marked it as waited for, and its owner waits, at some remove, for the parked thread.

        A mutex that a thread locks twice gets no mark, and so is not found.
        """
        chain = {parked}
        while True:
            more = {
                number
                for number, wait in self.waits.items()
                if wait.lock.kind == "mutex" and threads.get(wait.lock.owner_tid or 0) in chain
            }
            if more <= chain:
                break
            chain |= more
        explained = {wait.lock.address for wait in self.waits.values()}
        marked = contended_mutexes([tid for tid, number in threads.items() if number in chain])
        unexplained = [lock for lock in marked if lock.address not in explained]
        return unexplained[0] if len(unexplained) == 1 else None

    def described(self, warnings: list[str]) -> list[dict[str, Any]]:
        """A thread of this process must still be selected."""
        has_owners = self.parked or any(wait.lock.owner_tid for wait in self.waits.values())
        threads = self._threads_by_tid() if has_owners else {}
        for number in self.parked:
            mutex = self._find_forgotten_mutex(number, threads)
            if mutex is not None:
                self.waits[number] = _Wait(mutex, False)
            else:
                warnings.append(
                    f"Thread {number} will never get a priority-inheriting mutex: it is in a deadlock, "
                    "or the owner has ended. Which mutex could not be found out."
                )
        names = {address: name_at(address) for address in {wait.lock.address for wait in self.waits.values()}}
        described = []
        for number, (lock, timed) in sorted(self.waits.items()):
            wait = {
                "threadId": number,
                "kind": lock.kind,
                "lock": hex(lock.address),
                "name": names[lock.address],
                "owner": threads.get(lock.owner_tid or 0),
                "ownerTid": None if lock.owner_tid in threads else lock.owner_tid,
                "timed": timed,
            }
            described.append({key: value for key, value in wait.items() if value is not None})
        return described
