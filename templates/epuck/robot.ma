% An e-puck robot. Its behaviour is in controller.cdd.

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

% How often a real robot's sensors are read. Virtual time ignores these.
inir0 : 00:00:00:100
inir1 : 00:00:00:100
inir2 : 00:00:00:100
inir3 : 00:00:00:100
inir4 : 00:00:00:100
inir5 : 00:00:00:100
inir6 : 00:00:00:100
inir7 : 00:00:00:100

[controller]
source : controller.cdd
preparationTime : 00:00:00:000
turn45Time : 00:00:00:100
turn90Time : 00:00:00:700
turn180Time : 00:00:02:000
