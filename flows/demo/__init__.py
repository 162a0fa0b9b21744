"""An example plant: two real tables, and a simulated steel works."""
