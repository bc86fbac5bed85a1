% A fire that a west wind drives through a forest.
% A cell is 0 for water, 1 for trees, 2 for fire and 3 for ash.

[top]
components : forest

[forest]
type : cell
dim : (24,32)
border : nowrapped
delay : inertial
defaultDelayTime : 1000
neighbors :              forest(-1,0)
neighbors : forest(0,-1) forest(0,0) forest(0,1)
neighbors :              forest(1,0)
initialValue : 1
initialCellsValue : forest.val
localTransition : burning

% rule : new value, delay in milliseconds, { condition }. The first rule that holds is taken.
% (0,0) is the cell itself, (0,-1) its neighbour to the west, and (-1,0) that to the north.
[burning]
rule : 3 4000 { (0,0) = 2 }
rule : 2 1000 { (0,0) = 1 and (0,-1) = 2 }
rule : 2 2000 { (0,0) = 1 and ((-1,0) = 2 or (1,0) = 2) }
rule : 2 3000 { (0,0) = 1 and (0,1) = 2 }
rule : {(0,0)} 1000 { t }
