"""Writers that turn views into documents."""
