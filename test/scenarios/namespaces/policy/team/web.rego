package team.web

deny contains "from v1" if input.name
