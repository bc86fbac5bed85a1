% Names that UPPAAL or TChecker reserves, that XML escapes, or that clash once they are escaped.

[top]
components : system@ggad int8@ggad a<b&c@ggad a-b-c@ggad 2nd@ggad
link : chan@system sync@int8
link : chan@a<b&c sync@a-b-c

[system]
source : names.cdd

[int8]
source : names.cdd

[a<b&c]
source : names.cdd

[a-b-c]
source : names.cdd

[2nd]
source : names.cdd
