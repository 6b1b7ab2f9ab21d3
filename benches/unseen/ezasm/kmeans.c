// Groups 20000 points of the plane into k clusters by the k-means method, in floats, and prints the centres.
#include <stdio.h>
#include <stdlib.h>

#define N 20000
struct point { float x, y; };
struct cluster { struct point centre; float sum_x, sum_y; int count; };
static struct point points[N];

static float distance(const struct point *a, const struct point *b) {
    float dx = a->x - b->x, dy = a->y - b->y;
    return dx * dx + dy * dy;
}

int main(void) {
    int k, rounds;
    scanf("%d %d", &k, &rounds);
    struct cluster *first = calloc(k, sizeof *first), *end = first + k, *c;
    unsigned seed = 31337;
    for (int i = 0; i < N; i++) {
        seed = seed * 22695477 + 1;
        points[i].x = (int)(seed >> 18) / 100.0f;
        seed = seed * 22695477 + 1;
        points[i].y = (int)(seed >> 18) / 100.0f;
    }
    for (int i = 0; i < k; i++) first[i].centre = points[i];
    for (; rounds > 0; rounds--) {
        for (c = first; c < end; c++) c->sum_x = c->sum_y = 0, c->count = 0;
        for (struct point *p = points; p < points + N; p++) {
            struct cluster *nearest = first;
            float best = 1000000.0f;
            for (c = first; c < end; c++) {
                float d = distance(p, &c->centre);
                if (d < best) best = d, nearest = c;
            }
            nearest->sum_x += p->x;
            nearest->sum_y += p->y;
            nearest->count++;
        }
        for (c = first; c < end; c++)
            if (c->count) {
                c->centre.x = c->sum_x / c->count;
                c->centre.y = c->sum_y / c->count;
            }
    }
    for (c = first; c < end; c++)
        printf("%d %d %d\n", (int)(c->centre.x * 100.0f), (int)(c->centre.y * 100.0f), c->count);
    return 0;
}
