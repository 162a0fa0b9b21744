"""DuckDB: the catalogue of tables, storage, migrations and publishing."""
