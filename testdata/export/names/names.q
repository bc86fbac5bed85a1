E<> system.clock and int8.t < 1
E<> system.clock_
