% A frame for server.ma that makes both requests in every order.

[top]
components : client@ggad
in : reply
out : request
link : reply reply@client
link : request@client request

[client]
source : exact.cdd
