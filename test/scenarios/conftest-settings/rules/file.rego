package file

warn contains "from the file" if input.name
