/* With free sensor values, ../epuck.ma fails all of these but the first, and corrected.ma none:

     cdpp verify -m corrected.ma -q sensors.q --input 'inir*=0.01,0.02,0.03,0.04,0.045,0.05,0.1'

   Both compare readings only with 0.02, 0.04 and 0.05, so these seven values stand for all. */

A[] not deadlock

// A reading that no rule handles is one with a clear way ahead.
A[] controller.forward and controller.unmatched imply controller.clear

// It decides to turn only towards a side that it sees to be free.
A[] controller.prepare_left90 and not controller.unmatched imply controller.d5 > 0.04
A[] controller.prepare_right90 and not controller.unmatched imply controller.d2 > 0.04
