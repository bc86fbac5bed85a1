#BeginMacro(wiring)
link : out@buffer Dome
#EndMacro
