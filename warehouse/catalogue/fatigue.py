from warehouse.catalogue.schema import Table

TABLES: tuple[Table, ...] = ()
