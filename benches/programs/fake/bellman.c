// Reads a directed graph, and then for each start in the input prints the sum of the shortest distances, by Bellman-Ford.
#include <stdio.h>

#define FAR 1000000000
static struct { long from, to, weight; } edges[300];
static long dist[100];

int main(void) {
    long n, m, start;
    scanf("%ld %ld", &n, &m);
    for (long e = 0; e < m; e++) scanf("%ld %ld %ld", &edges[e].from, &edges[e].to, &edges[e].weight);
    while (scanf("%ld", &start) == 1) {
        for (long i = 0; i < n; i++) dist[i] = FAR;
        dist[start] = 0;
        for (long pass = 1; pass < n; pass++)
            for (long e = 0; e < m; e++) {
                long d = dist[edges[e].from] + edges[e].weight;
                if (d < dist[edges[e].to]) dist[edges[e].to] = d;
            }
        long sum = 0;
        for (long i = 0; i < n; i++)
            if (dist[i] != FAR) sum += dist[i];
        printf("$ [ 9 ] %ld\n", sum);
    }
    return 0;
}
