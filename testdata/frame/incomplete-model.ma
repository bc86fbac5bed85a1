% A frame for server.ma that waits for a third reply.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : incomplete-model.cdd
