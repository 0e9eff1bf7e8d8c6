"""What a job will cost, and which engine takes it."""
