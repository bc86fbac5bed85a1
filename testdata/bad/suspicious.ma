[top]
components : gen@Generator buffer@Queue
in : unused
out : result
link : out@gen in@buffer
link : out@gen in@buffer
link : result out@buffer

[gen]
distribution : constant
value : 1
incremant : 2

[buffer]
preparation : 10 ms

[spare]
preparation : 1s
