#include <stdio.h>

static int flags[1900];

int main(void) {
  int found = 0;
  for (int round = 0; round < 100000; round++) {
    for (int i = 2; i < 1900; i++) flags[i] = 1;
    for (int i = 2; i < 1900; i++) {
      if (!flags[i]) continue;
      found++;
      for (int j = i + i; j < 1900; j += i) flags[j] = 0;
    }
  }
  printf("%d\n", found);
}
