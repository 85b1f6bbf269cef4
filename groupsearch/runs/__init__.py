"""Long computations as units of work: workers, progress and checkpoints."""
