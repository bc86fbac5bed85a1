/* The interface between cdpp and its plugins. docs/plugins.md is the guide.
 *
 * A plugin is a shared library with one CDPP_PLUGIN function, which adds atomic types and drivers.
 *
 * - Tables start with their size, and only grow at the end. cdpp takes functions beyond the size of
 *   a plugin's table as NULL; a plugin checks `host->size` before it uses a later addition.
 * - Nothing that one side allocates is freed by the other. A pointer is valid until the function
 *   that received it returns, unless said otherwise. Text is UTF-8 and ends with a zero byte.
 * - To fail, call `host->fail` and return. No exception or panic may leave a plugin.
 */
#ifndef CDPP_PLUGIN_H
#define CDPP_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#define CDPP_PLUGIN_VERSION 1u

/* Nanoseconds. */
typedef int64_t cdpp_time;
#define CDPP_MILLISECOND ((cdpp_time)1000000)
#define CDPP_SECOND (1000 * CDPP_MILLISECOND)
#define CDPP_INFINITY ((cdpp_time)(~(uint64_t)0 >> 1))

/* Ports are numbered from 0, in the order in which they are added. */
typedef uint32_t cdpp_port;

/* A value on a port. NaN is the undefined value. */
typedef struct cdpp_message {
    cdpp_port port;
    uint32_t is_tuple;
    size_t count; /* 1, unless it is a tuple */
    const double *numbers;
} cdpp_message;

/* One call from cdpp into the plugin. It is the first argument of every function of the host. */
typedef struct cdpp_call {
    const struct cdpp_host *host;
    cdpp_time now;
    const char *name;     /* of the component or the driver */
    uint32_t id;          /* of the component, as in the log */
    uint32_t is_parallel; /* whether the Parallel-DEVS kernel runs it */
} cdpp_call;

/* Flags of an atomic type. */
#define CDPP_NEEDS_PARALLEL 1u  /* it makes the parallel kernel the default */
#define CDPP_LATE_PARAMETERS 2u /* it reads parameters after `create`, so none is called unused */
#define CDPP_IN_MODEL_FOLDER 4u /* its functions run in the folder of the model file */
/* The CD++ that its code is written for, from which the old command line takes its dialect. */
#define CDPP_FOR_VERSION_2 8u
#define CDPP_FOR_VERSION_3 16u
#define CDPP_FOR_VERSION_4 32u

typedef struct cdpp_atomic_type {
    size_t size;
    const char *name;
    uint32_t flags;
    const void *data; /* passed to `create` */

    /* Adds ports and reads parameters. What it returns is `self` below, unless it failed. */
    void *(*create)(cdpp_call *call, const void *data);
    /* How long the state lasts. It is asked after `init` and after each transition. */
    cdpp_time (*time_advance)(void *self, cdpp_call *call);
    void (*output)(void *self, cdpp_call *call);
    void (*internal)(void *self, cdpp_call *call);
    /* The classic kernel gives one input; the parallel one all, by port name and then arrival. */
    void (*external)(void *self, cdpp_call *call, cdpp_time elapsed, const cdpp_message *inputs,
                     size_t count);

    /* The rest may be NULL. */
    /* By default, `internal` and then `external` with no elapsed time. */
    void (*confluent)(void *self, cdpp_call *call, const cdpp_message *inputs, size_t count);
    void (*init)(void *self, cdpp_call *call);
    /* A name for the state, or NULL. It must last until the next call with this `self`. */
    const char *(*phase)(void *self, cdpp_call *call);
    void (*destroy)(void *self, cdpp_call *call);
} cdpp_atomic_type;

/* What a driver is opened with. Its ports are indices into `inputs` and into `outputs`. */
typedef struct cdpp_driver_setup {
    size_t size;
    const char *device; /* --port, or NULL */
    uint32_t baud;      /* --baud, or 0 */
    const char *const *inputs;
    size_t input_count;
    const char *const *outputs;
    size_t output_count;
} cdpp_driver_setup;

/* Connects the top model's ports to hardware. Its calls never overlap, but may change thread. */
typedef struct cdpp_driver_type {
    size_t size;
    const char *name;

    /* Its settings are read with `host->parameter`. */
    void *(*open)(cdpp_call *call, const cdpp_driver_setup *setup);
    /* Passes the input's new value, if it has one, to `host->send`. It must not wait. */
    void (*read)(void *self, cdpp_call *call, cdpp_port input);
    void (*write)(void *self, cdpp_call *call, const cdpp_message *output);
    /* Leaves the hardware safe, and frees `self`. */
    void (*close)(void *self, cdpp_call *call);
    /* Stops the hardware when the process is dying. It runs in a signal handler. May be NULL. */
    void (*halt)(void);
} cdpp_driver_type;

/* A function that is used at the wrong moment fails the call. */
typedef struct cdpp_host {
    size_t size;

    /* Makes the call fail once it returns. The first reason counts. */
    void (*fail)(cdpp_call *call, const char *reason);

    /* In CDPP_PLUGIN. Tables are copied. Names ignore case, and the last of a name counts. */
    void (*add_atomic)(cdpp_call *call, const cdpp_atomic_type *type);
    void (*add_alias)(cdpp_call *call, const char *name, const char *built_in_type);
    void (*add_driver)(cdpp_call *call, const cdpp_driver_type *type);

    /* In `create`. */
    cdpp_port (*add_input)(cdpp_call *call, const char *name);
    cdpp_port (*add_output)(cdpp_call *call, const char *name);
    /* These return 0, and leave `value` alone, if the component's section lacks the key. */
    int (*number_parameter)(cdpp_call *call, const char *key, double *value);
    int (*time_parameter)(cdpp_call *call, const char *key, cdpp_time *value);
    /* The path of the file that a key names. Without one, it fails and returns NULL. */
    const char *(*file_parameter)(cdpp_call *call, const char *key);
    /* Fails because the component's section lacks the key. */
    void (*missing_parameter)(cdpp_call *call, const char *key);

    /* At any time: the first word of a key in lower case, or NULL. A NULL section is the
     * component's own. A driver gets the whole of its setting, as written. */
    const char *(*parameter)(cdpp_call *call, const char *section, const char *key);

    /* In `output`, and in a driver's `read`. */
    void (*send)(cdpp_call *call, cdpp_port port, double value);
    void (*send_tuple)(cdpp_call *call, cdpp_port port, const double *numbers, size_t count);

    /* The run's random stream: a number between 0 and 1, and a sample of a distribution that a
     * model file can name, such as "normal" with its mean and deviation, or of "beta" (a, b) or
     * "binomial" (trials, chance). */
    double (*random)(cdpp_call *call);
    double (*sample)(cdpp_call *call, const char *name, const double *parameters, size_t count);

    /* What code written for CD++ needs. */
    void (*send_stamped)(cdpp_call *call, cdpp_time stamp, const cdpp_message *message);
    void (*write_text)(cdpp_call *call, int to_log, const char *bytes, size_t count);
    cdpp_time (*legacy_delay)(cdpp_call *call, float seconds); /* -1 if it is no delay */
    void (*reseed)(cdpp_call *call);
    int (*c_rand)(cdpp_call *call);
    void (*c_srand)(cdpp_call *call, uint32_t seed);
    uint32_t (*c_clock)(cdpp_call *call);
    const char *(*parent_name)(cdpp_call *call);
} cdpp_host;

#ifdef __cplusplus
#define CDPP_LINKAGE extern "C"
#else
#define CDPP_LINKAGE
#endif
#if defined(_WIN32) || defined(__CYGWIN__)
#define CDPP_EXPORT CDPP_LINKAGE __declspec(dllexport)
#else
#define CDPP_EXPORT CDPP_LINKAGE __attribute__((visibility("default")))
#endif

/* Starts the plugin's entry point: CDPP_PLUGIN(call) { call->host->add_atomic(call, &type); } */
#define CDPP_PLUGIN(call)                                                                          \
    CDPP_EXPORT uint32_t cdpp_plugin_version(void) { return CDPP_PLUGIN_VERSION; }                 \
    CDPP_EXPORT void cdpp_plugin_register(cdpp_call *call)

#endif
