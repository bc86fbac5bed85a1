// Safety. It fails if `ap` or `dn` can be lost.
A[] not (train.passing and gate.open)

// Cars get through in the end. This fails if `in`, `ex` or `up` can be lost.
gate.closed --> gate.open

// The gate is down 8 s after the approach.
train.appr --> gate.closed within 8s
sup train.appr --> gate.closed
