"""From the users' files to the records that stand: the inbox, deliveries and rulings on them."""
