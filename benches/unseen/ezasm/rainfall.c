// Reads daily rainfall. For each rate of evaporation, finds the total kept, and the wettest and driest 30 days by prefix sums.
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n, highest;
    scanf("%d", &n);
    int *rain = calloc(n, sizeof(int)), *kept = calloc(n, sizeof(int)), *sums = calloc(n + 1, sizeof(int));
    for (int i = 0; i < n; i++) scanf("%d", &rain[i]);
    scanf("%d", &highest);
    for (int rate = 0; rate <= highest; rate++) {
        for (int i = 0; i < n; i++) {
            int left = rain[i] - rate;
            kept[i] = left < 0 ? 0 : left;
        }
        int total = 0;
        for (int i = 0; i < n; i++) {
            total += kept[i];
            sums[i + 1] = total;
        }
        int wettest = 0, driest = INT_MAX;
        for (int i = 30; i <= n; i++) {
            int month = sums[i] - sums[i - 30];
            if (month > wettest) wettest = month;
            if (month < driest) driest = month;
        }
        printf("%d: total %d, wettest %d, driest %d\n", rate, total, wettest, driest);
    }
    return 0;
}
