% The built-in e-puck controller in a fixed layout, after Saadawi, Wainer and Moallemi, "Principles
% of DEVS Model Verification for Real-Time Embedded Applications". The motor and the room are
% reconstructed from the text, without its figures.
%
%   cdpp verify -m layout.ma -q layout.q

[top]
components : controller@epuck motor@ggad room@ggad
out : outmotor
link : ir0@room ir0@controller
link : ir1@room ir1@controller
link : ir2@room ir2@controller
link : ir3@room ir3@controller
link : ir4@room ir4@controller
link : ir5@room ir5@controller
link : ir6@room ir6@controller
link : ir7@room ir7@controller
link : motor@controller command@motor
link : motor@controller outmotor
link : driving@motor driving@room

[motor]
source : motor.cdd

[room]
source : room.cdd
