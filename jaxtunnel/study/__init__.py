"""Study files and case tables: the files that people write."""
