// Sorts n pseudo-random numbers by recursive merge sort, for several rounds, and prints the median and a checksum.
#include <stdio.h>
#include <stdlib.h>

static int *a, *scratch;

static void merge(int low, int mid, int high) {
    int i = low, j = mid;
    for (int k = low; k < high; k++) {
        if (i < mid && (j >= high || a[i] <= a[j])) scratch[k] = a[i++];
        else scratch[k] = a[j++];
    }
    for (int k = low; k < high; k++) a[k] = scratch[k];
}

static void sort(int low, int high) {
    if (high - low < 2) return;
    int mid = (low + high) / 2;
    sort(low, mid);
    sort(mid, high);
    merge(low, mid, high);
}

int main(void) {
    int n, rounds;
    unsigned seed;
    scanf("%d %d %u", &n, &rounds, &seed);
    a = malloc(n * sizeof *a);
    scratch = malloc(n * sizeof *scratch);
    for (; rounds > 0; rounds--) {
        for (int i = 0; i < n; i++) {
            seed = seed * 1103515245 + 12345;
            a[i] = seed >> 12;
        }
        sort(0, n);
        unsigned sum = 0;
        for (int i = 0; i < n; i++) sum = sum * 31 + a[i];
        printf("%d %d\n", a[n / 2], (int)sum);
    }
    return 0;
}
