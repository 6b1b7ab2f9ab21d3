// Heapsort 1,000 pseudo-random numbers, 5,000 times, and print a checksum.
#include <stdio.h>

static int a[1001];

static void sift(int at, int size) {
  for (int child; (child = 2 * at) <= size; at = child) {
    int larger = a[child];
    if (child < size && larger < a[child + 1]) larger = a[++child];
    if (a[at] >= larger) return;
    a[child] = a[at];
    a[at] = larger;
  }
}

int main(void) {
  unsigned seed = 0, checksum = 0;
  for (int round = 0; round < 5000; round++) {
    for (int i = 1000; i; i--) a[i] = (int)(seed = seed * 1103515245 + 12345) >> 12;
    for (int i = 500; i; i--) sift(i, 1000);
    for (int size = 1000; size;) {
      int top = a[1];
      a[1] = a[size];
      a[size--] = top;
      sift(1, size);
    }
    checksum += a[500];
  }
  printf("%d\n", (int)checksum);
}
