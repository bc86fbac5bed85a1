% A frame for server.ma that asks for 3.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : outside-domain.cdd
