"""The rows of the benchmark, with a module for each section."""
