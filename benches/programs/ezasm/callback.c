// Fold an array of 1,000 numbers 200,000 times, with one of two functions that is passed by pointer.
#include <stdio.h>

static unsigned numbers[1000];

static unsigned total(unsigned so_far, unsigned number) { return so_far + number; }
static unsigned mix(unsigned so_far, unsigned number) { return (so_far ^ number) * 3; }

static unsigned fold(unsigned so_far, unsigned (*step)(unsigned, unsigned)) {
  for (int i = 0; i < 1000; i++) so_far = step(so_far, numbers[i]);
  return so_far;
}

int main(void) {
  unsigned result = 1;
  for (int i = 0; i < 1000; i++) numbers[i] = 7 * i;
  for (int round = 0; round < 200000; round++) result = fold(result, round & 1 ? total : mix);
  printf("%d\n", (int)result);
}
