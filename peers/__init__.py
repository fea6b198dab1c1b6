"""Second methods and random cases, which the tests, the benchmarks and the validation share. They are not shipped."""
