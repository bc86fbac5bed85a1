[top]
components : potter@Potter kiln@Kiln
out : fired
link : out@potter in@kiln
link : out@kiln fired

[potter]
distribution : constant
value : 4
initial : 1

[kiln]
capacity : 2
firing : 00:00:05:000
