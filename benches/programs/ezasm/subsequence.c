// Find the longest common subsequence of two random strings of 600 letters in a table, 300 times, and print the total.
#include <stdio.h>

enum { N = 600 };
static int a[N], b[N], table[N + 1][N + 1];
static unsigned seed = 11;

static void invent(int *letters) {
  for (int i = 0; i < N; i++) letters[i] = (seed = seed * 1664525 + 1013904223) >> 27;
}

int main(void) {
  int total = 0;
  for (int round = 0; round < 300; round++) {
    invent(a);
    invent(b);
    for (int i = 1; i <= N; i++)
      for (int j = 1; j <= N; j++) {
        if (a[i - 1] == b[j - 1]) table[i][j] = table[i - 1][j - 1] + 1;
        else table[i][j] = table[i - 1][j] >= table[i][j - 1] ? table[i - 1][j] : table[i][j - 1];
      }
    total += table[N][N];
  }
  printf("%d\n", total);
}
