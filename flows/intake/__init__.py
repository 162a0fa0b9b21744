"""From the users' files to the records that stand: the inbox, databases and deliveries."""
