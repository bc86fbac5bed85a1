% An e-puck that follows a black line with its outer ground sensors.
%
%   cdpp view -m ma-files/line-follower/follower.ma --port sim:ma-files/line-follower/track.arena -t 1min -o track.html

[top]
components : follower@ggad
in : inground0 inground2
out : outspeedleft outspeedright

link : inground0 left@follower
link : inground2 right@follower
link : leftwheel@follower outspeedleft
link : rightwheel@follower outspeedright

inground0 : 50ms
inground2 : 50ms

[follower]
source : follower.cdd
