/* An example plugin in C: passes a value on once it has been steady for a while.
 *
 *     cdpp run -m debounce.ma -e debounce.ev --plugin debounce.c
 */
#include <stdlib.h>

#include "cdpp_plugin.h"

typedef struct debounce {
    cdpp_port out;
    cdpp_time settle;
    cdpp_time remaining;
    double value;
} debounce;

static void *create(cdpp_call *call, const void *data) {
    (void)data;
    debounce *self = calloc(1, sizeof *self);
    if (!self) {
        call->host->fail(call, "there is no memory");
        return NULL;
    }
    call->host->add_input(call, "in");
    self->out = call->host->add_output(call, "out");
    self->settle = 20 * CDPP_MILLISECOND;
    call->host->time_parameter(call, "settle", &self->settle);
    self->remaining = CDPP_INFINITY;
    return self;
}

static cdpp_time time_advance(void *state, cdpp_call *call) {
    (void)call;
    return ((const debounce *)state)->remaining;
}

static void output(void *state, cdpp_call *call) {
    const debounce *self = state;
    call->host->send(call, self->out, self->value);
}

static void internal(void *state, cdpp_call *call) {
    (void)call;
    ((debounce *)state)->remaining = CDPP_INFINITY;
}

static void external(void *state, cdpp_call *call, cdpp_time elapsed, const cdpp_message *inputs,
                     size_t count) {
    (void)elapsed;
    debounce *self = state;
    const cdpp_message *last = &inputs[count - 1];
    if (last->is_tuple) {
        call->host->fail(call, "it takes numbers, but a tuple arrived");
        return;
    }
    self->value = last->numbers[0];
    self->remaining = self->settle;
}

static void destroy(void *state, cdpp_call *call) {
    (void)call;
    free(state);
}

CDPP_PLUGIN(call) {
    const cdpp_atomic_type type = {
        .size = sizeof type,
        .name = "debounce",
        .create = create,
        .time_advance = time_advance,
        .output = output,
        .internal = internal,
        .external = external,
        .destroy = destroy,
    };
    call->host->add_atomic(call, &type);
}
