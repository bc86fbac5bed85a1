% Scenario 1: it tries to switch on with the brake. Verdict: outside-domain.

[top]
components : generator@ggad transducer@ggad
in : limited throttle
out : brake acc incdst
link : brake@generator brake
link : acc@generator acc
link : incdst@generator incdst
link : limited limited@transducer
link : throttle throttle@transducer

[generator]
source : scenario1.cdd

[transducer]
source : vehicle.cdd
