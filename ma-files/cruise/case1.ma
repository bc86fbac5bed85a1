% Case 1: switch on, ask for more speed, and see the safe speed limit it. Verdict: coverage-risk.

[top]
components : generator@ggad transducer@ggad
in : limited
out : coast acc
link : coast@generator coast
link : acc@generator acc
link : limited limited@transducer

[generator]
source : case1.cdd

[transducer]
source : limit.cdd
