#include <stdio.h>

static int gcd(int a, int b) {
  do {
    int rest = a % b;
    a = b;
    b = rest;
  } while (b);
  return a;
}

int main(void) {
  int sum = 0;
  for (int a = 1; a < 3000; a++)
    for (int b = 1; b < 3000; b++) sum += gcd(a, b);
  printf("%d\n", sum);
}
