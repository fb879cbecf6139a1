"""The site as static files, from the same pages and templates as the live one."""
