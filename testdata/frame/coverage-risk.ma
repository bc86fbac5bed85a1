% A frame for server.ma that never asks for 2.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : coverage-risk.cdd
