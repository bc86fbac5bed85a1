% It answers a request for 1 or 2 with the same number, a second later.

[top]
components : server@ggad
in : request
out : reply
link : request request@server
link : reply@server reply

[server]
source : server.cdd
