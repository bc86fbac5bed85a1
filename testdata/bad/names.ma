#include(names.inc)
[top]
components : gen@Generatr server@CPU buffer@Queue bakery
out : done
link : out@gen in@bufer
link : out@buffer inn@buffer
#macro(wiring)

[server]
distribution : exponental

[buffer]
preparation : 2s

[bakry]
components : oven@Queue
