cut down
