"""Many specimens: cut into chunks, solved on any number of cores, stored in order."""
