% A corrected controller with the ports of ../epuck.ma, so that it runs on the robot too.
% sensors.q says how to verify both.

[top]
components : controller@ggad
in : inir0 inir1 inir2 inir3 inir4 inir5 inir6 inir7
out : outmotor outled
link : inir0 ir0@controller
link : inir1 ir1@controller
link : inir2 ir2@controller
link : inir3 ir3@controller
link : inir4 ir4@controller
link : inir5 ir5@controller
link : inir6 ir6@controller
link : inir7 ir7@controller
link : motor@controller outmotor
link : led@controller outled
inir0 : 100ms
inir1 : 100ms
inir2 : 100ms
inir3 : 100ms
inir4 : 100ms
inir5 : 100ms
inir6 : 100ms
inir7 : 100ms

[controller]
source : corrected.cdd
