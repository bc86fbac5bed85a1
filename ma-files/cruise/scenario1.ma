% Scenario 1: it tries to switch on with the brake. So the controller misses the first `acc`, and the
% throttle opens while the limit is still due. Verdict: bias and outside-domain.

[top]
components : generator@ggad transducer@ggad
in : limited throttle
out : brake acc coast incdst
link : brake@generator brake
link : acc@generator acc
link : incdst@generator incdst
link : coast@generator coast
link : limited limited@transducer
link : throttle throttle@transducer

[generator]
source : scenario1.cdd

[transducer]
source : limit.cdd
