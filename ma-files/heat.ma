% Heat spreads through a plate whose edge is held at 20 degrees. Every 2 s a generator fires a
% torch at the centre, a little hotter each time. The output follows a probe two cells away,
% and the input turns the torch off.
%
%   cdpp run -m ma-files/heat.ma -t 10s -l heat.log
%   cdpp drawlog -m ma-files/heat.ma -l heat.log -i 500ms -w 6 -p 1

[top]
% On this kernel an input replaces the local rules, where the classic one would run both.
kernel : parallel
components : plate torch@generator
in : off
out : probe
link : off stop@torch
link : out@torch flame@plate
link : probe@plate probe

[torch]
distribution : constant
value : 2
initial : 0
increment : 50

[plate]
type : cell
dim : (9,9)
border : nowrapped
delay : transport
defaultDelayTime : 250
neighbors :             plate(-1,0)
neighbors : plate(0,-1) plate(0,0)  plate(0,1)
neighbors :             plate(1,0)
initialValue : 20
localTransition : conduct
in : flame
out : probe
link : flame flame@plate(4,4)
link : out@plate(4,6) probe
portInTransition : flame@plate(4,4) heat

% Beyond the edge a neighbour is ?.
[conduct]
rule : 20 250 { undefCount > 0 }
rule : { ((-1,0) + (0,-1) + (0,0) + (0,1) + (1,0)) / 5 } 250 { t }

[heat]
rule : { 500 + portValue(thisPort) } 250 { t }
