"""From a load record, which may be larger than memory, to its counted cycles."""
