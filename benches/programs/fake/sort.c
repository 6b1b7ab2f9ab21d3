#include <stdio.h>

static long a[1000];

int main(void) {
  unsigned long seed = 1;
  long checksum = 0;
  for (int round = 0; round < 2000; round++) {
    for (int i = 0; i < 1000; i++) {
      seed = seed * 6364136223846793005 + 1442695040888963407;
      a[i] = (long)seed / 4294967296;
    }
    for (int i = 1; i < 1000; i++) {
      long value = a[i];
      int j = i;
      for (; j > 0 && a[j - 1] > value; j--) a[j] = a[j - 1];
      a[j] = value;
    }
    checksum += a[500];
  }
  printf("$ [ 2 ] %ld\n", checksum);
}
