"""What follows a run without being able to stop it: the terminal display and the MLflow mirror."""
