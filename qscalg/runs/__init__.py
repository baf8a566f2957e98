"""A run of a public function: its progress, cost, checkpoint, workers and precision."""
