// Find all shortest paths in a random graph whose size is read, by Floyd and Warshall's method, and print their sum.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  int n, sum = 0;
  unsigned seed = 9;
  if (scanf("%d", &n) != 1) return 1;
  int *d = malloc(sizeof *d * n * n);
  for (int i = 0; i < n * n; i++) d[i] = (seed = seed * 1664525 + 1013904223) >> 18;
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        if (d[i * n + k] + d[k * n + j] < d[i * n + j]) d[i * n + j] = d[i * n + k] + d[k * n + j];
  for (int i = 0; i < n * n; i++) sum += d[i];
  printf("%d\n", sum);
}
