/* An atomic that goes wrong as its parameter `how` says, and a driver that tells what it is asked. */
#include "cdpp_plugin.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void say(const char *text) {
    if (write(2, text, strlen(text)) < 0) _exit(99);
}

static void go_wrong(const char *how) {
    if (!strcmp(how, "segv")) raise(SIGSEGV);
    if (!strcmp(how, "abort")) abort();
    if (!strcmp(how, "exit")) exit(0);
    if (!strcmp(how, "hang")) {
        fclose(fopen("hanging", "w"));
        for (;;) pause();
    }
}

static void *create(cdpp_call *call, const void *data) {
    call->host->add_input(call, "in");
    return strdup(call->host->parameter(call, NULL, "how"));
}
static cdpp_time never(void *self, cdpp_call *call) { return CDPP_INFINITY; }
static void nothing(void *self, cdpp_call *call) {}
static void external(void *self, cdpp_call *call, cdpp_time elapsed, const cdpp_message *inputs,
                     size_t count) {
    if (inputs[0].numbers[0] < 0.02) go_wrong(self);
}

static int polls;

static void *open_probe(cdpp_call *call, const cdpp_driver_setup *setup) {
    fprintf(stderr, "open %s %u %s %s %s\n", setup->device, setup->baud, setup->inputs[0],
            setup->outputs[1], call->host->parameter(call, NULL, "greeting"));
    return strdup(call->host->parameter(call, NULL, "how"));
}

/* The front right is blocked at the third poll, and there is no other event. */
static void read_probe(void *self, cdpp_call *call, cdpp_port input) {
    if (input != 0 || ++polls != 3) return;
    if (!strcmp(self, "fail")) call->host->fail(call, "no power");
    go_wrong(self);
    call->host->send(call, input, strcmp(self, "infinite") ? 0.01 : strtod("inf", NULL));
}

static void write_probe(void *self, cdpp_call *call, const cdpp_message *output) {
    if (output->port != 0) return;
    fprintf(stderr, "motor %g\n", output->numbers[0]);
    if (output->numbers[0] == 2) raise(SIGTERM);
}

static void close_probe(void *self, cdpp_call *call) { say("close\n"); }
/* It takes more stack than a thread's signal handlers get by default. */
static void halt_probe(void) {
    char text[1 << 16];
    say(strcpy(text, "halt\n"));
}

CDPP_PLUGIN(call) {
    cdpp_atomic_type hazard = {.size = sizeof hazard, .name = "hazard", .create = create,
                               .time_advance = never, .output = nothing, .internal = nothing,
                               .external = external};
    cdpp_driver_type probe = {sizeof probe, "Probe", open_probe, read_probe, write_probe,
                              close_probe, halt_probe};
    call->host->add_atomic(call, &hazard);
    call->host->add_driver(call, &probe);
}
