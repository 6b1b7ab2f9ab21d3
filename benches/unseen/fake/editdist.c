// Prints the edit distance from a sequence read from the input to each of many random ones of the same length.
#include <stdio.h>

static long a[221], b[221], row[221];

int main(void) {
    long n, trials, seed = 1;
    scanf("%ld", &n);
    for (long i = 1; i <= n; i++) scanf("%ld", &a[i]);
    scanf("%ld", &trials);
    for (; trials > 0; trials--) {
        for (long i = 1; i <= n; i++) {
            seed = seed * 48271 % 2147483647;
            b[i] = seed / 536870912;
        }
        for (long j = 0; j <= n; j++) row[j] = j;
        for (long i = 1; i <= n; i++) {
            long diagonal = row[0];
            row[0] = i;
            for (long j = 1; j <= n; j++) {
                long best = diagonal;
                if (a[i] != b[j]) best++;
                if (row[j] + 1 < best) best = row[j] + 1;
                if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
                diagonal = row[j];
                row[j] = best;
            }
        }
        printf("$ [ 6 ] %ld\n", row[n]);
    }
    return 0;
}
