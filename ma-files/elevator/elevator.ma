% The elevator of Saadawi, Wainer and Moallemi, "Principles of DEVS Model Verification for Real-Time
% Embedded Applications". The car follows their tables. The controller, the user and the shaft are
% reconstructed from the text, without its figures, so the times are not those of the paper.
% Its bound (under 27 s holds, under 26 s fails) cannot be reconstructed: the times at which the floors
% are sensed stand only in Figure 3.8, and where its clock `z` starts and stops only in Figure 3.5.
%
%   cdpp verify -m elevator.ma -q elevator.q

[top]
components : controller@ggad elevator@ggad shaft@ggad user@ggad
out : pressed reached
link : button@user button@controller
link : move@controller mover@elevator
link : move@controller move@shaft
link : sensor@shaft sensor@controller
link : stop@elevator stop@controller
link : stop@elevator stop@user
link : button@user pressed
link : sensor@shaft reached

[controller]
source : controller.cdd

[elevator]
source : elevator.cdd

[shaft]
source : shaft.cdd

[user]
source : user.cdd
