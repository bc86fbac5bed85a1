% A fire in a west wind. A cell is forest (0), burning (1), burnt (2) or a lake (?).
% The output tells when the fire reaches a hut, and when it has passed.
%
%   cdpp run -m ma-files/fire.ma -l fire.log
%   cdpp drawlog -m ma-files/fire.ma -l fire.log -i 1min -w 2 -p 0 -0

[top]
components : forest
out : hut
link : hut@forest hut

[forest]
type : cell
dim : (12,24)
border : nowrapped
% A tree that is about to catch fire is spared if its neighbour burns out first.
delay : inertial
defaultDelayTime : 0
neighbors :              forest(-1,0)
neighbors : forest(0,-1) forest(0,0)  forest(0,1)
neighbors :              forest(1,0)
initialValue : 0
initialCellsValue : fire.val
localTransition : dry
zone : marsh { (0,14)..(5,17) }
out : hut
link : out@forest(2,21) hut

% Against the wind the fire needs 70 s, but a tree burns for only 60.
[dry]
rule : 2 60000 { (0,0) = 1 }
rule : 1 10000 { (0,0) = 0 and (0,-1) = 1 }
rule : 1 30000 { (0,0) = 0 and ((-1,0) = 1 or (1,0) = 1) }
rule : 1 70000 { (0,0) = 0 and (0,1) = 1 }
rule : { (0,0) } 0 { t }

% The marsh catches fire only from two sides at once.
[marsh]
rule : 2 60000 { (0,0) = 1 }
rule : 1 45000 { (0,0) = 0 and stateCount(1) >= 2 }
rule : { (0,0) } 0 { t }
