// No packet comes while the router is busy, and each that it accepts leaves 10 ms later.
A[] not deadlock
sup router.sendPacket --> router.waiting

// Chance can discard a packet. The number that decides is never out of range.
E<> router.discardPacket
A[] router.r >= 0 and router.r <= 100
