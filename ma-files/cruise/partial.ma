% The model of case 2: cruise.ma, but it overlooks changes of distance.

[top]
components : controls@ggad selector@ggad regulator@ggad
in : acc coast brake incdst decdst
out : throttle limited
link : acc acc@controls
link : coast coast@controls
link : brake brake@controls
link : incdst incdst@controls
link : decdst decdst@controls
link : safe@controls safe@selector
link : wanted@controls wanted@selector
link : target@selector target@regulator
link : settled@regulator settled@controls
link : limited@selector limited
link : throttle@regulator throttle

[controls]
source : partial.cdd

[selector]
source : selector.cdd

[regulator]
source : regulator.cdd
