"""Replicas, schedules, consensus and diagnostics. Nothing here reads or writes a file."""
