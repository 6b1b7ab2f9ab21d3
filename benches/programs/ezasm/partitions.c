// Count the partitions of 90 recursively.
#include <stdio.h>

static int count(int total, int largest) {
  if (total == 0 || largest == 1) return 1;
  int ways = count(total, largest - 1);
  return total < largest ? ways : ways + count(total - largest, largest);
}

int main(void) { printf("%d\n", count(90, 90)); }
