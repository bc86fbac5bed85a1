% Conway's Life on a torus: a glider, which comes back to its place every 4.8 s.
%
%   cdpp run -m ma-files/life.ma -t 1s -l life.log
%   cdpp drawlog -m ma-files/life.ma -l life.log -w 2 -p 0 -0

[top]
components : life

[life]
type : cell
dim : (12,12)
border : wrapped
delay : transport
defaultDelayTime : 100
neighbors : life(-1,-1) life(-1,0) life(-1,1)
neighbors : life(0,-1)  life(0,0)  life(0,1)
neighbors : life(1,-1)  life(1,0)  life(1,1)
initialValue : 0
initialRowValue : 0 010000000000
initialRowValue : 1 001000000000
initialRowValue : 2 111000000000
localTransition : conway

% trueCount includes the cell itself.
[conway]
rule : 1 100 { (0,0) = 1 and (trueCount = 3 or trueCount = 4) }
rule : 1 100 { (0,0) = 0 and trueCount = 3 }
rule : 0 100 { t }
