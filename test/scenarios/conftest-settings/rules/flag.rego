package flag

warn contains "from the flag" if input.name
