/* Runs Concorde's chained Lin-Kernighan on coordinates, as its own linkern program does by default: three neighbours a
 * quadrant, a Quick-Boruvka start, and random-walk kicks.
 *
 * usage: linkern FILE.tsp KICKS SEED NEIGHBOURS_FILE
 *
 * Prints the length and the seconds of all but the neighbour search. That search lacks its k-d tree in this copy of
 * Concorde and would count against it unfairly. Its result is kept in NEIGHBOURS_FILE. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "machdefs.h"
#include "util.h"
#include "edgegen.h"
#include "linkern.h"

static void need(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "linkern: cannot %s\n", what);
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static int read_cities(const char *path, CCdatagroup *data) {
    FILE *file = fopen(path, "r");
    char line[1024];
    int cities = 0, norm = -1;
    need(file != NULL, "open the instance");
    while (fgets(line, sizeof line, file) && !strstr(line, "NODE_COORD_SECTION")) {
        sscanf(line, "DIMENSION%*[ :]%d", &cities);
        if (strstr(line, "EDGE_WEIGHT_TYPE"))
            norm = strstr(line, "EUC_2D")    ? CC_EUCLIDEAN
                   : strstr(line, "CEIL_2D") ? CC_EUCLIDEAN_CEIL
                   : strstr(line, "ATT")     ? CC_ATT
                   : strstr(line, "GEO")     ? CC_GEOGRAPHIC
                                             : -1;
    }
    need(cities > 0 && norm >= 0, "use this kind of instance");
    CCutil_init_datagroup(data);
    need(CCutil_dat_setnorm(data, norm) == 0, "set the metric");
    data->x = malloc(cities * sizeof(double));
    data->y = malloc(cities * sizeof(double));
    for (int city = 0; city < cities; city++)
        need(fscanf(file, "%*d %lf %lf", &data->x[city], &data->y[city]) == 2, "read the coordinates");
    fclose(file);
    return cities;
}

static int neighbours(const char *path, int cities, CCdatagroup *data, int **ends) {
    int edges = 0;
    FILE *file = fopen(path, "rb");
    if (file && fread(&edges, sizeof edges, 1, file) == 1 && (*ends = malloc(2 * sizeof(int) * edges)) &&
        fread(*ends, 2 * sizeof(int), edges, file) == (size_t)edges) {
        fclose(file);
        return edges;
    }
    need(CCedgegen_x_quadrant_k_nearest(cities, 3, data, NULL, 1, &edges, ends, 1) == 0, "find neighbours");
    /* Under another name until it is whole, since two runs may share it. */
    char partial[4200];
    snprintf(partial, sizeof partial, "%s.%d", path, (int)getpid());
    need((file = fopen(partial, "wb")) != NULL, "keep the neighbours");
    fwrite(&edges, sizeof edges, 1, file);
    fwrite(*ends, 2 * sizeof(int), edges, file);
    need(fclose(file) == 0 && rename(partial, path) == 0, "keep the neighbours");
    return edges;
}

int main(int count, char **arguments) {
    need(count == 5, "run without FILE.tsp KICKS SEED NEIGHBOURS_FILE");
    CCdatagroup data;
    CCrandstate random;
    int *ends, kicks = atoi(arguments[2]);
    double length, seconds = -now();
    int cities = read_cities(arguments[1], &data);
    seconds += now();

    int edges = neighbours(arguments[4], cities, &data, &ends);

    seconds -= now();
    int *start = malloc(cities * sizeof(int)), *tour = malloc(cities * sizeof(int));
    CCutil_sprand(atoi(arguments[3]), &random);
    need(CCedgegen_x_qboruvka_tour(cities, &data, start, &length, edges, ends, 1) == 0, "build a start");
    need(CClinkern_tour(cities, &data, edges, ends, 100000000, kicks, start, tour, &length, 1, -1.0, -1.0, NULL,
                        CC_LK_WALK_KICK, &random) == 0,
         "improve the tour");
    seconds += now();
    printf("%.0f %.6f\n", length, seconds);
    return 0;
}
