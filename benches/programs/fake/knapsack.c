// Pack a knapsack of 900 from 100 pseudo-random items, 3,000 times, and write the total of the best values.
#include <stdio.h>

static long best[901];

int main(void) {
  long seed = 1, total = 0;
  for (long round = 0; round < 3000; round++) {
    for (long room = 0; room <= 900; room++) best[room] = 0;
    for (long item = 0; item < 100; item++) {
      seed = seed * 75 % 65537;
      long weight = seed / 1024 + 1, value = seed % 100;
      for (long room = 900; room >= weight; room--)
        if (best[room - weight] + value > best[room]) best[room] = best[room - weight] + value;
    }
    total += best[900];
  }
  printf("$ [ 2 ] %ld\n", total);
}
