"""Forms, and a study laid out on one."""
