// A tram goes round a ring line for a day. Things to try:
//   - expand `ring`, or open it as a graph: its stops form a cycle and share their zones;
//   - plot `demand`;
//   - right-click the gutter inside the loop, capture `tram`, and watch the timeline fill.
#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

enum class Mood { Quiet, Busy };

struct Zone {
  std::string name;
  double fare;
};

struct Stop {
  std::string name;
  Zone *zone;
  Stop *next;
};

struct Tram {
  Stop *at;
  int riders;
  double takings;
  Mood mood;
};

// How many people wait at a stop at this hour: there are two rush hours.
double waiting(double hour) {
  double morning = std::exp(-std::pow(hour - 8, 2) / 3);
  double evening = std::exp(-std::pow(hour - 17.5, 2) / 5);
  return std::round(20 + 400 * morning + 320 * evening) / 10;
}

// Half the riders leave, the others get on, and the tram moves to the next stop.
void serve(Tram &tram, int boarding) {
  tram.riders = tram.riders / 2 + boarding;
  tram.takings += boarding * tram.at->zone->fare;
  tram.mood = tram.riders > 20 ? Mood::Busy : Mood::Quiet;
  tram.at = tram.at->next;
}

int main() {
  Zone *centre = new Zone{"Centre", 2.5};
  Zone *coast = new Zone{"Coast", 1.75};
  Stop *pier = new Stop{"Pier", coast, nullptr};
  Stop *ring = pier;
  ring = new Stop{"Dunes", coast, ring};
  ring = new Stop{"Museum", centre, ring};
  ring = new Stop{"Market", centre, ring};
  pier->next = ring;

  std::vector<double> demand;
  for (int quarter = 0; quarter < 96; quarter++) {
    demand.push_back(waiting(quarter / 4.0));
  }

  Tram tram{ring, 0, 0, Mood::Quiet};
  std::map<std::string, int> boarded;
  std::printf("The tram leaves %s.\n", ring->name.c_str());

  for (int hour = 5; hour < 24; hour++) {
    std::string stop = tram.at->name;
    int boarding = demand[hour * 4];
    boarded[stop] += boarding;
    serve(tram, boarding);  // Start here.
    std::printf("%02d:00  %-7s %3d\n", hour, stop.c_str(), tram.riders);
  }

  std::printf("Takings: %.2f\n", tram.takings);
  return 0;
}
