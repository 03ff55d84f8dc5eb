"""The formats of fieldwork and of shared tasks, which hold analyses beside their words."""
