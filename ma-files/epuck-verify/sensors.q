/* With free sensor values, ../epuck.ma fails all of these but the first, and corrected.ma none:

     cdpp verify -m corrected.ma -q sensors.q --input 'inir*=0..0.1:real' */

A[] not deadlock

// A reading that no rule handles is one with a clear way ahead.
A[] controller.forward and controller.unmatched imply controller.clear

// It decides to turn only towards a side that it sees to be free.
A[] controller.prepare_left90 and not controller.unmatched imply controller.d5 > 0.04
A[] controller.prepare_right90 and not controller.unmatched imply controller.d2 > 0.04
