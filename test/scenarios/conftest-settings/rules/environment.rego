package environment

warn contains "from the environment" if input.name
