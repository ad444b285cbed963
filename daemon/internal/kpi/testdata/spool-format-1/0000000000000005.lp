# linefill kpi spool, format 1
linefill_revision,network=coast cost=1500,revision=7i 1803859200000000007
linefill_revision,network=coast cost=16