% The adaptive cruise controller of Foures, Albert and Nketsa, "A New Specification-based
% Qualitative Metric for Simulation Model Validity". It is reconstructed from the text, without the
% figures, and so are its frames. Speeds are 10 or 20.
%
%   cdpp frame -m cruise.ma -f scenario3.ma -q acceptor.q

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
source : controls.cdd

[selector]
source : selector.cdd

[regulator]
source : regulator.cdd
