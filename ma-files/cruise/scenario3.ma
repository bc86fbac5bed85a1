% Scenario 3: every control, and the safe speed as the limit in both ways. Verdict: exact.

[top]
components : generator@ggad transducer@ggad
in : limited throttle
out : coast acc incdst decdst brake
link : coast@generator coast
link : acc@generator acc
link : incdst@generator incdst
link : decdst@generator decdst
link : brake@generator brake
link : limited limited@transducer
link : throttle throttle@transducer

[generator]
source : scenario3.cdd

[transducer]
source : vehicle.cdd
