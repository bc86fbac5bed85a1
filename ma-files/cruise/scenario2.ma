% Scenario 2: the safe speed is never the lower one, so the throttle opens where a limit is due.
% Verdict: coverage-risk and bias.

[top]
components : generator@ggad transducer@ggad
in : limited throttle
out : coast incdst acc
link : coast@generator coast
link : incdst@generator incdst
link : acc@generator acc
link : limited limited@transducer
link : throttle throttle@transducer

[generator]
source : scenario2.cdd

[transducer]
source : limit.cdd
