[top]
kernel : paralel
components : a@Queue b@Queue c@Generator d@ggad
link : out@a

[a]
preperation : 1s

[b]
preparation : soon

[c]
distribution : normal
mean : 2,5
deviation : wide

[d]
source : statement.cdd
