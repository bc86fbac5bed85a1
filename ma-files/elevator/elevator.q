A[] not deadlock

// Button 3 leads to floor 3.
controller.floor == 3 --> controller.cur_floor == 3

// At worst it takes three slow floors.
sup controller.floor == 3 --> controller.cur_floor == 3
controller.floor == 3 --> controller.cur_floor == 3 within 15s

// The controller knows where the car is.
A[] controller.cur_floor == shaft.position
