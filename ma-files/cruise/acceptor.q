// The targeted states.
E<> generator.end
E<> transducer.ok

// When the safe speed is below the wanted one, the controller keeps to the safe speed.
controls.ss < controls.ws --> regulator.s == controls.ss
