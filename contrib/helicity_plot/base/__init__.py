"""Arrays, errors, figures and progress bars."""
