"""The checks behind ``validate.check``, one subject a module."""
