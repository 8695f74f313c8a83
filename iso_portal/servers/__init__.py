"""The processes that the product runs on: embedded PostgreSQL and Redis, and its own web server and workers."""
