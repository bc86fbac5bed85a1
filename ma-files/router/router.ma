% The packet router of Saadawi, Wainer and Moallemi, "Principles of DEVS Model Verification for
% Real-Time Embedded Applications". Its states, ports, variables and the rule for sending are from
% their text. The numbers are not, as they stand only in a figure. The source is added here.
%
%   cdpp verify -m router.ma -q router.q

[top]
components : source@Generator router@ggad
out : delivered
link : out@source packageIn@router
link : packetOut@router delivered

[source]
distribution : constant
value : 0.125

[router]
source : router.cdd
