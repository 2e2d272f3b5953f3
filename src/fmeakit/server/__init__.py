"""The Django application: shared studies, accounts and the REST API. Only its routes are public."""
