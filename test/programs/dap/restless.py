"""Objects that change when they are only read."""
import collections


class Meter:
    reads = 0

    @property
    def level(self):
        self.reads += 1
        return self.reads

    def __add__(self, other):
        return self.level + other


meter = Meter()
groups = collections.defaultdict(list, known=[7])
numbers = iter([1, 2, 3])
squares = (n * n for n in range(3))
print(meter.reads, len(groups), list(numbers), list(squares))  # @report
