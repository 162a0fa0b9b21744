"""Parts that are named only in free text: drafting a dictionary of them, and applying one."""
