from_auto = "earlier"
