// Step a record of two numbers 100,000,000 times.
#include <stdio.h>

struct pair {
  unsigned first, second;
};

static void advance(struct pair *pair, unsigned number) {
  *pair = (struct pair){pair->second, (pair->first ^ number) + pair->second};
}

int main(void) {
  struct pair pair = {1, 2};
  for (int i = 0; i < 100000000; i++) advance(&pair, i);
  printf("%d\n", (int)(pair.first + pair.second));
}
