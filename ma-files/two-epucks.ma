% Two e-pucks, each with the obstacle avoider. A port belongs to the device that its name starts with.
%
%   cdpp view -m ma-files/two-epucks.ma --port left=sim:ma-files/arenas/duel.arena --port right=sim -t 1min -o two.html

[top]
components : left@epuck right@epuck

in : left_ir0 left_ir1 left_ir2 left_ir5 left_ir6 left_ir7
out : left_motor left_led
link : left_ir0 ir0@left
link : left_ir1 ir1@left
link : left_ir2 ir2@left
link : left_ir5 ir5@left
link : left_ir6 ir6@left
link : left_ir7 ir7@left
link : motor@left left_motor
link : led@left left_led
left_ir0 : 100ms
left_ir1 : 100ms
left_ir2 : 100ms
left_ir5 : 100ms
left_ir6 : 100ms
left_ir7 : 100ms

in : right_ir0 right_ir1 right_ir2 right_ir5 right_ir6 right_ir7
out : right_motor right_led
link : right_ir0 ir0@right
link : right_ir1 ir1@right
link : right_ir2 ir2@right
link : right_ir5 ir5@right
link : right_ir6 ir6@right
link : right_ir7 ir7@right
link : motor@right right_motor
link : led@right right_led
right_ir0 : 100ms
right_ir1 : 100ms
right_ir2 : 100ms
right_ir5 : 100ms
right_ir6 : 100ms
right_ir7 : 100ms
