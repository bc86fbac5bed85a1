A[] not deadlock

// The robot gets round the course, and out of the dead end by turning about.
room.to_left_wall --> room.past_dead_end
room.in_dead_end --> motor.about
sup room.in_dead_end --> room.past_dead_end
