"""The public functions. The command line and the server are thin callers of these."""
