% Jobs arrive at random and queue for one machine. Each hour a meter reports the jobs done per
% minute and the mean number in the workshop. There is no end, so give a stop time:
%
%   cdpp run -m ma-files/workshop.ma -t 8h

[top]
components : door@Generator line@Queue machine@CPU meter@Transducer
out : throughput jobs

link : out@door in@line
link : out@door arrived@meter
link : out@line in@machine
link : out@machine done@line
link : out@machine solved@meter
link : throughput@meter throughput
link : cpuusage@meter jobs

[door]
distribution : exponential
mean : 4

[line]
preparation : 0s

[machine]
distribution : exponential
mean : 2

[meter]
frecuence : 1h
timeunit : 1min
