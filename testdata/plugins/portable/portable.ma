% Run it with --clock 1234. Every system must give portable.out.
[top]
components : it@Portable
out : chars clock own random rand48 bytes stack c_file
link : chars@it chars
link : clock@it clock
link : own@it own
link : random@it random
link : rand48@it rand48
link : bytes@it bytes
link : stack@it stack
link : c_file@it c_file
