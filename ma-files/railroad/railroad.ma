% The railroad crossing of Song and Kim, "Safety Analysis of Computer-Controlled Real-Time Systems
% with Message Loss Using Communicating DEVS Models". It follows the paper's equations, which lack
% the gate's step from open to lower; that step is reconstructed.
%
%   cdpp verify -m railroad.ma -q railroad.q --lose each

[top]
components : train@ggad gate@ggad controller@ggad
out : entered left
link : ap@train ap@controller
link : in@train in@controller
link : ex@train ex@controller
link : dn@controller dn@gate
link : up@controller up@gate
link : in@train entered
link : ex@train left

[train]
source : train.cdd

[gate]
source : gate.cdd

[controller]
source : controller.cdd
