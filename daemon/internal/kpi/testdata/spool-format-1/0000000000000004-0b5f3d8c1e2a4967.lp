# linefill kpi spool, format 1
linefill_tank_projection,network=coast,product=diesel,site=port revision=7i,stock=1200 1803859200000000000
