"""The models. They know nothing of Ray, files or MLflow."""
