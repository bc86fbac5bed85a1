/* The paper's reading of 5, 1, 1, 10, 10, 1, 1 and 1 cm, on which the built-in controller drives on.
   It keeps no value of the two rear sensors, so the query reads the other six. The first command
   gives it all eight, and the second leaves the checker to find such a reading.

     cdpp verify -m ../epuck.ma -q paper.q -e paper.ev
     cdpp verify -m ../epuck.ma -q paper.q --input 'inir*=0..0.1:real' */

E<> controller.forward and controller.unmatched \
    and d0 == 0.05 and d1 == 0.01 and d2 == 0.01 and d5 == 0.01 and d6 == 0.01 and d7 == 0.01
