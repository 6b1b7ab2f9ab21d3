// Merge sort 100,000 pseudo-random numbers, 30 times, and print a checksum.
#include <stdio.h>

enum { N = 100000 };
static int a[N], scratch[N];

static void merge(int low, int middle, int high) {
  for (int i = low, j = middle, k = low; k < high; k++) {
    if (i < middle && (j >= high || a[i] <= a[j])) scratch[k] = a[i++];
    else scratch[k] = a[j++];
  }
  for (int k = low; k < high; k++) a[k] = scratch[k];
}

static void sort(int low, int high) {
  if (high - low < 2) return;
  int middle = (low + high) / 2;
  sort(low, middle);
  sort(middle, high);
  merge(low, middle, high);
}

int main(void) {
  unsigned seed = 7, checksum = 0;
  for (int round = 0; round < 30; round++) {
    for (int i = 0; i < N; i++) a[i] = (seed = seed * 1664525 + 1013904223) >> 8;
    sort(0, N);
    checksum += a[N / 2];
  }
  printf("%d\n", (int)checksum);
}
