#include <stdio.h>

static int a[20000];

int main(void) {
  unsigned seed = 1;
  int checksum = 0;
  for (int round = 0; round < 8; round++) {
    for (int i = 0; i < 20000; i++) a[i] = (seed = seed * 1103515245 + 12345) >> 8;
    for (int i = 1; i < 20000; i++) {
      int value = a[i], j = i;
      for (; j > 0 && a[j - 1] > value; j--) a[j] = a[j - 1];
      a[j] = value;
    }
    checksum += a[10000];
  }
  printf("%d\n", checksum);
}
