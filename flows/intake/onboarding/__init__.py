"""What `resurs init` does with a new file: file it, ask or draft, and show its lives."""
