% The robotic car of Moallemi and Wainer, "A Simplified Real-Time Embedded DEVS Approach Towards
% Embedded and Control Design", section 6. It is reconstructed from the text, without the figures.
%
%   cdpp run -m ma-files/car/car.ma -e ev-files/car.ev --realtime
%
% On that drive no deadline can be missed, whatever quiet sounds and other colours come, and whenever:
%
%   cdpp verify -m ma-files/car/car.ma -e ev-files/car.ev -q deadlines \
%       --input insound=0..49:real --input inlight=3..100:real
%
% incommand  0 stop, 1 forward, 2 coast       insound  loudness, 0 to 100
% inlight    1 green, 2 red, else neither     intouch  1 while pressed
% insonar    centimetres to the obstacle ahead
% outleft, outright   0 brake; 1, 1.5 and 1.8 forward in gears 1 to 3; 2 backward; 3 float

[top]
kernel : parallel
components : touch@ggad sound@ggad light@ggad sonar@ggad motion leftwheel@ggad rightwheel@ggad
in : incommand intouch insound inlight insonar
out : outleft outright

link : incommand command@motion
link : intouch in@touch
link : insound in@sound
link : inlight in@light
link : insonar in@sonar
link : out@touch touch@motion
link : out@sound sound@motion
link : out@light light@motion
link : out@sonar zone@motion
link : left@motion in@leftwheel
link : right@motion in@rightwheel
link : out@leftwheel outleft
link : out@rightwheel outright

% With a driver: the sonar is periodic, the other inputs interrupt, and every run ends braked.
insonar : 500ms
onstop : outleft 0
onstop : outright 0

[motion]
components : movement@ggad speed@ggad motor@ggad
in : command touch sound light zone
out : left right

link : command command@movement
link : touch touch@movement
link : sound sound@movement
link : light light@movement
link : zone zone@movement
link : zone zone@speed
link : move@movement move@speed
link : move@movement move@motor
link : gear@speed gear@motor
link : left@motor left
link : right@motor right

[touch]
source : touch.cdd

[sound]
source : sound.cdd

[light]
source : light.cdd

[sonar]
source : sonar.cdd

[movement]
source : movement.cdd

[speed]
source : speed.cdd

[motor]
source : motor.cdd

[leftwheel]
source : wheel.cdd

[rightwheel]
source : wheel.cdd
