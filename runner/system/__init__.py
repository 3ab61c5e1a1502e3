"""The process and its machine: signals, the launcher and the hardware."""
