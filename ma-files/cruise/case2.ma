% Case 2, for partial.ma: switch on, and let the distance shrink. Verdict: outside-domain.

[top]
components : generator@ggad transducer@ggad
in : limited
out : coast decdst
link : coast@generator coast
link : decdst@generator decdst
link : limited limited@transducer

[generator]
source : case2.cdd

[transducer]
source : limit.cdd
