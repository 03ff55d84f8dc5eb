"""One run from start to finish. Only this layer joins the others."""
