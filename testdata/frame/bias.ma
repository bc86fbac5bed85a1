% A frame for server.ma that expects 1 in reply to every request.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : bias.cdd
