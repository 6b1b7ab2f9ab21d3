// Solves random systems of n linear equations in floats, by Gaussian elimination with partial pivoting.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n, systems;
    scanf("%d %d", &n, &systems);
    int w = n + 1;
    float *a = malloc(n * w * sizeof *a), *x = malloc(w * sizeof *x);
    unsigned seed = 1;
    for (; systems > 0; systems--) {
        for (int i = 0; i < n * w; i++) {
            seed = seed * 69069 + 1;
            a[i] = (int)(seed >> 16) / 32768.0f - 1.0f;
        }
        for (int k = 0; k < n; k++) {
            float *top = a + k * w, *best = top, size = 0;
            for (int i = k; i < n; i++)
                if (fabsf(a[i * w + k]) > size) {
                    size = fabsf(a[i * w + k]);
                    best = a + i * w;
                }
            for (int j = k; j <= n; j++) {
                float t = top[j];
                top[j] = best[j];
                best[j] = t;
            }
            for (int i = k + 1; i < n; i++) {
                float *row = a + i * w, factor = row[k] / top[k];
                for (int j = k; j <= n; j++) row[j] -= top[j] * factor;
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            float *row = a + i * w, sum = row[n];
            for (int j = i + 1; j < n; j++) sum -= row[j] * x[j];
            x[i] = sum / row[i];
        }
        printf("10000 x0 = %d\n", (int)(x[0] * 10000.0f));
    }
    return 0;
}
