"""The words of input files. Each TOML file here is one language, and nothing else lists them."""
