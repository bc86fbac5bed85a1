% Scenario 3: every control in every order. Verdict: exact.

[top]
components : generator@ggad transducer@ggad
in : limited throttle
out : coast acc incdst decdst brake
link : choice@generator chosen@generator
link : engage@generator coast
link : coast@generator coast
link : acc@generator acc
link : incdst@generator incdst
link : decdst@generator decdst
link : brake@generator brake
link : engage@generator engage@transducer
link : coast@generator coast@transducer
link : acc@generator acc@transducer
link : incdst@generator incdst@transducer
link : decdst@generator decdst@transducer
link : limited limited@transducer
link : throttle throttle@transducer

[generator]
source : scenario3.cdd

[transducer]
source : vehicle.cdd
