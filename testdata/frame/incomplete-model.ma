% A frame for server.ma that would also take 3 for a reply.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : incomplete-model.cdd
