% A frame for server.ma that expects no reply to its second request.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : bias.cdd
