[top]
components : button@debounce
in : raw
out : steady
link : raw in@button
link : out@button steady

[button]
settle : 50ms
