% An input fans out to a nested queue and to a shallow one, and both are due at the same time.
[top]
components : inner late@Queue
in : job
out : ready
link : job in@late
link : job job@inner
link : out@late ready
link : ready@inner ready

[inner]
components : early@Queue
in : job
out : ready
link : job in@early
link : out@early ready

[early]
preparation : 00:00:02:000

[late]
preparation : 00:00:02:000
