% A pedestrian crossing with a push button.

[top]
components : light@ggad
in : button
out : cars walk

link : button press@light
link : cars@light cars
link : walk@light walk

[light]
source : light.cdd
walkTime : 15s
