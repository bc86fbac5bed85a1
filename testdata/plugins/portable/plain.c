#include <stdlib.h>

#include "plain.h"

int minus_one_as_char(void) {
    char letter = -1;
    return letter;
}

int rand_is_within_its_maximum(void) {
    uint within = 1, draws;
    for (draws = 0; draws < 10; ++draws) within &= rand() <= RAND_MAX;
    return within;
}

double next_of_drand48(void) { return drand48(); }
