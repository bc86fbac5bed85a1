% Customers are served one at a time, in order of arrival.

[top]
components : counter@Server
in : arrive
out : leave

link : arrive in@counter
link : out@counter leave

[counter]
serviceTime : 00:00:03:000
